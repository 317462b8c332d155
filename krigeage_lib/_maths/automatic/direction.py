"""Whether the data vary alike in all directions, judged on their ranks."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..fitting.maximize import Maximizer
from ..inputs.arrays import Array
from ..inputs.sample import Sample
from ..models import Nugget, Spherical
from .candidates import TOLERANCE, Contest, Stretch
from .groups import detrended, likelihoods

#: With fewer data than these, a vertical ratio, or an azimuth and a ratio, would mostly fit noise.
FEWEST_FOR_VERTICAL = 30
FEWEST_FOR_AZIMUTH = 50


def find_directions(sample: Sample, degree: int, contest: Contest) -> list[Stretch]:
    """Fit each anisotropy that the sites can reveal, with a family that does well in ``contest``.

    Two or three high values always lie along some line, and a likelihood would stretch the
    ellipse to join them. Normal scores keep only the order of the values, so no few can do that.
    """
    tried = list(_anisotropies(sample.coords))
    free = [c.family for c in contest.ranked if c.family is not Nugget and c.anisotropy == "none"]
    if not tried or not free:
        return []
    # The spherical likelihood has many local maxima: it is slow to search, and finds chance ones.
    family = min(free, key=lambda family: family is Spherical)
    groups = likelihoods(_normal_scores(detrended(sample, degree)), 0)
    fit = plain = Maximizer(groups, family, None).run(descents=1, tolerance=TOLERANCE)
    bic = min(plain.bic, Maximizer(groups, Nugget, None).run(descents=1).bic)
    found = []
    for label, fixed in tried:
        search = Maximizer(groups, family, fixed, sample.coords.shape[1])
        fit = search.run(descents=1, tolerance=TOLERANCE, after=fit)
        extra, shape = fit.n_parameters - plain.n_parameters, fit.model.structures[-1].anisotropy
        notes = tuple(note for note in fit.notes if note.kind == "anisotropy_bound")
        found.append(Stretch(label, shape, extra, bic - fit.bic, notes))
    return found


def _normal_scores(sample: Sample) -> Sample:
    ranks = pd.Series(sample.values).rank().to_numpy()  # equal values share a rank
    scores, errors = ndtri((ranks - 0.5) / len(ranks)), sample.error_variance / sample.values.var()
    return replace(sample, values=scores, error_variance=errors)


def _anisotropies(sites: Array) -> Iterator[tuple[str, Any]]:
    """The anisotropies that these sites can reveal, simplest first, and what each holds fixed."""
    if len(sites) < FEWEST_FOR_VERTICAL or sites.shape[1] == 1:
        return
    if sites.shape[1] == 3 and np.ptp(sites[:, 2]) and np.ptp(sites[:, :2], axis=0).any():
        yield "vertical", {"ratio": 1}
    length, width = np.linalg.svd(sites[:, :2] - sites[:, :2].mean(axis=0), compute_uv=False)
    on_one_line = width <= 1e-6 * length  # a single transect or borehole
    if len(sites) >= FEWEST_FOR_AZIMUTH and not on_one_line:
        yield "fitted", None

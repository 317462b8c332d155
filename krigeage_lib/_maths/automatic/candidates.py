"""The contest between models: each is fitted by REML, and the lowest BIC wins."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..fitting.likelihood import Likelihood
from ..fitting.maximize import Maximizer, Maximum
from ..fitting.request import Family, read_request, with_anisotropy
from ..inputs.arrays import Array
from ..models import Anisotropy, Exponential, Matern, Nugget, Spherical, ZonalAnisotropy

#: Linear near the origin with a finite range, linear with a long tail, and differentiable.
DEFAULT_FAMILIES: tuple[Family, ...] = (
    Spherical,
    Exponential,
    Matern(partial_sill=1, scale=1, nu=1.5),
)
#: With fewer data than these, a vertical ratio, or an azimuth and a ratio, would mostly fit noise.
FEWEST_FOR_VERTICAL = 30
FEWEST_FOR_AZIMUTH = 50
#: Ranking models needs no finer log-likelihood than this.
TOLERANCE = 1e-3


@dataclass(frozen=True)
class Candidate:
    """A family, the anisotropy tried ("none", "held", "vertical" or "fitted"), and its fit."""

    family: str
    anisotropy: str
    fit: Maximum


def ranked_candidates(
    groups: Sequence[Likelihood],
    families: Sequence[Family],
    anisotropy: bool | Anisotropy | ZonalAnisotropy,
) -> list[Candidate]:
    """Fit a pure nugget, then each family without and with anisotropy; best first."""
    found = [Candidate("Nugget", "none", Maximizer(groups, Nugget, None).run(descents=1))]
    sites = np.vstack([group.sample.coords for group in groups])
    for family in families:
        name, parts = family_name(family), read_request(family, None)[0]
        held = not isinstance(anisotropy, bool)
        search = Maximizer(groups, with_anisotropy(family, anisotropy) if held else family, None)
        if not parts or search.n_parameters >= search.freedom:
            continue
        held = held or all("anisotropy" in part.held for part in parts)
        simpler = search.run(descents=1, tolerance=TOLERANCE)
        found.append(Candidate(name, "held" if held else "none", simpler))
        for label, fixed in _anisotropies(sites) if anisotropy and not held else ():
            search = Maximizer(groups, family, fixed, sites.shape[1])
            simpler = search.run(descents=1, tolerance=TOLERANCE, after=simpler)
            found.append(Candidate(name, label, simpler))
    return sorted(found, key=lambda candidate: candidate.fit.bic)


def widening(ranked: Sequence[Candidate], groups: Sequence[Likelihood]) -> float:
    """How much larger new errors are than a fitted model expects: Akaike's final prediction error.

    The parameters counted are those of the richest candidate, since the choice could use them all.
    """
    freedom = sum(group.freedom for group in groups)
    k = min(max(candidate.fit.n_parameters for candidate in ranked), freedom - 1)
    return (freedom + k) / (freedom - k)


def family_name(family: Family) -> str:
    """Such as 'Spherical', 'Matern 1.5' or 'Spherical + Gaussian'."""
    names = [
        part.family.__name__ + (f" {part.held['nu']:g}" if "nu" in part.held else "")
        for part in read_request(family, None)[0]
    ]
    return " + ".join(names) or "Nugget"


def as_table(ranked: Sequence[Candidate]) -> pd.DataFrame:
    """One row for each candidate, with the reason for its rank."""
    best = ranked[0].fit
    return pd.DataFrame(
        {
            "family": candidate.family,
            "anisotropy": candidate.anisotropy,
            "n_parameters": candidate.fit.n_parameters,
            "log_likelihood": candidate.fit.log_likelihood,
            "bic": candidate.fit.bic,
            "delta_bic": candidate.fit.bic - best.bic,
            "chosen": candidate.fit is best,
            "why": _verdict(candidate.fit, best),
            "model": candidate.fit.model,
        }
        for candidate in ranked
    )


def _verdict(fit: Maximum, best: Maximum) -> str:
    if fit is best:
        return "lowest BIC"
    if fit.bic - best.bic < 2:
        return "about as good"
    if fit.n_parameters > best.n_parameters and fit.log_likelihood >= best.log_likelihood:
        return "gains too little for its extra parameters"
    return "fits worse" if fit.bic - best.bic < 10 else "fits much worse"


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

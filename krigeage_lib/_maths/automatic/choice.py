"""The whole automatic choice, step by step: scale, suspects, anisotropy, then the model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..fitting.request import Family
from ..inputs.arrays import Indices
from ..inputs.sample import Sample
from ..kriging.boxcox import Transform
from ..models import Anisotropy, ZonalAnisotropy
from .direction import find_directions
from .groups import in_order
from .scales import Trial, best_scale, compare_scales, stops_at_zero
from .suspects import find_suspects, near_twins


@dataclass(frozen=True)
class Choice:
    """What was chosen, and the evidence. ``twins`` and ``suspects`` are the user's rows."""

    final: Trial
    #: The scales that were compared, raw first; none if there was no question.
    trials: list[Trial]
    twins: Indices
    suspects: Indices


def choose(
    sample: Sample,
    *,
    degree: int,
    families: Sequence[Family],
    anisotropy: bool | Anisotropy | ZonalAnisotropy,
    power: float | str | None,
    nonnegative: bool | None,
) -> Choice:
    """Choose for a ``power`` that is a number, None for the raw scale, "auto", or "advise".

    The last keeps the raw scale, but tries the others too, to tell whether they would do better.
    """
    held = None if isinstance(anisotropy, bool) else anisotropy
    sample = in_order(sample)
    twins = near_twins(sample)
    data, lowest = _without(sample, twins), sample.values.min()

    open_question = isinstance(power, str) and nonnegative is not False and lowest >= 0
    trials = compare_scales(data, degree, held, zeros=lowest == 0) if open_question else []
    scale = Transform(None if isinstance(power, str) else power, bool(nonnegative))
    if power == "auto" and open_question:
        scale = best_scale(trials).transform if trials else Transform(nonnegative=True)
    trial = Trial.on(scale, data, degree, families, held)
    if nonnegative is None and scale == Transform(nonnegative=True) and not stops_at_zero(trial):
        trial = replace(trial, transform=Transform())

    suspects = find_suspects(trial.sample, degree, trial.contest.model)
    if anisotropy is True:
        directions = find_directions(_without(trial.sample, suspects), degree, trial.contest)
        trial = replace(trial, contest=trial.contest.with_directions(directions))
    return Choice(trial, trials, np.sort(sample.rows[twins]), np.sort(data.rows[suspects]))


def _without(sample: Sample, positions: Indices) -> Sample:
    return sample.take(np.delete(np.arange(len(sample)), positions))

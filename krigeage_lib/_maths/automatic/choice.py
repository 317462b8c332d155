"""The whole automatic choice, step by step: scale, suspects, anisotropy, then the model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..fitting.request import Family
from ..inputs.arrays import Indices
from ..inputs.sample import Sample
from ..kriging.boxcox import Transform
from ..models import Anisotropy, ZonalAnisotropy
from .candidates import Contest
from .direction import find_directions
from .groups import in_order, likelihoods
from .scales import Trial, best_scale, compare_scales, stops_at_zero
from .suspects import find_suspects, near_twins

#: Suspects are taken for a nugget unless that raises the leave-one-out errors by this share.
MOST_LOSS = 0.05


@dataclass(frozen=True)
class Decision:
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
) -> Decision:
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

    contest = everyone = trial.contest
    suspects, errors = find_suspects(trial.sample, degree, contest.model)
    others, excess = _without(trial.sample, suspects), float(errors @ errors) / len(data)
    if excess:
        try:
            contest = Contest.among(likelihoods(others, degree), families, held)
        except ValueError:  # the others are constant, or cannot settle the drift
            others = trial.sample
        if contest is everyone or not _act_as_nugget(everyone, contest, excess):
            contest, excess = everyone, 0.0
    if anisotropy is True:
        contest = contest.with_directions(find_directions(others, degree, contest))
    trial = replace(trial, contest=Contest(everyone.groups, contest.ranked, excess))
    return Decision(trial, trials, np.sort(sample.rows[twins]), np.sort(data.rows[suspects]))


def _act_as_nugget(everyone: Contest, others: Contest, excess: float) -> bool:
    """Whether the model fitted without the suspects, plus a nugget of ``excess``, suits all data.

    A lone outlier drags the range of a likelihood down to its own size. But the top of a plume is
    a suspect too, and a nugget would smooth it away, which leave-one-out errors show.
    """
    errors = Contest(everyone.groups, others.ranked, excess).left_out[1]
    return bool(np.std(errors) <= (1 + MOST_LOSS) * np.std(everyone.left_out[1]))


def _without(sample: Sample, positions: Indices) -> Sample:
    return sample.take(np.delete(np.arange(len(sample)), positions))

"""The contest between models: each is fitted by REML, and the good ones are averaged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..fitting.likelihood import Likelihood
from ..fitting.maximize import LEAST_NUGGET, Maximizer, Maximum
from ..fitting.notes import FitNote
from ..fitting.request import Family, read_request, with_anisotropy
from ..inputs.arrays import Array
from ..models import (
    Anisotropy,
    Exponential,
    Matern,
    Nugget,
    Spherical,
    VariogramModel,
    ZonalAnisotropy,
)

#: Linear near the origin with a finite range, linear with a long tail, and differentiable.
DEFAULT_FAMILIES: tuple[Family, ...] = (
    Spherical,
    Exponential,
    Matern(partial_sill=1, scale=1, nu=1.5),
)
#: Ranking models needs no finer log-likelihood than this.
TOLERANCE = 1e-3
#: A weight is exp(-AIC / SOFTNESS). Akaike's own 2 would trust one of the models to be true.
SOFTNESS = 6
#: A model that would get less weight than this is left out of the average.
LEAST_WEIGHT = 0.15


@dataclass(frozen=True)
class Stretch:
    """An anisotropy ("vertical" or "fitted"), its parameters, and the BIC that it saves."""

    label: str
    anisotropy: Anisotropy
    n_parameters: int
    gain: float
    notes: tuple[FitNote, ...]


@dataclass(frozen=True)
class Candidate:
    """A family, the anisotropy tried ("none", "held", "vertical" or "fitted"), and its fit."""

    family: Family
    anisotropy: str
    fit: Maximum
    #: False for a model whose anisotropy, or lack of one, the ranks of the data refute.
    eligible: bool = True

    @property
    def name(self) -> str:
        """The name of the family."""
        return family_name(self.family)

    @property
    def aic(self) -> float:
        """Akaike's criterion: lower is better."""
        return 2 * (self.fit.n_parameters - self.fit.log_likelihood)


class Contest:
    """Candidates fitted to the same data, best first, with their weights.

    ``excess`` is a nugget to add, for data of ``groups`` that the candidates were fitted without.
    """

    def __init__(
        self, groups: Sequence[Likelihood], candidates: Sequence[Candidate], excess: float = 0.0
    ) -> None:
        self.groups, self.excess = groups, excess
        self.ranked = sorted(candidates, key=lambda c: (not c.eligible, c.aic))
        best = self.ranked[0]
        weights = np.array(
            [math.exp((best.aic - c.aic) / SOFTNESS) if c.eligible else 0 for c in self.ranked]
        )
        weights[1:][weights[1:] < LEAST_WEIGHT * weights.sum()] = 0
        if best.family is Nugget:
            weights[1:] = 0
        self.weights: Array = weights / weights.sum()

    @classmethod
    def among(
        cls,
        groups: Sequence[Likelihood],
        families: Sequence[Family],
        held: Anisotropy | ZonalAnisotropy | None,
    ) -> "Contest":
        """Fit a pure nugget and each family, with no anisotropy but one that is ``held``."""
        found = [Candidate(Nugget, "none", Maximizer(groups, Nugget, None).run(descents=1))]
        for family in families:
            asked = family if held is None else with_anisotropy(family, held)
            search, parts = Maximizer(groups, asked, None), read_request(asked, None)[0]
            if parts and search.n_parameters < search.freedom:
                label = "held" if all("anisotropy" in part.held for part in parts) else "none"
                found.append(Candidate(family, label, search.run(descents=1, tolerance=TOLERANCE)))
        return cls(groups, found)

    def with_directions(self, directions: Sequence[Stretch]) -> "Contest":
        """Fit each family again with each anisotropy; only the one that gains most is eligible."""
        best = max(directions, key=lambda direction: direction.gain, default=None)
        confirmed = best if best is not None and best.gain > 0 else None
        found = []
        for candidate in self.ranked:
            free = candidate.family is not Nugget and candidate.anisotropy == "none"
            found.append(replace(candidate, eligible=confirmed is None or not free))
            for direction in directions if free else ():
                fit = self._turned(candidate, direction)
                found.append(
                    Candidate(candidate.family, direction.label, fit, direction is confirmed)
                )
        return Contest(self.groups, found)

    def _turned(self, candidate: Candidate, direction: Stretch) -> Maximum:
        family = with_anisotropy(candidate.family, direction.anisotropy, keep=True)
        search, extra = Maximizer(self.groups, family, None), direction.n_parameters
        fit = search.run(descents=1, tolerance=TOLERANCE, after=candidate.fit)
        return replace(
            fit,
            n_parameters=fit.n_parameters + extra,
            bic=fit.bic + extra * math.log(search.freedom),
            notes=fit.notes + direction.notes,
        )

    @cached_property
    def widening(self) -> float:
        """How much larger new errors are than a fit expects: Akaike's final prediction error.

        The parameters counted are the richest candidate's, since the choice could use them all.
        """
        freedom = sum(group.freedom for group in self.groups)
        k = min(max(candidate.fit.n_parameters for candidate in self.ranked), freedom - 1)
        return (freedom + k) / (freedom - k)

    @cached_property
    def model(self) -> VariogramModel:
        """The weighted mean of the variograms, widened: a nugget, then structures by weight."""
        shares = [w * self.widening * c.fit.model for w, c in zip(self.weights, self.ranked) if w]
        nugget = math.fsum(share.nugget for share in shares) + self.excess
        parts = [p for share in shares for p in share.structures[1:] if getattr(p, "slope", p.sill)]
        if not parts and not nugget:  # measurement error explains all, but kriging needs a sill
            nugget = LEAST_NUGGET * min(g.sample.error_variance.min() for g in self.groups)
        model: VariogramModel = Nugget(nugget)
        return sum(parts, model)

    @cached_property
    def left_out(self) -> tuple[Array, Array, Array]:
        """The data that can be left out in turn, and the errors and variances of `model` there."""
        values = np.concatenate([group.sample.values for group in self.groups])
        errors, variances = np.hstack([group.left_out(self.model) for group in self.groups])
        known = ~np.isnan(errors)
        return values[known], errors[known], variances[known]

    def table(self, power: float | None) -> pd.DataFrame:
        """One row for each candidate, with the reason for its rank."""
        best = self.ranked[0]
        return pd.DataFrame(
            {
                "family": candidate.name,
                "anisotropy": candidate.anisotropy,
                "n_parameters": candidate.fit.n_parameters,
                "log_likelihood": candidate.fit.log_likelihood,
                "aic": candidate.aic,
                "bic": candidate.fit.bic,
                "delta_bic": candidate.fit.bic - best.fit.bic,
                "weight": weight,
                "chosen": candidate is best,
                "why": _why(candidate, best, weight),
                "model": candidate.fit.model.with_power(power),
            }
            for candidate, weight in zip(self.ranked, self.weights)
        )


def family_name(family: Family) -> str:
    """Such as 'Spherical', 'Matern 1.5' or 'Spherical + Gaussian'."""
    names = [
        part.family.__name__ + (f" {part.held['nu']:g}" if "nu" in part.held else "")
        for part in read_request(family, None)[0]
    ]
    return " + ".join(names) or "Nugget"


def _why(candidate: Candidate, best: Candidate, weight: float) -> str:
    if candidate is best:
        return "lowest AIC"
    if not candidate.eligible:
        return (
            "the ranks call for another anisotropy"
            if best.anisotropy in ("fitted", "vertical")
            else "the ranks do not confirm its anisotropy"
        )
    if weight:
        return "about as good"
    if candidate.fit.log_likelihood >= best.fit.log_likelihood - TOLERANCE:
        return "gains too little for its extra parameters"
    return "fits worse" if candidate.aic - best.aic < 10 else "fits much worse"

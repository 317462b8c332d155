"""The choice of a scale: the values as they are, their square root or their logarithm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..fitting.request import Family
from ..inputs.arrays import Array
from ..inputs.sample import Sample
from ..kriging.boxcox import Transform, moment
from ..kriging.forecast import Forecast
from ..models import Exponential
from .candidates import Contest
from .groups import likelihoods

#: A transform is tried on values more skewed than this,
LEAST_SKEWNESS = 0.25
#: and must lower the CRPS by this share, for the raw scale is simpler.
LEAST_GAIN = 0.01
#: The models of fewer data than this say nothing of a scale.
FEWEST = 10


@dataclass(frozen=True)
class Trial:
    """The data on one scale, and the contest between models there."""

    transform: Transform
    sample: Sample
    contest: Contest

    @classmethod
    def on(
        cls, scale: Transform, sample: Sample, degree: int, families: Sequence[Family], held: Any
    ) -> "Trial":
        """Transform the data, and fit these families to them."""
        data = scale._applied(sample)
        return cls(scale, data, Contest.among(likelihoods(data, degree), families, held))

    @cached_property
    def left_out(self) -> tuple[Array, Forecast]:
        """The data of the likelihood, in the original units, and their leave-one-out laws."""
        y, errors, variances = self.contest.left_out
        return self.transform.backward(y), Forecast(y - errors, np.sqrt(variances), self.transform)

    @cached_property
    def crps(self) -> float:
        """The mean score of those laws. It is in the original units, so scales compare."""
        observed, forecast = self.left_out
        return float(forecast.crps(observed).mean())

    @cached_property
    def rmse(self) -> float:
        """The root mean square error of the means of those laws."""
        observed, (center, deviation, scale) = self.left_out
        mean = center if scale.power is None else moment(center, deviation**2, scale.power)
        return float(np.sqrt(np.mean((observed - mean) ** 2)))


def compare_scales(sample: Sample, degree: int, held: Any, zeros: bool) -> list[Trial]:
    """For values of at least 0, try the raw scale and each transform; none if none could gain.

    One family is enough to tell scales apart. It has the anisotropy that is ``held``, if any.
    """
    # A known measurement error is in the original units, and has no one size on another scale.
    allowed = len(sample) >= FEWEST and not sample.error_variance.any()
    if not allowed or skewness(sample.values) < LEAST_SKEWNESS:
        return []
    scales = [Transform(nonnegative=True), Transform(0.5), *([] if zeros else [Transform(0)])]
    return [Trial.on(scale, sample, degree, [Exponential], held) for scale in scales]


def best_scale(trials: list[Trial]) -> Trial:
    """The trial whose CRPS and RMSE, as shares of those of the first, raw one, add up to least.

    The CRPS alone would forgive a logarithm whose means overshoot.
    """
    raw = trials[0]
    rivals = [trial for trial in trials if trial.crps < (1 - LEAST_GAIN) * raw.crps]
    return min([raw, *rivals], key=lambda trial: trial.crps / raw.crps + trial.rmse / raw.rmse)


def stops_at_zero(raw: Trial) -> bool:
    """Whether values of at least 0, kriged as they are, are those of a variable that must be.

    They are taken to be. But a covariate can rightly lead below 0, as altitude does a temperature.
    So then the data must show the floor: by a zero, or by having no negative value where the model
    expects one more often than not.
    """
    if not raw.sample.covariates.size or raw.sample.values.min() == 0:
        return True
    return bool(np.prod(raw.left_out[1].probability_above(0)) < 0.5)


def skewness(values: Array) -> float:
    """The third moment of the standardised values."""
    return float(np.mean(((values - values.mean()) / (values.std() or 1)) ** 3))

"""Checks and hints for practical 14: overconfidence, the likelihood, and Swiss rainfall."""

import functools
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.fitting import fit_reml
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import OrdinaryKriging
from ..._maths.models import Exponential, Nugget, Power, Spherical
from ..._maths.validation import cross_validate
from . import Exercise, Function, MultipleChoice, Value, Written

ERRORS, VARIANCES = np.array([-3.0, 4.0, -1.0, 6.0]), np.array([4.0, 4.0, 1.0, 9.0])
LOG_LIKELIHOODS, PARAMETERS = np.array([-171.0, -150.2, -147.1]), np.array([1, 3, 5])


def sequential(coords: Array, values: Array, variogram: Any) -> tuple[Array, Array]:
    """The squared error and the variance of kriging each datum from those before it."""
    rows = np.arange(len(values))
    splits = [(rows[:i], rows[[i]]) for i in rows[1:]]
    result = cross_validate(OrdinaryKriging(variogram), coords, values, splits=splits)
    return result.errors**2, result.variances


def deviance(coords: Array, values: Array, variogram: Any, factor: float = 1) -> float:
    squares, variances = sequential(coords, values, variogram)
    return float(np.sum(np.log(factor * variances) + squares / (factor * variances)))


def deviance_cases() -> dict[str, tuple[Any, ...]]:
    rain = datasets.precipitation()
    line = np.array([[0.0, 0.0], [1.0, 0.0], [3.0, 0.0]])
    spherical = Nugget(3) + Spherical(partial_sill=30, scale=45)
    return {
        "three sites on a line": (line, np.array([1.0, 2.0, 6.0]), Power(slope=1)),
        "twelve gauges and a nugget": (rain.coords[:12], rain.values[:12], spherical),
    }


def reported(partial_sill: float, scale: float) -> dict[str, float]:
    rain = datasets.precipitation()
    model = Nugget(5) + Exponential(partial_sill=partial_sill, scale=scale)
    spread = cross_validate(OrdinaryKriging(model), rain.coords, rain.values).standardized_sd
    return {"partial_sill": partial_sill, "scale": scale, "spread": spread}


@functools.cache
def swiss_spreads(*, by_observed: bool = False, power: float = 0.5) -> dict[str, float]:
    known, unknown = datasets.sic97("known"), datasets.sic97("unknown")
    kriging = OrdinaryKriging(fit_reml(known.coords, known.values, Spherical).model)
    kriging.fit(known.coords, known.values)
    estimates, variances = kriging.predict(unknown.coords, return_variance=True)
    z = (unknown.values - estimates) / variances**power
    wet = (unknown.values if by_observed else estimates) >= 15
    return {"dry": float(np.mean(z[~wet] ** 2) ** 0.5), "wet": float(np.mean(z[wet] ** 2) ** 0.5)}


EXERCISES: dict[str, Exercise] = {
    "14.1": Value(
        lambda: {
            "me": ERRORS.mean(),
            "rmse": np.mean(ERRORS**2) ** 0.5,
            "factor": np.mean(ERRORS**2 / VARIANCES),
        },
        atol=0.01,
        mistakes={
            "Errors are observed minus predicted.": lambda: {"me": -ERRORS.mean()},
            "Your RMSE lacks its square root.": lambda: {"rmse": np.mean(ERRORS**2)},
            "Standardise by the standard deviation, not by the variance.": lambda: {
                "factor": np.mean((ERRORS / VARIANCES) ** 2)
            },
            "That factor suits standard deviations; a variogram is a variance.": lambda: {
                "factor": np.mean(ERRORS**2 / VARIANCES) ** 0.5
            },
            "Standardise each error by its own variance before you average.": lambda: {
                "factor": np.sum(ERRORS**2) / VARIANCES.sum()
            },
        },
        hints=[
            "Write the four errors, then divide each by the square root of its variance.",
            "Multiplying the variances by k divides the mean squared standardised error by k.",
        ],
    ),
    "14.2": Value(
        lambda: -2 * LOG_LIKELIHOODS + PARAMETERS * np.log(59),
        atol=0.1,
        rtol=0,
        mistakes={
            "Use the natural logarithm.": lambda: -2 * LOG_LIKELIHOODS + PARAMETERS * np.log10(59),
            "The log-likelihood is multiplied by -2.": (
                lambda: -LOG_LIKELIHOODS + PARAMETERS * np.log(59)
            ),
            "An anisotropy has two parameters: an azimuth and a ratio.": (
                lambda: -2 * LOG_LIKELIHOODS + np.array([1, 3, 4]) * np.log(59)
            ),
        },
        hints=[
            "Count what is fitted: a nugget, a partial sill, a range, and what shapes the ellipse.",
            "Each parameter costs ln 59, about 4.08.",
        ],
    ),
    "14.3": Written(
        hints=[
            "Multiply the first n equations of the kriging system by s. What solves them now?",
            "The errors do not depend on s. Differentiate the sum with respect to s.",
        ]
    ),
    "14.4": Function(
        deviance,
        cases=deviance_cases,
        mistakes={
            "Your matrix K is half what it should be: an increment has variance 2γ.": (
                lambda c, v, g: deviance(c, v, g, 0.5)
            ),
            "The log-determinant is missing.": lambda c, v, g: np.sum(
                np.divide(*sequential(c, v, g))
            ),
            "That is the log-likelihood; return -2 times it.": lambda c, v, g: (
                -deviance(c, v, g) / 2
            ),
            "Leave out the constant in 2π.": lambda c, v, g: (
                deviance(c, v, g) + (len(v) - 1) * np.log(2 * np.pi)
            ),
        },
        hints=[
            "Start from G = variogram(cdist(coords, coords)). K has one row and column fewer.",
            "G[1:, :1] is a column and G[:1, 1:] a row: their sum is a matrix.",
            "np.linalg.slogdet(K)[1] is the log-determinant, and np.linalg.solve(K, d) is K⁻¹d.",
        ],
    ),
    "14.5": Value(
        lambda: reported(63, 53),
        atol=0.006,
        mistakes={
            "The report's sill includes the nugget.": lambda: {"partial_sill": 68},
            "The report gives a practical range, which is not the scale.": lambda: {"scale": 159},
            "√3 is the Gaussian model's factor, not the exponential's.": lambda: {
                "scale": 159 / 3**0.5
            },
        },
        hints=[
            "Print the colleague's model.sill, and compare it with the report.",
            "At what multiple of a has exp(-h/a) fallen to about 5%?",
        ],
    ),
    "14.6": MultipleChoice(
        "c",
        wrong={
            "a": "A is far too low at long distances, but kriging hardly uses those.",
            "b": "B starts below the first dots, so it promises too much: its SD is above 1.",
            "d": "The three curves differ a great deal where it matters. Look below 10 km.",
        },
        hints=[
            "A standardised SD below 1 means kriging variances that are too large.",
            "The kriging variance follows the variogram at the distance of the nearest gauges.",
        ],
    ),
    "14.7": Value(
        swiss_spreads,
        atol=0.01,
        mistakes={
            "Group the stations by their estimate, not by what was observed.": (
                lambda: swiss_spreads(by_observed=True)
            ),
            "Divide the errors by the standard deviation, not by the variance.": (
                lambda: swiss_spreads(power=1)
            ),
        },
        hints=[
            "Fit on `known` only, then predict at `unknown.coords` with return_variance=True.",
            "With z the standardised errors, np.sqrt(np.mean(z[estimates < 15] ** 2)) is one.",
        ],
    ),
}

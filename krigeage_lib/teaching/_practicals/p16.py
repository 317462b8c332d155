"""Checks and hints for practical 16, on conditional simulation and back-transforms."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from ... import datasets
from ..._maths.fitting import fit_variogram
from ..._maths.grid import Grid
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import OrdinaryKriging
from ..._maths.models import Exponential, Nugget, Power, Spherical
from ..._maths.simulation import simulate_conditional
from ..._maths.variography import empirical_variogram
from . import Exercise, Function, MultipleChoice, Value, Written

FREE_AT_DATA, FREE_AT_TARGETS = np.array([2.0, 6]), np.array([1, 5.5])
Y_STAR, VARIANCE, MU = 5.5, 0.64, -0.12

#: What goes wrong while each mistake of exercise 16.5 is still there.
SYMPTOMS = {
    "estimate": "The estimate adds logarithmic units to mg/kg.",
    "upper": "The upper end is too high: does a quantile need a correction?",
    "probability": "The probability compares two numbers that are in different units.",
}


def on_line(values: Any) -> tuple[Array, Array]:
    kriging = OrdinaryKriging(Power(slope=1)).fit([0, 4], values)
    estimates, variances = kriging.predict([1, 3], return_variance=True)
    return estimates, variances


def by_hand(*, sign: float = 1, kriged_share: float = 1) -> dict[str, Any]:
    estimates, variances = on_line([10, 18])
    error = FREE_AT_TARGETS - kriged_share * on_line(FREE_AT_DATA)[0]
    return {"realisation": estimates + sign * error, "variance": variances[0]}


def law(
    coords: Array, values: Array, targets: Array, covariance: Any, mean: float, *, slip: str = ""
) -> tuple[Array, Array]:
    c0, prior = covariance(cdist(coords, targets)), covariance(cdist(targets, targets))
    weights = np.linalg.solve(covariance(cdist(coords, coords)), c0)
    errors = prior - c0.T @ weights
    spoiled = {
        "diagonal": np.diag(np.diag(errors)),
        "sill": errors - prior + prior[0, 0],
        "explained": prior - errors,
    }
    centre = 0 if slip == "mean" else mean
    return centre + (values - centre) @ weights, spoiled.get(slip, errors)


def law_cases() -> dict[str, tuple[Any, ...]]:
    rng = np.random.default_rng(16)
    coords, targets = rng.uniform(0, 9, (2, 5, 2))
    values = rng.normal(12, 2, 5)
    smooth = Exponential(partial_sill=4, scale=5).covariance
    rough = (Nugget(1) + Spherical(partial_sill=3, scale=8)).covariance
    return {
        "five data and three targets": (coords, values, targets[:3], smooth, 11.0),
        "a nugget, and as many targets as data": (coords, values, targets, rough, 14.0),
    }


def columns(
    y_star: Array, variance: Array, mu: Array, limit: float, *, left: tuple[str, ...] = ()
) -> tuple[Array, Array, Array]:
    """The three columns of exercise 16.5, with the mistakes named in `left` still in them."""
    correction, deviation = variance / 2 + mu, np.sqrt(variance)
    return (
        np.exp(y_star) + correction if "estimate" in left else np.exp(y_star + correction),
        np.exp(y_star + 1.96 * deviation + ("upper" in left) * variance / 2),
        ndtr((y_star - (limit if "probability" in left else np.log(limit))) / deviation),
    )


def unfinished_drafts() -> dict[str, Callable[..., Any]]:
    return {
        " ".join(SYMPTOMS[name] for name in left): functools.partial(columns, left=left)
        for count in (1, 2, 3)
        for left in itertools.combinations(SYMPTOMS, count)
    }


@functools.cache
def lead() -> Array:
    """The realisations of exercise 16.6, in mg/kg."""
    soil, steps = datasets.meuse(), 0.04 * np.arange(10)
    logs = np.log(soil.table["lead"])
    ev = empirical_variogram(soil.coords, logs, n_lags=15, max_lag=1.5)
    kriging = OrdinaryKriging(fit_variogram(ev, Spherical).model).fit(soil.coords, logs)
    cells = Grid(179.1 + steps, 330.7 + steps).points
    return np.exp(simulate_conditional(kriging, cells, size=2000, seed=16))


EXERCISES: dict[str, Exercise] = {
    "16.1": Value(
        by_hand,
        atol=0.01,
        mistakes={
            "That is the kriging alone: add the simulated error.": lambda: {
                "realisation": by_hand(sign=0)["realisation"]
            },
            "You added the free field itself, not its kriging error.": lambda: {
                "realisation": by_hand(kriged_share=0)["realisation"]
            },
            "An error is the simulated value minus its kriging, in that order.": lambda: {
                "realisation": by_hand(sign=-1)["realisation"]
            },
            "That is the variance of a realisation minus the truth. Here the data are fixed, and "
            "only the simulation varies.": lambda: {"variance": 2 * by_hand()["variance"]},
            "Your variance is half the kriging variance: γ already holds the factor 1/2.": lambda: {
                "variance": by_hand()["variance"] / 2
            },
        },
        hints=[
            "Krige twice with the same weights: the data, then the simulated values at 0 and 4.",
            "The realisations scatter as the kriging error does. Its variance is Σ λᵢ γ(xᵢ − x₀).",
        ],
    ),
    "16.2": Value(
        lambda: {
            "median": np.exp(Y_STAR),
            "unbiased": np.exp(Y_STAR + VARIANCE / 2 + MU),
            "probability": ndtr((Y_STAR - np.log(500)) / VARIANCE**0.5),
        },
        rtol=0.004,
        atol=0.002,
        mistakes={
            "The multiplier has the wrong sign: which form did the program solve?": lambda: {
                "unbiased": np.exp(Y_STAR + VARIANCE / 2 - MU)
            },
            "Ordinary kriging also needs the multiplier.": lambda: {
                "unbiased": np.exp(Y_STAR + VARIANCE / 2)
            },
            "Only half of the variance goes into the exponent.": lambda: {
                "unbiased": np.exp(Y_STAR + VARIANCE + MU)
            },
            "Standardise with the standard deviation, not the variance.": lambda: {
                "probability": ndtr((Y_STAR - np.log(500)) / VARIANCE)
            },
            "That is the probability of staying below the limit.": lambda: {
                "probability": ndtr((np.log(500) - Y_STAR) / VARIANCE**0.5)
            },
        },
        hints=[
            "A median goes through the exponential as it is. How is μ related to μ_γ?",
            "For the probability, take the logarithm of the limit, and use no correction.",
        ],
    ),
    "16.3": Written(
        hints=[
            "For 1, write Z*(x) = λᵀZ, and use the kriging system of the other target.",
            "For 2 and 3, expand the covariance of a sum into four terms. Which two vanish?",
            "For 4, the error is the real kriging error minus the average of N simulated ones.",
        ]
    ),
    "16.4": Function(
        law,
        cases=law_cases,
        mistakes={
            "The estimates ignore the mean.": functools.partial(law, slip="mean"),
            "Your errors are uncorrelated: fill in the matrix off its diagonal.": (
                functools.partial(law, slip="diagonal")
            ),
            "Off the diagonal, start from the covariance between the two targets, not the sill.": (
                functools.partial(law, slip="sill")
            ),
            "That is the covariance of the estimates, not of their errors.": (
                functools.partial(law, slip="explained")
            ),
        },
        hints=[
            "You need three matrices: data to data, data to targets, targets to targets.",
            "np.linalg.solve takes an (n, m) right-hand side, and gives all the weights at once.",
        ],
    ),
    "16.5": Function(
        columns,
        cases=lambda: {
            "three sites and a limit of 500": (
                np.array([5.2, 6.0, 6.9]),
                np.array([0.2, 0.5, 0.3]),
                np.array([-0.01, -0.08, 0.002]),
                500.0,
            ),
            "one site and a limit of 40": (np.array([3.5]), np.array([1.2]), np.array([-0.3]), 40),
        },
        rtol=1e-4,  # 1.96, or the exact quantile
        mistakes=unfinished_drafts(),
        hints=[
            "Write the unit of every term: mg/kg, or logarithm?",
            "Means need a correction. Quantiles and probabilities do not.",
        ],
    ),
    "16.6": Value(
        lambda: {
            "p_average": np.mean(lead().mean(axis=1) > 200),
            "p_share": np.mean(np.sum(lead() > 300, axis=1) > 10),
            "p_hot_spot": np.mean(lead().max(axis=1) > 600),
        },
        atol=0.006,
        mistakes={
            "You averaged logarithms. Go back to mg/kg first.": lambda: {
                "p_average": np.mean(np.log(lead()).mean(axis=1) > np.log(200))
            },
            "That is the expected share of cells, not the chance that it passes a tenth.": lambda: {
                "p_share": np.mean(lead() > 300)
            },
            "Exactly ten cells are not more than a tenth.": lambda: {
                "p_share": np.mean(np.sum(lead() > 300, axis=1) >= 10)
            },
            "That is the chance for the worst cell alone, but any cell will do.": lambda: {
                "p_hot_spot": np.mean(lead() > 600, axis=0).max()
            },
        },
        hints=[
            "Take the exponential, then reduce each row to one number, with axis=1.",
            "The mean of an array of True and False is the share of True.",
        ],
    ),
    "16.7": MultipleChoice(
        "d",
        wrong={
            "a": "Shuffling destroys the spatial dependence that you want to measure.",
            "b": "What is a conditional realisation equal to, at a data site?",
            "c": "Rows are not independent, and all of them come from the same realisation.",
        },
        hints=[
            "The artificial data should differ as two real surveys of two such plains would.",
            "They must keep the spatial dependence, but not the particular hills and hollows.",
        ],
    ),
}

"""Checks and hints for practical 10, on what the weights do."""

import functools
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.distance import distances
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import OrdinaryKriging
from ..._maths.models import Exponential, Gaussian, Nugget, Power, Spherical
from ..._maths.validation import cross_validate
from . import Exercise, Function, MultipleChoice, Value, Written


def screens(nugget: float = 1) -> Array:
    models: list[Any] = [Power(slope=1, exponent=exponent) for exponent in (0.5, 1, 1.5)]
    models.append(Nugget(nugget) + Power(slope=1))
    return np.array([OrdinaryKriging(m).fit([1, 2], [0, 1]).explain(0).weights[1] for m in models])


def boreholes() -> dict[str, float]:
    sites, grades = [0, 3], [2, 8]
    beside = OrdinaryKriging(Nugget(2) + Power(slope=1)).fit(sites, grades).explain(1e-6)
    true = OrdinaryKriging(Power(slope=1)).fit(sites, grades, error_variance=2).explain(0)
    return {"estimate": beside.estimate, "variance": beside.variance, "filtered": true.variance}


def systems() -> dict[str, tuple[Any, ...]]:
    """Covariances C, c0 and the sill. The first two cases have negative weights."""
    sites = np.random.default_rng(10).uniform(-5, 5, (8, 2))
    cases = {
        "eight data and a smooth model": (8, Nugget(0.1) + Gaussian(partial_sill=4, scale=5)),
        "six data and a long range": (6, Spherical(partial_sill=9, scale=14)),
        "three data and a large nugget": (3, Nugget(5) + Exponential(partial_sill=2, scale=4)),
    }
    return {
        name: (
            model.covariance(distances(sites[:n], sites[:n])),
            model.covariance(np.linalg.norm(sites[:n], axis=1)),
            model.sill,
        )
        for name, (n, model) in cases.items()
    }


def ordinary(C: Array, c0: Array) -> tuple[Array, float]:
    """The weights and the multiplier, in closed form."""
    simple, shares = np.linalg.solve(C, c0), np.linalg.solve(C, np.ones(len(c0)))
    mu = float((simple.sum() - 1) / shares.sum())
    return simple - mu * shares, mu


def health(C: Array, c0: Array, sill: float, slip: str = "") -> tuple[float, float, float]:
    weights, mu = (np.linalg.solve(C, c0), 0.0) if slip == "simple" else ordinary(C, c0)
    variance = float(sill - weights @ c0 - mu)
    spread = sill - variance - 2 * mu
    slopes = {"sign": 1 - mu / spread, "reversed": (spread + mu) / sill}
    return spread, variance, slopes.get(slip, 1 + mu / spread)


def clipped(
    C: Array, c0: Array, sill: float, *, rescale: bool = True, general: bool = True
) -> tuple[Array, float]:
    weights, mu = ordinary(C, c0)
    kept = np.maximum(weights, 0)
    kept /= kept.sum() if rescale else 1
    return kept, float(sill - kept @ c0 - (kept @ (c0 - C @ kept) if general else mu))


@functools.cache
def ozone() -> dict[str, float]:
    day = datasets.midwest_ozone("1987-06-18")
    model = Nugget(70) + Exponential(partial_sill=1000, scale=280)
    estimates = cross_validate(OrdinaryKriging(model), day.coords, day.values).estimates
    (spread, covariance), (_, total) = np.cov(estimates, day.values)
    answer = {"kept": spread / total, "slope": covariance / spread}
    return answer | {"stretched_slope": covariance / np.sqrt(spread * total)}


EXERCISES: dict[str, Exercise] = {
    "10.1": Value(
        screens,
        atol=0.011,
        mistakes={
            "Those are the weights of A, the nearer datum.": lambda: 1 - screens(),
            "The nugget has cancelled: γ(0) is 0, even with a nugget.": lambda: screens(0),
        },
        hints=[
            "Call the weights 1 - w and w, and write the two rows of the variogram form.",
            "A and B are 1 km apart. Subtract one row from the other to remove the multiplier.",
        ],
    ),
    "10.2": Value(
        boreholes,
        atol=0.012,
        mistakes={
            "That is the estimate on the borehole. Beside it, γ is already the nugget.": lambda: {
                "estimate": 2
            },
            "Your variance lacks the multiplier.": lambda: {"variance": 2.6},
            "In the variogram form the multiplier is added.": lambda: {"variance": 1.6},
            "The true grade does not contain the laboratory's error.": lambda: {
                "filtered": boreholes()["variance"]
            },
        },
        hints=[
            "The right-hand side holds γ just above 0, and γ(3).",
            "A new analysis is the true grade plus an independent error. Variances add.",
        ],
    ),
    "10.3": Written(
        hints=[
            "Use Cλ = c₀ to show that Cov(Z₀, Z*) = Var Z*.",
            "Stretching multiplies that covariance by k, and the variance by k².",
            "The variance of a difference is the sum of the variances, minus twice the covariance.",
        ]
    ),
    "10.4": Function(
        health,
        cases=systems,
        mistakes={
            message: functools.partial(health, slip=slip)
            for slip, message in {
                "simple": "Those are the results of simple kriging: the weights must sum to 1.",
                "sign": "The multiplier enters the slope with the wrong sign.",
                "reversed": "That is the slope of the estimate on the truth: swap them.",
            }.items()
        },
        hints=[
            "Solve the bordered system for the weights first.",
            "Var Z* is λᵀCλ, and Cov(Z₀, Z*) is λᵀc₀.",
            "The slope of y on x is their covariance over the variance of x.",
        ],
    ),
    "10.5": MultipleChoice(
        "d",
        wrong={
            "a": "The readings appear nowhere in the kriging system.",
            "b": "Gauges on the long axis count as nearer. Which way does 45° point?",
            "c": "A nugget evens the weights out, and favours no direction.",
        },
        hints=[
            "What would the eight weights be with an isotropic model?",
            "Correlation lasts longest along the long axis.",
        ],
    ),
    "10.6": Function(
        clipped,
        cases=systems,
        mistakes={
            "The weights do not sum to 1, and the variance formula needs optimal ones.": (
                functools.partial(clipped, rescale=False, general=False)
            ),
            "The weights no longer sum to 1.": functools.partial(clipped, rescale=False),
            "That variance formula holds only for the kriging weights.": functools.partial(
                clipped, general=False
            ),
        },
        hints=[
            "What would he estimate if every gauge read 10 mm?",
            "Which formula for the error variance did we have before solving the system?",
        ],
    ),
    "10.7": Value(
        ozone,
        rtol=0,
        atol=0.0015,
        mistakes={
            "That is a ratio of standard deviations, not of variances.": lambda: {
                "kept": ozone()["kept"] ** 0.5
            },
            "That is the slope of the estimates on the readings: swap them.": lambda: {
                "slope": ozone()["slope"] * ozone()["kept"]
            },
            "Stretch by the ratio of standard deviations, not of variances.": lambda: {
                "stretched_slope": ozone()["slope"] * ozone()["kept"]
            },
        },
        hints=[
            "np.polyfit(x, y, 1)[0] is the slope of y on x.",
            "Multiplying the deviations from the mean by k multiplies the variance by k².",
        ],
    ),
}

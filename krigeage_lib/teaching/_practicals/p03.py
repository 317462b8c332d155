"""Checks and hints for practical 03, random fields and stationarity."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.distance import distances
from ..._maths.inputs.arrays import Array
from ..._maths.models import Exponential
from . import Exercise, Function, MultipleChoice, Value, Written

STAKES = np.array([0.0, 10, 30])


def snow(h: Any) -> Any:
    return 9 * 2 ** (-h / 10)


def between_stakes() -> Array:
    return snow(np.abs(STAKES[:, None] - STAKES))


def simulator(root: Callable[[Array], Array], *, add_mean: bool = True) -> Callable[..., Array]:
    """Simulate with ``root(C)`` in the place of the Cholesky factor."""

    def simulate(coords: Array, covariance: Any, mean: float, noise: Array) -> Array:
        return add_mean * mean + noise @ root(covariance(distances(coords, coords))).T

    return simulate


def simulations() -> dict[str, tuple[Any, ...]]:
    rng = np.random.default_rng(3)
    sites, noise = rng.uniform(0, 10, (6, 2)), rng.standard_normal((6, 6))
    short, long = Exponential(partial_sill=1, scale=2), Exponential(partial_sill=7, scale=9)
    return {
        "as many realisations as sites": (sites, short.covariance, 0.0, noise),
        "three realisations and a mean of 20": (sites, long.covariance, 20.0, noise[:3]),
        "a single realisation": (sites[:4], long.covariance, -3.0, noise[:1, :4]),
    }


@functools.cache
def summer() -> tuple[Array, Array]:
    """The sites with no gap, and their ozone with one row a day."""
    days, one_day = datasets.midwest_ozone_days().dropna(), datasets.midwest_ozone()
    names = one_day.table["station"]
    complete = names.isin(days.index).to_numpy()
    return one_day.coords[complete], days.loc[names[complete]].to_numpy().T


def by_distance(statistic: Callable[[Array], Any], *, diagonal: bool = False) -> dict[str, Any]:
    sites, ozone = summer()
    h, matrix = distances(sites, sites), statistic(ozone.T)
    close = (h <= 50) & (diagonal | ~np.eye(len(h), dtype=bool))
    return {"near": matrix[close].mean(), "far": matrix[(h > 300) & (h <= 400)].mean()}


def mean_range(axis: int) -> dict[str, Any]:
    means = summer()[1].mean(axis=axis)
    return {"mean_range": [means.min(), means.max()]}


EXERCISES: dict[str, Exercise] = {
    "03.1": Value(
        lambda: {
            "gamma_20": snow(0) - snow(20),
            "difference": 2 * (snow(0) - snow(30)),
            "average": between_stakes().mean(),
        },
        atol=0.01,
        mistakes={
            "You halved twice: C(0) - C(h) is already half a variance.": lambda: {
                "gamma_20": (snow(0) - snow(20)) / 2
            },
            "gamma_20 is the covariance, not the variogram.": lambda: {"gamma_20": snow(20)},
            "The variogram is only half the variance of a difference.": lambda: {
                "difference": snow(0) - snow(30)
            },
            "The first and last stakes are correlated: their covariance counts.": lambda: {
                "difference": 2 * snow(0)
            },
            "The stakes are not independent: add their covariances.": lambda: {"average": 9 / 3},
            "Each pair appears twice in the double sum.": lambda: {
                "average": np.triu(between_stakes()).mean()
            },
        },
        hints=[
            "Write the 3 × 3 covariance matrix first.",
            "The difference has weights (1, 0, -1), and the average (1/3, 1/3, 1/3).",
        ],
    ),
    "03.2": MultipleChoice(
        "bd",
        wrong={
            "a": "In (a), do increments have mean zero?",
            "c": "In (c), compare the size of the small wiggles at the two ends.",
        },
        hints=[
            "Intrinsic is about increments: look at slopes and wiggles, not at the bundle's width.",
            "A second-order stationary field is intrinsic too.",
        ],
    ),
    "03.3": Value(
        lambda: {"plateau": 6, "fahrenheit": 1.8**2 * 6, "two_readings": 6 / np.e},
        atol=0.01,
        mistakes={
            "The plateau is still halved twice.": lambda: {"plateau": 6 / 2},
            "That plateau is the variance of an increment, not half of it.": lambda: {
                "plateau": 2 * 6
            },
            "A variance is in squared units: so is the factor.": lambda: {"fahrenheit": 1.8 * 6},
            "Adding a constant does not change a variance.": lambda: {
                "fahrenheit": 1.8**2 * 6 + 32
            },
            "Two readings do not share their error.": lambda: {"two_readings": 6 / np.e + 2},
        },
        hints=[
            "Go back to the definitions, and expand each variance or covariance.",
            "For 3, Cov(Z1 + e1, Z2 + e2) has four terms. Which are zero?",
        ],
    ),
    "03.4": Function(
        simulator(np.linalg.cholesky),
        cases=simulations,
        mistakes={
            "The factor is the wrong way round: each row of noise is a transposed w.": simulator(
                lambda matrix: np.linalg.cholesky(matrix).T
            ),
            "You multiply by C itself, which gives the covariance C².": simulator(np.asarray),
            "np.sqrt works entry by entry: it is not a matrix square root.": simulator(np.sqrt),
            "The mean is missing.": simulator(np.linalg.cholesky, add_mean=False),
        },
        hints=[
            "cdist(coords, coords) gives the distances, and np.linalg.cholesky the factor L.",
            "For a column w you want L w. What is the transpose of that product?",
        ],
    ),
    "03.5": Value(
        lambda: {"best_t": 2 * 0.8, "lowest_r": 2 * 0.8**2 - 1},
        atol=0.005,
        mistakes={
            "Z2 has two neighbours, and each pair counts twice.": lambda: {"best_t": 0.8},
            "That is the exponential's value; r can be lower.": lambda: {"lowest_r": 0.8**2},
            "That is the bound for t = 1. The best t gives a stronger one.": lambda: {
                "lowest_r": 2 * 0.8 - 1.5
            },
        },
        hints=[
            "With weights (1, -t, 1), the variance is a parabola in t.",
            "Even at the bottom of the parabola, a variance cannot be negative.",
        ],
    ),
    "03.6": Written(
        hints=[
            "What are E[A], E[A²] and E[AB]? Recall the formula for cos(a - b).",
            "For 2, list the values that Z(0) and Z(π/4) can take.",
            "For 4, recognise a variance.",
        ]
    ),
    "03.7": Value(
        lambda: mean_range(0) | by_distance(np.corrcoef),
        atol=0.006,
        rtol=0.002,
        mistakes={
            "Those are the means of the days. Average over the other axis.": lambda: mean_range(1),
            "Those are covariances, not correlations.": lambda: by_distance(np.cov),
            "Leave out the pairs of a site with itself.": lambda: by_distance(
                np.corrcoef, diagonal=True
            ),
        },
        hints=[
            "np.corrcoef wants one variable in each row, and here a variable is a site.",
            "np.triu_indices(n, k=1) picks each pair once, in the distances and the correlations.",
        ],
    ),
}

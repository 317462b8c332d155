"""Checks and hints for practical 05, the experimental variogram."""

import functools
from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from ... import datasets
from ..._maths.distance import distances
from ..._maths.grid import Grid
from ..._maths.inputs.arrays import Array
from ..._maths.variography import empirical_covariance, empirical_variogram, variogram_cloud
from . import Exercise, Function, MultipleChoice, Value, Written

STAKES, SNOW = [0, 1, 2, 4, 5], [3, 5, 4, 8, 11]
SQUARE = [1, 2, 6, 4, 2, 3, 5, 3, 2]  # from the south-west corner, row by row


def transect(positions: list[int] = STAKES) -> dict[str, Any]:
    ev = empirical_variogram(positions, SNOW, n_lags=3, max_lag=3)
    return {"counts": ev.counts, "gamma": ev.semivariance}


def directions(*azimuths: float) -> Array:
    sites = Grid(range(3), range(3)).points
    found = (
        empirical_variogram(sites, SQUARE, edges=[0, 1.5], azimuth=azimuth, tolerance=10)
        for azimuth in azimuths
    )
    return np.concatenate([ev.semivariance for ev in found])


def semivariances(coords: Array, values: Array, edges: Array) -> Array:
    ev = empirical_variogram(coords, values, edges=edges)
    result = np.full(len(edges) - 1, np.nan)
    result[np.searchsorted(edges, ev.centers) - 1] = ev.semivariance
    return result


def with_classes(inside: Callable[[Array, float, float], Any]) -> Callable[..., Array]:
    """The estimator with another rule for the ends of a class, on pairs of distinct rows."""

    def estimator(coords: Array, values: Array, edges: Array) -> Array:
        i, j = np.triu_indices(len(values), 1)
        h, halves = distances(coords, coords)[i, j], (values[i] - values[j]) ** 2 / 2
        return np.array([halves[inside(h, *ends)].mean() for ends in zip(edges, edges[1:])])

    return estimator


def surveys() -> dict[str, tuple[Any, ...]]:
    rng = np.random.default_rng(5)
    scattered, values = rng.uniform(0, 10, (30, 2)), rng.normal(20, 3, 30)
    grid = Grid(range(5), range(4)).points
    repeated = np.vstack([scattered[:27], scattered[:3]])
    return {
        "scattered sites": (scattered, values, np.array([0.0, 2, 4, 6])),
        "unequal classes that start above 0": (scattered, values, np.array([1, 2.5, 3, 8])),
        "a grid, whose distances fall on the edges": (grid, values[:20], np.arange(4.0)),
        "samples that share a site": (repeated, values, np.array([0.0, 2, 5])),
        "an empty class": (grid, values[:20], np.array([0, 0.5, 1.2, 2.5])),
    }


def covariances(z: Array, k: int) -> tuple[float, float]:
    found = empirical_covariance(np.arange(len(z)), z, edges=[k - 0.5, k + 0.5])
    return found.variance, float(found.covariance[0])


def through_covariance(z: Array, k: int, divisor: int | None = None) -> float:
    """C(0) - C(k); ``divisor`` replaces the number of pairs."""
    variance, covariance = covariances(z, k)
    return variance - covariance * (len(z) - k) / (divisor or len(z) - k)


@functools.cache
def ozone_study() -> dict[str, Any]:
    ozone = datasets.midwest_ozone("1987-06-18")
    cloud = variogram_cloud(ozone.coords, ozone.values, max_lag=30)
    suspect = np.bincount(cloud.pairs[np.argsort(cloud.semivariance)[-10:]].ravel()).argmax()
    rows = np.arange(len(ozone))

    def both(estimator: Literal["matheron", "cressie"]) -> Array:
        found = (
            empirical_variogram(
                ozone.coords[k], ozone.values[k], edges=[0, 30], estimator=estimator
            )
            for k in (rows, np.delete(rows, suspect))
        )
        return np.concatenate([ev.semivariance for ev in found])

    return {"suspect": suspect, "matheron": both("matheron"), "robust": both("cressie")}


NO_HALF = "These are mean squared differences: the half is missing."

EXERCISES: dict[str, Exercise] = {
    "05.1": Value(
        transect,
        atol=0.01,
        mistakes={
            NO_HALF: lambda: {"gamma": 2 * transect()["gamma"]},
            "You closed the gap: pair the stakes by position, not by rank.": lambda: {
                "gamma": transect(list(range(5)))["gamma"]
            },
            "Count each pair once, not in both orders.": lambda: {
                "counts": 2 * transect()["counts"]
            },
        },
        hints=[
            "For each lag, list the pairs of positions at which both depths are known.",
            "Add up the squared differences, and divide by twice the number of pairs.",
        ],
    ),
    "05.2": Value(
        lambda: directions(0, 45, 90),
        atol=0.01,
        mistakes={
            NO_HALF: lambda: 2 * directions(0, 45, 90),
            "Azimuth 0° points north, not east.": lambda: directions(90, 45, 0),
            "That is the other diagonal: 45° points north-east.": lambda: directions(0, 135, 90),
        },
        hints=[
            "Azimuth 0° pairs each value with the one above it in the table.",
            "There are six pairs along the columns, six along the rows, and four on a diagonal.",
        ],
    ),
    "05.3": Written(
        hints=[
            "Subtracting the average from every value changes no difference.",
            "Sum over all i and all j, expand the square, and see which term vanishes.",
            "For part 2, take the expectation of each half squared difference.",
        ]
    ),
    "05.4": Function(
        semivariances,
        cases=surveys,
        mistakes={
            NO_HALF: lambda *data: 2 * semivariances(*data),
            "Your values are half what they should be: was the half applied twice?": lambda *data: (
                semivariances(*data) / 2
            ),
            "Your classes are [low, high): they should be (low, high].": with_classes(
                lambda h, low, high: (low <= h) & (h < high)
            ),
            "A distance on an edge falls in two of your classes.": with_classes(
                lambda h, low, high: (low <= h) & (h <= high)
            ),
            "An empty class should give NaN: 0 would claim identical values.": lambda *data: (
                np.nan_to_num(semivariances(*data))
            ),
        },
        hints=[
            "Build two n × n matrices: the distances, and the squared differences.",
            "Start from np.full(len(edges) - 1, np.nan), and loop over the classes.",
            "Select with (low < h) & (h <= high), and average only if something is selected.",
        ],
    ),
    "05.5": Function(
        through_covariance,
        cases=lambda: {
            "six values and lag 1": (np.array([2.0, 4, 3, 7, 9, 8]), 1),
            "a wave and lag 4": (10 + np.sin(np.arange(40) / 3), 4),
        },
        mistakes={
            "The covariance is mended. Now derive γ from C again: is there a half?": lambda z, k: (
                through_covariance(z, k) / 2
            ),
            "The half is mended, but the covariance still grows with the number of pairs.": (
                lambda z, k: through_covariance(z, k, 1)
            ),
            "Both mistakes are still there.": lambda z, k: through_covariance(z, k, 1) / 2,
            "Divide by the number of pairs, which is less than the number of values.": (
                lambda z, k: through_covariance(z, k, len(z))
            ),
            "C(0) is the covariance at lag 0, so it divides by n, not by n - 1.": (
                lambda z, k: z.var(ddof=1) - covariances(z, k)[1]
            ),
        },
        hints=[
            "What would happen to `covariance` if the series were ten times longer?",
            "At a long lag the covariance is 0. What should the variogram be there?",
        ],
    ),
    "05.6": MultipleChoice(
        "bd",
        wrong={
            "a": "The more continuous direction is the one with the lower curve.",
            "c": "Removing a real trend lowers a variogram, even with perfect measurements.",
            "e": "With no structure left, the curves of the residuals would be flat.",
        },
        hints=[
            "On the map, which of 45° and 135° runs along the river?",
            "Compare the gap between the curves, and their last dots, in the two panels.",
        ],
    ),
    "05.7": Value(
        ozone_study,
        atol=0.06,
        rtol=0,
        mistakes={
            "Give the semivariance with the suspect first, then without.": lambda: {
                "matheron": ozone_study()["matheron"][::-1]
            },
            "Rows are numbered from 0, as in `.pairs`.": lambda: {
                "suspect": ozone_study()["suspect"] + 1
            },
            "`robust` repeats Matheron's values: pass estimator='cressie'.": lambda: {
                "robust": ozone_study()["matheron"]
            },
        },
        hints=[
            "np.argsort(cloud.semivariance)[-10:] gives the positions of the ten highest pairs.",
            "np.bincount counts how often each row number occurs in a flat array.",
            "Use edges=[0, 30], and np.delete(..., suspect, axis=0) on coordinates and values.",
        ],
    ),
}

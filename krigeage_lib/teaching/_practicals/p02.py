"""Checks and hints for practical 02, on deterministic interpolators."""

import functools

import numpy as np
from scipy.spatial.distance import cdist

from ... import datasets
from ..._maths.deterministic import (
    InverseDistance,
    NearestNeighbor,
    ThinPlateSpline,
    Triangulation,
)
from ..._maths.deterministic.linear import LinearInterpolator
from ..._maths.inputs.arrays import Array
from . import Exercise, Function, MultipleChoice, Value, Written

GAUGES, RAIN = np.array([[3.0, 0], [0, 4], [-4, -3]]), np.array([10.0, 20, 40])
COOLING = 0.0065  # °C per metre


def at_origin(method: LinearInterpolator) -> dict[str, Array]:
    weights = method.fit(GAUGES, RAIN).weights([[0, 0]])[0]
    return {"weights": weights, "estimate": weights @ RAIN}


def idw(coords: Array, values: Array, targets: Array, power: float) -> Array:
    return InverseDistance(power=power).fit(coords, values).predict(targets)


def idw_undefined_on_sites(coords: Array, values: Array, targets: Array, power: float) -> Array:
    return np.where(cdist(targets, coords).all(axis=1), idw(coords, values, targets, power), np.nan)


def local_idw(coords: Array, values: Array, target: Array, power: float, k: int) -> float:
    method = InverseDistance(power=power, max_points=k)
    return float(method.fit(coords, values).predict([target])[0])


def normalized_too_soon(coords: Array, values: Array, target: Array, power: float, k: int) -> float:
    weights = InverseDistance(power=power).fit(coords, values).weights([target])[0]
    kept = np.argsort(-weights)[:k]
    return float(weights[kept] @ values[kept])


@functools.cache
def survey() -> tuple[Array, Array, Array]:
    """Simulated sites, values and targets."""
    rng = np.random.default_rng(2)
    return rng.uniform(0, 50, (9, 2)), rng.uniform(5, 30, 9), rng.uniform(0, 50, (4, 2))


def held_out_rmse(method: LinearInterpolator, cooling: float = 0) -> float:
    stations = datasets.france_temperature()
    coords, z = stations.coords, stations.values + cooling * stations.table["altitude"].to_numpy()
    test = np.arange(len(z)) % 3 == 2
    errors = z[test] - method.fit(coords[~test], z[~test]).predict(coords[test])
    return float(np.sqrt(np.mean(errors**2)))


EXERCISES: dict[str, Exercise] = {
    "02.1": Value(
        lambda: at_origin(InverseDistance(power=2)),
        rtol=5e-3,
        atol=1e-3,
        mistakes={
            "The distances are not squared.": lambda: {
                "weights": at_origin(InverseDistance(power=1))["weights"]
            },
            "Your weights do not sum to 1.": lambda: {"weights": 1 / np.sum(GAUGES**2, axis=1)},
            "That is the plain mean: use your weights.": lambda: {"estimate": RAIN.mean()},
        },
        hints=[
            "Find the three squared distances: no square root is needed.",
            "Take their inverses, then divide each by the sum of the three.",
        ],
    ),
    "02.2": Value(
        lambda: at_origin(Triangulation()),
        rtol=5e-3,
        atol=1e-3,
        mistakes={
            "Equal weights give the triangle's centre of gravity, which is not the origin.": (
                lambda: {"weights": np.full(3, 1 / 3)}
            ),
            "Those are inverse distance weights: they do not balance at the origin.": lambda: {
                "weights": at_origin(InverseDistance(power=1))["weights"]
            },
        },
        hints=[
            "Write one equation for x and one for y. Each involves only two of the weights.",
            "Express the weights of A and B in terms of that of C, then make the three sum to 1.",
        ],
    ),
    "02.3": Function(
        idw,
        cases=lambda: {
            "nine sites, four targets and power 2": (*survey(), 2.0),
            "power 0.5": (*survey(), 0.5),
            "a single target": (*survey()[:2], survey()[2][:1], 3.0),
            "two of the targets on sites": (
                *survey()[:2],
                np.vstack([survey()[0][[5, 2]], survey()[2]]),
                2.0,
            ),
        },
        mistakes={
            "A target on a site divides by zero: give it that site's value.": (
                idw_undefined_on_sites
            ),
            "The power is always 2: use the argument.": lambda x, z, t, p: idw(x, z, t, 2),
            "The power is applied to squared distances.": lambda x, z, t, p: idw(x, z, t, 2 * p),
        },
        hints=[
            "`cdist(targets, coords)` has one row for each target. Each row needs its own sum.",
            "`(h == 0).any(axis=1)` marks the targets that are on a site.",
            "In those rows, the raw weights should be 1 where h is 0, and 0 elsewhere.",
        ],
    ),
    "02.4": Function(
        local_idw,
        cases=lambda: {
            "three neighbours and power 2": (*survey()[:2], survey()[2][0], 2.0, 3),
            "five neighbours and power 1": (*survey()[:2], survey()[2][1], 1.0, 5),
            "one neighbour": (*survey()[:2], survey()[2][2], 2.0, 1),
        },
        mistakes={
            "The weights that you keep do not sum to 1.": normalized_too_soon,
            "All the data are used, whatever k.": lambda x, z, t, p, k: local_idw(
                x, z, t, p, len(z)
            ),
        },
        hints=[
            "What should the estimate be if every station reads 20 °C?",
            "Print the sum of the weights that are really used.",
        ],
    ),
    "02.5": MultipleChoice(
        "ad",
        wrong={
            "b": "That bound needs weights that are never negative.",
            "c": "At 5 km, count the curves that are not at zero.",
        },
        hints=[
            "Read the five curves above one site, then above 5 km.",
            "Raising a datum by 1 changes the estimate by that datum's weight.",
        ],
    ),
    "02.6": Written(
        hints=[
            "The weights sum to 1, so z_1 is the weighted sum of n copies of itself.",
            "Keep only the term of site 1 in the denominator of a weight: that can only raise it.",
            "By the triangle inequality, every other site is at least D - h_1 from the target.",
        ]
    ),
    "02.7": Value(
        lambda: {
            "nearest": held_out_rmse(NearestNeighbor()),
            "idw": held_out_rmse(InverseDistance(power=3)),
            "spline": held_out_rmse(ThinPlateSpline()),
            "sea_level": held_out_rmse(InverseDistance(power=3), COOLING),
        },
        atol=0.006,
        mistakes={
            "No error at all: the test stations were among those fitted.": lambda: {"nearest": 0},
            "That is the mean squared error: take its root.": lambda: {
                "nearest": held_out_rmse(NearestNeighbor()) ** 2
            },
            "Check the sign: a station would be warmer at sea level.": lambda: {
                "sea_level": held_out_rmse(InverseDistance(power=3), -COOLING)
            },
            "The altitudes are in metres, and the rate is per kilometre.": lambda: {
                "sea_level": held_out_rmse(InverseDistance(power=3), 1000 * COOLING)
            },
        },
        hints=[
            "Fit on `coords[train]` and `values[train]`, and predict at `coords[test]`.",
            "At sea level, the temperature is `values + 6.5 * altitude / 1000`.",
            "Subtract the test stations' own corrections from the estimates before scoring.",
        ],
    ),
}

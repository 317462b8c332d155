"""Checks and hints for practical 07, on simple kriging."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.distance import distances
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import SimpleKriging
from ..._maths.models import Exponential, Nugget, Spherical, VariogramModel
from . import Exercise, Function, MultipleChoice, Value, Written

WELLS, DEPTHS = np.array([[1.0, 0], [-2, 0], [0, 6]]), np.array([26.0, 14, 35])
WELL_MODEL = Nugget(2) + Spherical(partial_sill=8, scale=4)
ZINC_MODEL = Nugget(0.05) + Spherical(partial_sill=0.59, scale=0.9)
TARGET = np.zeros((1, 2))


def wells(model: VariogramModel = WELL_MODEL, mean: float = 20) -> dict[str, Any]:
    system = SimpleKriging(model, mean=mean).fit(WELLS, DEPTHS).explain(TARGET)
    return {"weights": system.weights, "estimate": system.estimate, "variance": system.variance}


def well_covariances() -> Array:
    return WELL_MODEL.covariance(distances(WELLS, TARGET)[:, 0])


def krige(
    coords: Array, values: Array, targets: Array, covariance: Any, mean: float
) -> tuple[Array, Array]:
    """The library's answer. In every case below, `covariance` is a method of a model."""
    kriging = SimpleKriging(covariance.__self__, mean=mean).fit(coords, values)
    estimates, variances = kriging.predict(targets, return_variance=True)
    return estimates, variances


def kriging_cases() -> dict[str, tuple[Any, ...]]:
    rng = np.random.default_rng(7)
    coords, values, targets = rng.uniform(0, 9, (6, 2)), rng.normal(12, 2, 6), rng.random((4, 2))
    smooth = Exponential(partial_sill=3, scale=4).covariance
    rough = (Nugget(1.5) + Spherical(partial_sill=4, scale=7)).covariance
    return {
        "six data and four targets": (coords, values, 9 * targets, smooth, 11.0),
        "a nugget, and as many targets as data": (coords[:4], values[:4], 9 * targets, rough, 14.0),
        "targets on the data": (coords, values, coords[:2], rough, 11.0),
        "one target, far from the data": (coords, values, TARGET + 60, rough, -3.0),
    }


def uncentered(x: Array, z: Array, t: Array, c: Any, m: float) -> tuple[Array, Array]:
    return krige(x, z, t, c, 0)


def mean_not_restored(x: Array, z: Array, t: Array, c: Any, m: float) -> tuple[Array, Array]:
    return krige(x, z - m, t, c, 0)


def other_variances(change: Callable[[Array, Any], Array]) -> Callable[..., tuple[Array, Array]]:
    """Right estimates, with variances changed by a function of them and of the sill."""

    def mistaken(x: Array, z: Array, t: Array, c: Any, m: float) -> tuple[Array, Array]:
        estimates, variances = krige(x, z, t, c, m)
        return estimates, change(variances, c(0.0))

    return mistaken


def precision(coords: Array, target: Array, variogram: VariogramModel, sill: float) -> float:
    kriging = SimpleKriging(variogram, mean=0).fit(coords, np.arange(len(coords)))
    return kriging.explain(target).variance


def explained(coords: Array, target: Array, variogram: Any, sill: float, factor: int) -> float:
    """What the data explain, if the covariance is taken as sill - factor × variogram."""
    c0 = sill - factor * variogram(distances(coords, target[None])[:, 0])
    return float(c0 @ np.linalg.solve(sill - factor * variogram(distances(coords, coords)), c0))


@functools.cache
def soil() -> tuple[Array, Array, Any]:
    """The Meuse sites, the logarithm of their zinc, and which of them are known."""
    meuse = datasets.meuse()
    return meuse.coords, np.log(meuse.values), np.arange(len(meuse)) % 5 == 0


def predict_hidden(mean: float) -> tuple[Array, Array]:
    coords, values, known = soil()
    return krige(coords[known], values[known], coords[~known], ZINC_MODEL.covariance, mean)


@functools.cache
def wrong_mean() -> dict[str, float]:
    _, values, known = soil()
    right, wrong = (values[~known] - predict_hidden(mean)[0] for mean in (5.9, 0))
    return {
        "rmse_right": float(np.sqrt(np.mean(right**2))),
        "rmse_wrong": float(np.sqrt(np.mean(wrong**2))),
        "mean_weight": float(np.mean(wrong - right) / 5.9),
    }


@functools.cache
def next_sample() -> dict[str, float]:
    coords, values, known = soil()
    cells, scores = datasets.meuse_grid().points, {}
    for row in np.flatnonzero(~known):
        rows = np.append(np.flatnonzero(known), row)
        variances = krige(coords[rows], values[rows], cells, ZINC_MODEL.covariance, 5.9)[1]
        scores[int(row)] = float(variances.mean())
    best = min(scores, key=scores.__getitem__)
    return {"best_row": best, "best_score": scores[best]}


def least_known_row() -> int:
    return int(np.flatnonzero(~soil()[2])[predict_hidden(5.9)[1].argmax()])


EXERCISES: dict[str, Exercise] = {
    "07.1": Value(
        wells,
        atol=0.012,
        mistakes={
            "The diagonal of C is the whole sill: you left the nugget out.": lambda: {
                "weights": wells(Spherical(partial_sill=8, scale=4))["weights"]
            },
            "Each weight is a plain correlation: you forgot that A and B are correlated.": lambda: {
                "weights": well_covariances() / WELL_MODEL.sill
            },
            "Your weights sum to 1, which simple kriging does not ask.": lambda: {
                "weights": wells()["weights"] / wells()["weights"].sum()
            },
            "The weights apply to departures from the mean, not to raw depths.": lambda: {
                "estimate": wells(mean=0)["estimate"]
            },
            "That is the variance that the data explain, not what is left.": lambda: {
                "variance": WELL_MODEL.sill - wells()["variance"]
            },
        },
        hints=[
            "You need C(0), C(1), C(2) and C(3). What is the covariance beyond the range?",
            "Well C is correlated with nothing else, so its equation can be solved alone.",
            "Two equations remain: C(0) λA + C(3) λB = C(1) and C(3) λA + C(0) λB = C(2).",
        ],
    ),
    "07.2": Written(
        hints=[
            "The system has only one solution, so it is enough to guess it and check each row.",
            "Try the weight exp(-(x₁ - x₀)/a) on the first datum, and 0 on the others.",
            "The distance from x₀ to xᵢ is (x₁ - x₀) + (xᵢ - x₁), and exp turns sums to products.",
        ]
    ),
    "07.3": Function(
        krige,
        cases=kriging_cases,
        mistakes={
            "The mean is not used: krige the departures from it.": uncentered,
            "You subtracted the mean, but did not add it back.": mean_not_restored,
            "Use the mean that is given, not the average of the values.": lambda x, z, t, c, m: (
                krige(x, z, t, c, z.mean())
            ),
            "Your variances are what the data explain, not what is left.": other_variances(
                lambda variances, sill: sill - variances
            ),
            "Your variances assume a sill of 1: ask `covariance` for C(0).": other_variances(
                lambda variances, sill: variances - sill + 1
            ),
            "Return variances, not standard deviations.": other_variances(
                lambda variances, _: np.sqrt(variances)
            ),
        },
        atol=1e-6,
        hints=[
            "C has shape (n, n). Give c0 the shape (n, m): one column for each target.",
            "np.linalg.solve(C, c0) then returns one column of weights for each target.",
            "For the variances, multiply weights and c0 entry by entry, and sum along axis 0.",
        ],
    ),
    "07.4": Function(
        precision,
        cases=lambda: {
            "three wells": (WELLS, TARGET[0], WELL_MODEL, 10.0),
            "a target on a well": (WELLS, WELLS[1], WELL_MODEL, 10.0),
            "an exponential model": (WELLS, np.ones(2), Exponential(partial_sill=3, scale=9), 3.0),
        },
        mistakes={
            "Both mistakes are still there. What should the result be on a datum?": (
                functools.partial(explained, factor=2)
            ),
            "The covariance is mended, but this is still what the data explain.": (
                functools.partial(explained, factor=1)
            ),
            "The last line is mended. Now, what is the covariance far beyond the range?": (
                lambda x, t, g, sill: sill - explained(x, t, g, sill, 2)
            ),
        },
        hints=[
            "Try a target on a datum, then one very far away. You know both answers.",
            "The variogram is already half the variance of an increment.",
        ],
    ),
    "07.5": MultipleChoice(
        "bce",
        wrong={
            "a": "The readings appear nowhere in the variance: look at where the samples are.",
            "d": "The mean enters the estimate only. The variance takes it on trust.",
        },
        hints=[
            "List what the formula of the variance contains, and what it does not.",
            "For (e): the nugget is a part of Z₀ that is correlated with no other place.",
        ],
    ),
    "07.6": Value(
        wrong_mean,
        atol=0.006,
        mistakes={
            "That is the mean squared error: take its root.": lambda: {
                "rmse_right": wrong_mean()["rmse_right"] ** 2
            },
            "That is the weight of the data; the mean gets the rest.": lambda: {
                "mean_weight": 1 - wrong_mean()["mean_weight"]
            },
        },
        hints=[
            "Krige from coords[known] to coords[~known], and compare with log_zinc[~known].",
            "What is the estimate if every value is 0 and the mean is 1?",
        ],
    ),
    "07.7": Value(
        next_sample,
        rtol=0,
        atol=0.0006,
        mistakes={
            "That site has the largest variance, but another one helps more cells.": lambda: {
                "best_row": least_known_row()
            },
            "Give the row in `coords`, not the position among the candidates.": lambda: {
                "best_row": np.sum(~soil()[2][: int(next_sample()["best_row"])])
            },
        },
        hints=[
            "Loop over np.flatnonzero(~known). Any values will do, even zeros.",
            "Add one row to the known sites, krige `cells`, and store the mean of the variances.",
        ],
    ),
}

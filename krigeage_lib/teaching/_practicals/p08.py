"""Checks and hints for practical 08, on ordinary kriging."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import OrdinaryKriging, SimpleKriging
from ..._maths.models import Exponential, Nugget, Power, Spherical, VariogramModel
from . import Exercise, Function, Value, Written

GAUGES, RAIN = np.array([[4.0, 1], [4, -1], [-4, 0]]), np.array([10.0, 14, 20])
GAUGE_MODEL = Nugget(1) + Exponential(partial_sill=4, practical_range=12)
ROUGH = Nugget(1.5) + Spherical(partial_sill=4, scale=7)

#: What goes wrong while each mistake of exercise 08.4 is still there.
SYMPTOMS = {
    "corner": "The weights do not sum to 1: read the last row of the matrix.",
    "constant": "The estimate contains a constant, which ordinary kriging does not have.",
    "sign": "The multiplier enters the variance with the wrong sign.",
}


def gauges(model: VariogramModel = GAUGE_MODEL) -> dict[str, Any]:
    s = OrdinaryKriging(model).fit(GAUGES, RAIN).explain([0, 0], form="variogram")
    answer = {"weights": s.weights, "mu_gamma": s.multipliers[0]}
    return answer | {"estimate": s.estimate, "variance": s.variance}


def krige(coords: Array, values: Array, targets: Array, model: Any) -> tuple[Array, Array]:
    kriging = OrdinaryKriging(model).fit(coords, values)
    estimates, variances = kriging.predict(targets, return_variance=True)
    return estimates, variances


def kriging_cases() -> dict[str, tuple[Any, ...]]:
    rng = np.random.default_rng(8)
    coords, values = rng.uniform(0, 9, (6, 2)), rng.normal(12, 2, 6)
    targets = rng.uniform(0, 9, (4, 2))
    return {
        "six data and four targets": (coords, values, targets, GAUGE_MODEL),
        "as many targets as data": (coords[:4], values[:4], targets, ROUGH),
        "targets on the data": (coords, values, coords[:2], ROUGH),
        "one target and no sill": (coords, values, targets[:1] + 9, Power(slope=2, exponent=1.5)),
    }


def slip(
    *, corner: float = 0, multiplier: float = 1, nugget_on_diagonal: bool = False
) -> Callable[..., tuple[Array, Array]]:
    """The library's system in variogram form, spoiled in one way."""

    def mistaken(coords: Array, values: Array, targets: Array, model: Any) -> tuple[Array, Array]:
        kriging, results = OrdinaryKriging(model).fit(coords, values), []
        for target in targets:
            s = kriging.explain(target, form="variogram")
            diagonal = np.append(np.full(len(values), model.nugget * nugget_on_diagonal), corner)
            solution = np.linalg.solve(s.matrix + np.diag(diagonal), s.rhs)
            weights, mu = solution[:-1], solution[-1]
            results.append((weights @ values, weights @ s.rhs[:-1] + multiplier * mu))
        estimates, variances = np.array(results).T
        return estimates, variances

    return mistaken


def deviations(coords: Array, values: Array, targets: Array, model: Any) -> tuple[Array, Array]:
    estimates, variances = krige(coords, values, targets, model)
    return estimates, np.sqrt(variances)


def colleague(
    coords: Array, values: Array, target: Array, model: Any, left: tuple[str, ...] = ()
) -> tuple[float, float]:
    """The function of exercise 08.4, with some of its mistakes left in."""
    s = OrdinaryKriging(model).fit(coords, values).explain(target)
    diagonal = np.append(np.zeros(len(values)), "corner" in left)
    solution = np.linalg.solve(s.matrix + np.diag(diagonal), s.rhs)
    weights, mu = solution[:-1], solution[-1]
    estimate = weights @ values + values.mean() * ("constant" in left)
    return estimate, model.sill - weights @ s.rhs[:-1] + (mu if "sign" in left else -mu)


def cluster() -> dict[str, Any]:
    """The library's answer, with a model that has the covariances of exercise 08.5."""
    model = Nugget(2.75) + Spherical(partial_sill=8.25, scale=1)
    kriging = OrdinaryKriging(model).fit([0, 1e-6, 2e-6, 5], [30, 34, 32, 10])
    mean = kriging.explain_mean()
    answer = {"mean_weights": mean.weights, "kriged_mean": mean.estimate}
    return answer | {"mean_variance": mean.variance, "far_variance": kriging.explain(9).variance}


def transect() -> dict[str, float]:
    model, sites = Spherical(partial_sill=4, scale=8), [0, 1, 3]
    mean = OrdinaryKriging(model).fit(sites, sites).explain_mean()
    weights = SimpleKriging(model, mean=0).fit(sites, sites).explain(6).weights
    return {"variance_of_mean": mean.variance, "weight_of_mean": 1 - weights.sum()}


@functools.cache
def ajaccio(*, degrees: bool = False, with_corsica: bool = False) -> dict[str, float]:
    stations, model = datasets.france_temperature(), Exponential(partial_sill=4.8, scale=110)
    lonlat = stations.table[["longitude", "latitude"]].to_numpy()
    coords = lonlat if degrees else stations.coords
    row = int(np.flatnonzero(stations.table["name"] == "AJACCIO")[0])
    used = with_corsica | (lonlat[:, 0] < 8.4) | (lonlat[:, 1] > 43.2)
    data = coords[used], stations.values[used]
    s = OrdinaryKriging(model).fit(*data).explain(coords[row])
    simple = SimpleKriging(model, mean=0).fit(*data).explain(coords[row])
    return {"prediction": s.estimate, "sd": s.variance**0.5, "S": 1 - simple.weights.sum()}


EXERCISES: dict[str, Exercise] = {
    "08.1": Value(
        gauges,
        atol=0.012,
        mistakes={
            "12 km is the practical range, not the scale.": lambda: gauges(
                Nugget(1) + Exponential(partial_sill=4, scale=12)
            ),
            "The nugget has cancelled: γ(0) is 0, and γ(h) includes it for h > 0.": lambda: {
                "weights": gauges(Exponential(partial_sill=4, practical_range=12))["weights"]
            },
            "That is the multiplier of the covariance form: mind its sign.": lambda: {
                "mu_gamma": -gauges()["mu_gamma"]
            },
            "Your variance lacks the multiplier.": lambda: {
                "variance": gauges()["variance"] - gauges()["mu_gamma"]
            },
            "In the variogram form the multiplier is added to the variance.": lambda: {
                "variance": gauges()["variance"] - 2 * gauges()["mu_gamma"]
            },
        },
        hints=[
            "The scale is a third of the practical range. You need γ at 2, 4, √17 and √65 km.",
            "By symmetry the weights are (w, w, 1 - 2w): two unknowns are left, w and μ.",
            "Write the rows of A and of C, and subtract one from the other to remove μ.",
        ],
    ),
    "08.2": Written(
        hints=[
            "Guess the weights 1 - t/L and t/L on the two neighbours, and check every row.",
            "For a datum at xᵢ ≤ 0, the distances to 0, t and L are -xᵢ, t - xᵢ and L - xᵢ.",
            "Every row holds with a multiplier of 0. Then use the formula of the variance.",
        ]
    ),
    "08.3": Function(
        krige,
        cases=kriging_cases,
        mistakes={
            "The corner of the matrix must be 0, or the weights do not sum to 1.": slip(corner=1),
            "Your variances lack the multiplier.": slip(multiplier=0),
            "In the variogram form the multiplier is added, not subtracted.": slip(multiplier=-1),
            "The diagonal of Γ is 0, even with a nugget.": slip(nugget_on_diagonal=True),
            "Return variances, not standard deviations.": deviations,
        },
        atol=1e-6,
        hints=[
            "Start from np.ones((n + 1, n + 1)); fill the top left block, then the corner.",
            "The right-hand side has shape (n + 1, m): a column for each target, ending in 1.",
            "In the solution, the first n rows are the weights and the last holds the multipliers.",
        ],
    ),
    "08.4": Function(
        colleague,
        cases=lambda: {
            "three gauges": (GAUGES, RAIN, np.array([1.0, 2]), GAUGE_MODEL),
            "a target on a gauge": (GAUGES, RAIN, GAUGES[0], ROUGH),
            "a target out of range": (GAUGES, RAIN, np.array([50.0, 0]), ROUGH),
        },
        mistakes={
            " ".join(SYMPTOMS[name] for name in left): functools.partial(colleague, left=left)
            for count in (1, 2, 3)
            for left in itertools.combinations(SYMPTOMS, count)
        },
        hints=[
            "Try a target on a datum; then values that are all equal; then a far target.",
            "Print the matrix, and the sum of the weights.",
            "Far from the data, should the variance be above the sill or below it?",
        ],
    ),
    "08.5": Value(
        cluster,
        atol=0.012,
        mistakes={
            "That is the plain average, which counts the village three times.": lambda: {
                "kriged_mean": 26.5
            },
            "The three gauges are not perfect copies: they count for more than one.": lambda: {
                "kriged_mean": 21
            },
            "σ²/n holds for uncorrelated data only.": lambda: {"mean_variance": 11 / 4},
            "That is the far variance of simple kriging, which knows the mean.": lambda: {
                "far_variance": 11
            },
        },
        hints=[
            "Solve C u = 1. By symmetry u = (v, v, v, w), and each row has only one unknown.",
            "The weights are u divided by its sum; the variance is 1 over that sum.",
            "Out of range, S = 1 and the simple kriging variance is the sill.",
        ],
    ),
    "08.6": Value(
        transect,
        rtol=0.08,
        atol=0.02,
        mistakes={
            "That is the height of the upper plateau. What does it add to the other?": lambda: {
                "variance_of_mean": 4 + transect()["variance_of_mean"]
            },
            "That is S²: take its root.": lambda: {
                "weight_of_mean": transect()["weight_of_mean"] ** 2
            },
        },
        hints=[
            "The gap between the curves is S² times the variance of the kriged mean.",
            "What is S out of range of all the data? Start there.",
        ],
    ),
    "08.7": Value(
        ajaccio,
        rtol=0,
        atol=0.011,
        mistakes={
            "The model is in kilometres, and your coordinates are in degrees.": lambda: {
                "sd": ajaccio(degrees=True)["sd"]
            },
            "Ajaccio is still among your data: keep the mainland only.": lambda: {
                "prediction": ajaccio(with_corsica=True)["prediction"]
            },
            "That is the variance: take its root.": lambda: {"sd": ajaccio()["sd"] ** 2},
            "S comes from the simple kriging weights; the ordinary ones sum to 1.": lambda: {
                "S": 0
            },
        },
        hints=[
            "Use stations.coords[mainland] and stations.values[mainland] as the data.",
            "kl.SimpleKriging(model, mean=0).fit(...).explain(target).weights gives you S.",
        ],
    ),
}

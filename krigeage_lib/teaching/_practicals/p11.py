"""Checks and hints for practical 11, on neighbourhoods and blocks."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.inputs.arrays import Array, Indices
from ..._maths.kriging import Block, OrdinaryKriging
from ..._maths.models import Anisotropy, Exponential, Nugget, Power, Spherical
from ..._maths.neighborhood import Neighborhood
from . import Exercise, Function, MultipleChoice, Value, Written

WELLS = np.array([[1.0, 1], [2, 1], [1, 3], [4, 1], [-3, 2], [-1, -4], [6, -1], [-7, -1]])


def chosen(**rules: Any) -> Indices:
    return np.sort(Neighborhood(**rules).select(WELLS, [0, 0])) + 1


def searches() -> dict[str, Indices]:
    return {
        "nearest": chosen(max_points=4),
        "quadrants": chosen(sectors=4, max_per_sector=1),
        "ellipse": chosen(max_points=4, anisotropy=Anisotropy(azimuth=90, ratio=0.25)),
    }


def stretch(nugget: float = 1) -> dict[str, Any]:
    model, block = Nugget(nugget) + Power(slope=1), Block(size=3, points=300)
    s = OrdinaryKriging(model).fit([0, 6], [2, 9]).explain(1.5, block=block)
    answer = {"gamma_bb": block.mean_variogram(model), "weights": s.weights}
    return answer | {"estimate": s.estimate, "variance": s.variance}


def krige_square(
    coords: Array, values: Array, center: Array, side: float, points: int, model: Any
) -> tuple[float, float]:
    block = Block(size=(side, side), points=points)
    s = OrdinaryKriging(model).fit(coords, values).explain(center, block=block)
    return s.estimate, s.variance


def square_cases() -> dict[str, tuple[Any, ...]]:
    rng = np.random.default_rng(11)
    data, center = (rng.uniform(0, 10, (7, 2)), rng.normal(20, 3, 7)), np.array([4.0, 6])
    return {
        "no nugget": (*data, center, 3.0, 5, Spherical(partial_sill=9, scale=8)),
        "a nugget": (*data, center + 2, 2.0, 3, Nugget(3) + Exponential(partial_sill=6, scale=4)),
        "no sill": (*data, center - 5, 6.0, 4, Nugget(1) + Power(slope=2, exponent=1.5)),
    }


def with_extra(term: Callable[[Block, Any], float]) -> Callable[..., tuple[float, float]]:
    """The right estimate, with something added to its variance."""

    def mistaken(*case: Any) -> tuple[float, float]:
        (estimate, variance), (side, points, model) = krige_square(*case), case[3:]
        return estimate, variance + term(Block(size=(side, side), points=points), model)

    return mistaken


def edge_to_edge(*case: Any) -> tuple[float, float]:
    coords, values, center, side, points, model = case
    return krige_square(coords, values, center, side * points / (points - 1), points, model)


@functools.cache
def bourges() -> dict[str, dict[str, float]]:
    """The right answer to exercise 11.7, and those of three other routes."""
    stations = datasets.france_temperature()
    center = stations.coords[stations.table["name"] == "BOURGES"][0]
    model, block = Exponential(partial_sill=4.8, scale=110), Block(size=(200, 200), points=20)
    kriging = OrdinaryKriging(model).fit(stations.coords, stations.values)
    s = kriging.explain(center, block=block)
    inside = (np.abs(stations.coords - center) <= 100).all(axis=1)
    variances = kriging.predict(center + block.offsets, return_variance=True)[1]
    right = {"regional_mean": s.estimate, "sd": s.variance**0.5}
    return {
        "right": right | {"spread": block.mean_variogram(model) ** 0.5},
        "stations": {"regional_mean": stations.values[inside].mean()},
        "center": {"regional_mean": kriging.explain(center).estimate},
        "points": {"sd": variances.mean() ** 0.5},
    }


EXERCISES: dict[str, Exercise] = {
    "11.1": Value(
        searches,
        mistakes={
            "Your ellipse points north. Azimuths turn clockwise from north.": lambda: {
                "ellipse": chosen(max_points=4, anisotropy=Anisotropy(azimuth=0, ratio=0.25))
            },
            "The ellipse changes the distances: stretch the north-south lags first.": lambda: {
                "ellipse": searches()["nearest"]
            },
            "Each quadrant may give one well only, however far it is.": lambda: {
                "quadrants": searches()["nearest"]
            },
        },
        hints=[
            "Compare squared distances: no root is needed. List the wells in increasing order.",
            "An azimuth of 90° is east. The squared search distance is x² + (y / 0.25)².",
        ],
    ),
    "11.2": Value(
        stretch,
        atol=0.012,
        mistakes={
            "Two points of the block are almost never the same: count the nugget.": lambda: {
                "gamma_bb": stretch(0)["gamma_bb"]
            },
            "The nugget has cancelled from your system: the diagonal of Γ is 0.": lambda: {
                "weights": stretch(0)["weights"]
            },
            "Your variance lacks the block's own mean variogram.": lambda: {
                "variance": stretch()["variance"] + stretch()["gamma_bb"]
            },
            "In the variogram form the multiplier is added to the variance.": lambda: {
                "variance": stretch()["variance"] - 2 * 0.5
            },
        },
        hints=[
            "Neither sample is inside the block, so its mean distance is that to the centre.",
            "Subtract one row of the system from the other, and use λ₁ + λ₂ = 1.",
        ],
    ),
    "11.3": Written(
        hints=[
            "For (a), integrate over the half of the square where t < s, and double.",
            "For (c), the block's error is the mean of the point errors.",
            "The square of a mean is at most the mean of the squares. Take expectations.",
        ]
    ),
    "11.4": Function(
        krige_square,
        cases=square_cases,
        mistakes={
            "Your variance lacks the block's own mean variogram.": with_extra(Block.mean_variogram),
            "A node paired with itself gives 0, so part of the nugget is missing.": with_extra(
                lambda block, model: model.nugget / block.points**2
            ),
            "Your nodes run from edge to edge: use the centres of the cells.": edge_to_edge,
        },
        hints=[
            "Along one side the nodes are at ((np.arange(points) + 0.5) / points - 0.5) * side.",
            "The right-hand side is model(cdist(coords, nodes)).mean(axis=1), followed by a 1.",
            "model(0) is 0. Put model.nugget on the diagonal of the node-to-node matrix.",
        ],
    ),
    "11.5": MultipleChoice(
        "ace",
        wrong={
            "b": "By statement (b), more nodes would lower the variance with no new sample.",
            "d": "Test statement (d) on a pure nugget: the weights must still sum to 1.",
        },
        hints=[
            "Are the errors at two neighbouring nodes independent?",
            "Think of a pure nugget, for which every datum is beyond the range.",
        ],
    ),
    "11.6": MultipleChoice(
        "d",
        wrong={
            "a": "A finer grid draws the same function, artefacts included.",
            "b": "Scaling the variogram changes no weight, so the map stays as it is.",
            "c": "Kriging is exact with any search, good or bad.",
        },
        hints=[
            "Which of these checks could come out in two different ways?",
            "A feature of the ground should not depend on a setting of the search.",
        ],
    ),
    "11.7": Value(
        lambda: bourges()["right"],
        rtol=0,
        atol=0.011,
        mistakes={
            "That is the plain average of the stations inside.": lambda: bourges()["stations"],
            "That is the value at the centre: pass block=.": lambda: bourges()["center"],
            "That comes from the mean point variance, not the block's.": lambda: bourges()[
                "points"
            ],
            "Those are variances: take their roots.": lambda: {"sd": bourges()["right"]["sd"] ** 2},
        },
        hints=[
            "kl.Block(size=(200, 200), points=20) describes the region; pass it to explain.",
            "The dispersion variance of points in a block is block.mean_variogram(model).",
        ],
    ),
}

"""Checks and hints for practical 15: folds, paired comparisons and spatial blocks, on ozone."""

import functools
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.deterministic import InverseDistance, NearestNeighbor
from ..._maths.fitting import fit_reml
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import OrdinaryKriging
from ..._maths.models import Exponential
from ..._maths.validation import KFold, SpatialBlocks, cross_validate
from . import Exercise, Function, MultipleChoice, Value, Written

DAY = "1987-06-19"
ROAD, OZONE = np.array([0.0, 10.0, 30.0, 70.0]), np.array([60.0, 80.0, 90.0, 50.0])


def on_the_road(power: float = 1, max_points: int = 2) -> Any:
    return cross_validate(InverseDistance(power=power, max_points=max_points), ROAD, OZONE)


def by_folds(method: Any, coords: Array, values: Array, fold: Array, *, swap: bool = False) -> Any:
    splits = [(np.flatnonzero(fold != j), np.flatnonzero(fold == j)) for j in np.unique(fold)]
    return cross_validate(method, coords, values, splits=[s[::-1] if swap else s for s in splits])


def fold_cases() -> dict[str, tuple[Any, ...]]:
    day = datasets.midwest_ozone(DAY)
    rows = np.arange(len(day))
    return {
        "IDW and five folds": (InverseDistance(power=2), day.coords, day.values, rows % 5),
        "three folds of unequal sizes": (NearestNeighbor(), day.coords, day.values, rows % 7 // 3),
    }


def gaps(*, degrees: bool = False, shift: int = 0) -> Array:
    day = datasets.midwest_ozone(DAY)
    coords = day.table[["longitude", "latitude"]].to_numpy() if degrees else day.coords

    def rmse(max_points: int, seed: int) -> float:
        method = InverseDistance(power=1, max_points=max_points)
        return cross_validate(method, coords, day.values, splits=KFold(k=5, seed=seed)).rmse

    return np.array([rmse(12, seed) - rmse(4, seed + shift) for seed in range(10)])


@functools.cache
def near_and_far(*, by_fold: bool = False) -> dict[str, list[float]]:
    day = datasets.midwest_ozone(DAY)
    model = fit_reml(day.coords, day.values, Exponential).model
    methods = (InverseDistance(power=1, max_points=4), OrdinaryKriging(model))
    scores = {}
    for name, splits in (("near", None), ("far", SpatialBlocks(size=150))):
        runs = [cross_validate(m, day.coords, day.values, splits=splits) for m in methods]
        scores[name] = [float(r.rmse_by_fold.mean()) if by_fold else r.rmse for r in runs]
    return scores


EXERCISES: dict[str, Exercise] = {
    "15.1": Value(
        lambda: {"estimates": on_the_road().estimates, "rmse": on_the_road().rmse},
        atol=0.06,
        mistakes={
            "The power is 1 here, not 2.": lambda: {"estimates": on_the_road(power=2).estimates},
            "Use only the two nearest of the three other monitors.": lambda: {
                "estimates": on_the_road(max_points=3).estimates
            },
            "A monitor must not help to predict itself.": lambda: {"estimates": OZONE},
            "That is the mean absolute error.": lambda: {"rmse": on_the_road().mae},
        },
        hints=[
            "For each monitor, list the distances to the other three and keep the two smallest.",
            "Distances of 10 and 30 km give weights in the ratio 3 to 1.",
        ],
    ),
    "15.2": Written(
        hints=[
            "With equal folds, the pooled mean squared error is the mean of the squared r_j.",
            "Expand the mean of (r_j - r̄)², which cannot be negative.",
        ]
    ),
    "15.3": Function(
        lambda *case: by_folds(*case).rmse,
        cases=fold_cases,
        mistakes={
            "You averaged the RMSEs of the folds: pool the errors first.": (
                lambda *case: by_folds(*case).rmse_by_fold.mean()
            ),
            "Training and test sites are swapped.": lambda *case: by_folds(*case, swap=True).rmse,
            "The test sites were among the data that you fitted.": lambda *case: 0.0,
            "The square root is missing.": lambda *case: by_folds(*case).rmse ** 2,
        },
        hints=[
            "Loop over np.unique(fold); `fold == j` marks the test sites, `fold != j` the others.",
            "Fill one array of n estimates, fold after fold, and compute one RMSE at the end.",
        ],
    ),
    "15.4": Value(
        gaps,
        atol=0.006,
        mistakes={
            "Both faults are still there.": lambda: gaps(degrees=True, shift=100),
            "The distances are still in degrees.": lambda: gaps(degrees=True),
            "The two settings still get different folds.": lambda: gaps(shift=100),
        },
        hints=[
            "Is a step of 1 to the east as long as a step of 1 to the north, in `sites`?",
            "Within one turn of the loop, are the two settings tested on the same folds?",
        ],
    ),
    "15.5": MultipleChoice(
        "ad",
        wrong={
            "b": "All the draws reuse one day's readings: they know nothing of other days.",
            "c": "The band is for the mean of the draws. Single draws scatter as widely as ever.",
        },
        hints=[
            "What is random from one grey dot to the next, and what never changes?",
            "Two of the four statements are true.",
        ],
    ),
    "15.6": Value(
        near_and_far,
        atol=0.02,
        mistakes={
            "Pool the errors, as `.rmse` does; do not average over the folds.": lambda: {
                "far": near_and_far(by_fold=True)["far"]
            },
            "Give IDW first, then kriging.": lambda: {"far": near_and_far()["far"][::-1]},
        },
        hints=[
            "kl.compare takes a dictionary of methods, and `splits=` (leave-one-out by default).",
            'Its result is a table: take the column "RMSE", once for each kind of split.',
        ],
    ),
}

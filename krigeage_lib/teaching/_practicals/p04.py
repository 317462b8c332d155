"""Checks and hints for practical 04, spatial autocorrelation."""

import functools
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.autocorrelation import contiguity_weights, geary, knn_weights, moran
from ..._maths.inputs.arrays import Array
from . import Exercise, Function, MultipleChoice, Value, Written

YIELDS = [2, 4, 3, 7, 9]


def river() -> dict[str, float]:
    weights = contiguity_weights((5,))
    test = moran(YIELDS, weights)
    return {
        "moran_i": test.statistic,
        "expected_i": test.expected,
        "geary_c": geary(YIELDS, weights).statistic,
    }


def board(pattern: str, rule: str) -> float:
    rows, columns = np.indices((4, 4))
    image = (rows + columns if pattern == "chessboard" else rows) % 2
    return moran(image, contiguity_weights((4, 4), rule=rule)).statistic


def geary_index(z: Array, weights: Array) -> float:
    return geary(z, weights).statistic


def maps() -> dict[str, tuple[Any, ...]]:
    rng = np.random.default_rng(4)
    sites, z = rng.uniform(0, 10, (12, 2)), rng.normal(20, 3, 12)
    return {
        "standardised rows": (z, knn_weights(sites, k=3, standardize=True).toarray()),
        "rook weights of 0 or 1": (z, contiguity_weights((3, 4)).toarray()),
        "weights that are not symmetric": (z[:7], knn_weights(sites[:7], k=2).toarray()),
    }


def p_value(observed: float, permuted: Array) -> float:
    return (1 + np.count_nonzero(permuted <= observed)) / (1 + len(permuted))


def shuffles() -> dict[str, tuple[Any, ...]]:
    permuted = np.random.default_rng(4).normal(1, 0.1, 99)
    return {
        "an index a little below 1": (0.9, permuted),
        "an index below every shuffle": (0.2, permuted),
        "an index above 1": (1.1, permuted[:19]),
        "shuffles that tie with the index": (0.75, np.array([1.25, 0.75, 0.5, 0.75, 1, 1.5, 1])),
    }


@functools.cache
def france() -> dict[str, Any]:
    stations = datasets.france_temperature()
    real, weights = stations.values, knn_weights(stations.coords, k=6, standardize=True)
    terms = np.column_stack([np.ones(len(real)), stations.coords, stations.table["altitude"]])

    def remove_drift(z: Array) -> Array:
        return z - terms @ np.linalg.lstsq(terms, z, rcond=None)[0]

    noise = np.random.default_rng(4).normal(0, remove_drift(real).std(), len(real))
    both = real, real - remove_drift(real) + noise
    deviations = real - real.mean()
    return {
        "raw": [moran(z, weights).statistic for z in both],
        "residual": [moran(remove_drift(z), weights).statistic for z in both],
        "odd_row": np.argmin(deviations * (weights @ deviations)),
    }


EXERCISES: dict[str, Exercise] = {
    "04.1": Value(
        river,
        atol=0.006,
        mistakes={
            "In I, each pair counts twice in the numerator, as it does in S0.": lambda: {
                "moran_i": river()["moran_i"] / 2
            },
            "Chance does not give 0: the deviations must sum to zero.": lambda: {"expected_i": 0},
            "In Geary's numerator, each pair counts twice, as it does in S0.": lambda: {
                "geary_c": river()["geary_c"] / 2
            },
            "Geary's denominator has a factor 2.": lambda: {"geary_c": 2 * river()["geary_c"]},
            "Geary's numerator has n - 1, not n.": lambda: {"geary_c": river()["geary_c"] * 5 / 4},
        },
        hints=[
            "Subtract the mean, then list the four pairs of adjacent plots.",
            "The double sums and S0 count each pair twice, as (i, j) and as (j, i).",
        ],
    ),
    "04.2": Value(
        lambda: {
            "chessboard_queen": board("chessboard", "queen"),
            "stripes_rook": board("stripes", "rook"),
            "stripes_queen": board("stripes", "queen"),
        },
        atol=0.006,
        mistakes={
            "The queen also links diagonal cells, which have the same colour.": lambda: {
                "chessboard_queen": board("chessboard", "rook")
            },
            "Count the pairs along the stripes as well as those across.": lambda: {
                "stripes_rook": -1
            },
        },
        hints=[
            "Every product is +1 or -1, so I is (like pairs - unlike pairs) / all pairs.",
            "Count horizontal, vertical and diagonal pairs apart. A 2 × 2 square has 2 diagonals.",
        ],
    ),
    "04.3": Function(
        geary_index,
        cases=maps,
        mistakes={
            "The numerator still has n where it needs n - 1.": lambda z, w: (
                geary_index(z, w) * len(z) / (len(z) - 1)
            ),
            "The denominator still has n where it needs the total weight.": lambda z, w: (
                geary_index(z, w) * w.sum() / len(z)
            ),
            "The factor 2 of the denominator was right.": lambda z, w: 2 * geary_index(z, w),
            "Products of deviations belong to Moran's index.": lambda z, w: (
                moran(z, w).statistic * w.sum() / (2 * len(z))
            ),
        },
        hints=[
            "Compare with the formula at the top, one factor at a time.",
            "z[:, None] - z is the matrix of all differences, and W.sum() is S0.",
        ],
    ),
    "04.4": Function(
        p_value,
        cases=shuffles,
        mistakes={
            "That is the tail for negative autocorrelation.": lambda c, p: p_value(-c, -p),
            "Count the real map too, in both parts of the fraction.": lambda c, p: np.mean(p <= c),
            "The real map is as extreme as itself: count it in the numerator.": lambda c, p: (
                np.sum(p <= c) / (1 + len(p))
            ),
            "The real map is one of the arrangements: count it in the denominator.": lambda c, p: (
                (1 + np.sum(p <= c)) / len(p)
            ),
            "A tie is as extreme as the observation.": lambda c, p: (
                (1 + np.sum(p < c)) / (1 + len(p))
            ),
        },
        hints=[
            "Do similar neighbours make Geary's index large or small?",
            "Out of M + 1 arrangements, the real one included, how many are at least as extreme?",
        ],
    ),
    "04.5": Written(
        hints=[
            "For 1, expand the square of the sum of the deviations, which is zero.",
            "For 2, start from |ab| ≤ (a² + b²) / 2, and sum each half in the easy order.",
        ]
    ),
    "04.6": MultipleChoice(
        "ac",
        wrong={
            "b": "A strong negative correlation is a strong dependence.",
            "d": "The variogram is about s² (1 - I): mind the sign of I.",
            "e": "Work out -1 / (n - 1) for 200 values.",
        },
        hints=[
            "At what distance do sites become alike again?",
            "The variogram is about the variance times 1 - I(h).",
        ],
    ),
    "04.7": Value(
        france,
        atol=0.002,
        rtol=0,
        mistakes={
            "Give the real map first, then the simulated one.": lambda: {
                "raw": france()["raw"][::-1]
            },
            "Remove the drift before computing the residuals' index.": lambda: {
                "residual": france()["raw"]
            },
            "Rows are counted from 0.": lambda: {"odd_row": france()["odd_row"] + 1},
        },
        hints=[
            "kl.knn_weights(stations.coords, k=6, standardize=True) gives W.",
            "kl.moran(z, W) returns a whole test, whose .statistic is I.",
            "With d the temperatures minus their mean, the products are d * (W @ d).",
        ],
    ),
}

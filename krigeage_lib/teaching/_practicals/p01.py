"""Checks and hints for practical 01, on spatial data."""

import functools

import numpy as np
from scipy.spatial.distance import cdist

from ... import datasets
from ..._maths.inputs.arrays import Array
from . import Exercise, Function, MultipleChoice, Value, Written

DEGREE = 111.2  # km
GRADES = np.array([[0, 1, 1, 1], [1, 6, 1, 1], [0, 0, 5, 3], [0, 4, 2, 6]])
CUTOFF, ZINC_LIMIT = 2.5, 500


def farm(*, east: float, north: float = DEGREE) -> dict[str, float]:
    """The distances to the two stations, for given lengths of a degree."""
    return {"farm_to_a": 1.2 * east, "farm_to_b": 0.8 * north}


def point_sets() -> dict[str, tuple[Array, Array]]:
    rng = np.random.default_rng(1)
    a, b = rng.uniform(-50, 50, (2, 5, 2))
    return {
        "two different sets of five points": (a, b),
        "five points and three others": (a, b[:3]),
        "the same set twice": (a, a),
        "a single point in b": (a, b[:1]),
        "sites a few metres apart, in Lambert-93 kilometres": (
            a / 1e4 + (700, 6600),
            a[:4] / 1e4 + (700, 6600),
        ),
    }


def stretched(lon: Array, lat: Array, lon0: float, lat0: float, by: tuple[float, float]) -> Array:
    return DEGREE * np.column_stack([lon - lon0, lat - lat0]) * by


def local_km(lon: Array, lat: Array, lon0: float, lat0: float) -> Array:
    return stretched(lon, lat, lon0, lat0, (np.cos(np.radians(lat0)), 1))


def mine(ddof: int = 0) -> dict[str, list[float]]:
    blocks = GRADES.reshape(2, 2, 2, 2).mean(axis=(1, 3))
    of_cells, of_blocks = float(GRADES.var(ddof=ddof)), float(blocks.var(ddof=ddof))
    return {
        "variances": [of_cells, of_blocks, of_cells - of_blocks],
        "shares": [float(np.mean(GRADES > CUTOFF)), float(np.mean(blocks > CUTOFF))],
    }


@functools.cache
def flood_plain() -> dict[str, float]:
    soil = datasets.meuse()
    h = cdist(datasets.meuse_grid().points, soil.coords)
    mosaic = soil.values[h.argmin(axis=1)]
    return {
        "area_mean": mosaic.mean(),
        "polluted_share": np.mean(mosaic > ZINC_LIMIT),
        "largest_gap": 1000 * h.min(axis=1).max(),
    }


EXERCISES: dict[str, Exercise] = {
    "01.1": MultipleChoice(
        "be",
        wrong={
            "a": "Nobody chose where the oaks stand: their positions are the observation.",
            "c": "The départements cover the country, so no place is left to estimate.",
            "d": "There is no unmeasured epicentre between two epicentres.",
        },
        hints=[
            "Does the variable have a value between the places listed?",
            "Did an observer choose the places, or are they what was observed?",
        ],
    ),
    "01.2": Value(
        lambda: {
            **farm(east=DEGREE / 2),
            "a_to_b": DEGREE * np.hypot(1.2 * np.cos(np.radians(60.4)), 0.8),
        },
        atol=0.1,
        mistakes={
            "Those are degrees, not kilometres.": lambda: farm(east=1, north=1),
            "A degree of longitude is shorter than a degree of latitude.": lambda: farm(
                east=DEGREE
            ),
            "A degree of latitude has the same length everywhere: it takes no cosine.": lambda: {
                "farm_to_b": 0.8 * DEGREE / 2
            },
        },
        hints=[
            "A degree of longitude measures 111.2 km times the cosine of the latitude.",
            "From A to B, find the kilometres west and the kilometres north, then use Pythagoras.",
        ],
    ),
    "01.3": Function(
        cdist,
        cases=point_sets,
        mistakes={
            "These are squared distances.": lambda a, b: cdist(a, b) ** 2,
            "The result is transposed: it needs one row for each point of a.": lambda a, b: cdist(
                b, a
            ),
            "You add the two gaps, as a taxi would drive: use Pythagoras.": lambda a, b: cdist(
                a, b, "cityblock"
            ),
        },
        hints=[
            "Make one table of the differences in x, and one of the differences in y.",
            "`a[:, 0]` holds the x of a. The first table is `a[:, 0][:, None] - b[:, 0][None, :]`.",
            "Square the two tables, add them, and take `np.sqrt`.",
        ],
    ),
    "01.4": Function(
        local_km,
        cases=lambda: {
            "three places in France": (np.array([-4.4, 3, 9.5]), np.array([48.4, 50, 42]), 3, 46.5),
            "two places in Chile": (np.array([-71.6, -70.2]), np.array([-33, -34.5]), -71, -33.5),
        },
        rtol=1e-4,
        mistakes={
            "Both mistakes are still there.": lambda lon, lat, lon0, lat0: stretched(
                lon, lat, lon0, lat0, (1, np.cos(lat0))
            ),
            "One mistake is left: in what unit does np.cos take its angle?": (
                lambda lon, lat, lon0, lat0: stretched(lon, lat, lon0, lat0, (np.cos(lat0), 1))
            ),
            "One mistake is left: which kind of degree shrinks towards the pole?": (
                lambda lon, lat, lon0, lat0: stretched(
                    lon, lat, lon0, lat0, (1, np.cos(np.radians(lat0)))
                )
            ),
        },
        hints=[
            "Print `np.cos(60)`. Is it what you expected?",
            "Meridians meet at the pole, whereas parallels stay evenly spaced.",
        ],
    ),
    "01.5": Value(
        mine,
        atol=0.01,
        mistakes={
            "Divide by the number of values here, not by one less.": lambda: {
                "variances": mine(ddof=1)["variances"]
            },
            "Give the shares between 0 and 1, not as percentages.": lambda: {
                "shares": 100 * np.array(mine()["shares"])
            },
        },
        hints=[
            "A variance is the mean of the squares minus the square of the mean.",
            "The variance of the cells is that of the block means plus that within blocks.",
        ],
    ),
    "01.6": Written(
        hints=[
            "Write each difference as (z_i - mean) - (z_j - mean), and expand the square.",
            "Add the terms i = j, which are zero. The cross term is then a product of two sums.",
        ]
    ),
    "01.7": Value(
        flood_plain,
        rtol=5e-3,
        atol=5e-3,
        mistakes={
            "That is the plain mean: weigh each sample by its area.": lambda: {
                "area_mean": datasets.meuse().values.mean()
            },
            "That is the share of the samples, not of the area.": lambda: {
                "polluted_share": np.mean(datasets.meuse().values > ZINC_LIMIT)
            },
            "The gap is in kilometres: give it in metres.": lambda: {
                "largest_gap": flood_plain()["largest_gap"] / 1000
            },
        },
        hints=[
            "Start from the distances, with a row for each cell and a column for each sample.",
            "`argmin(axis=1)` gives each cell's nearest sample, and `min(axis=1)` its distance.",
            "Give each cell the zinc of its nearest sample, then take plain means over the cells.",
        ],
    ),
}

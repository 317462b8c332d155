"""Checks and hints for practical 06, variogram models."""

import functools
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.fitting import fit_reml
from ..._maths.inputs.arrays import Array
from ..._maths.models import Anisotropy, Exponential, Nugget, Power, Spherical
from . import Exercise, Function, Value, Written

POSITIONS, VALUES = np.array([0.0, 1, 3, 7]), np.array([10.0, 12, 8, 12])


def clay(scale: float = 10) -> dict[str, Array]:
    model = Nugget(2) + Spherical(partial_sill=6, scale=10)
    model += Exponential(partial_sill=4, scale=scale)
    return {"gamma": model([0, 5, 15]), "covariance": model.covariance([0, 5, 15])}


def exponential(h: Array, nugget: float, partial_sill: float, scale: float) -> Array:
    return (Nugget(nugget) + Exponential(partial_sill=partial_sill, scale=scale))(h)


def spherical(h: Array, nugget: float, partial_sill: float, scale: float) -> Array:
    return (Nugget(nugget) + Spherical(partial_sill=partial_sill, scale=scale))(h)


def cubic(r: Array, first: float = 1.5) -> Array:
    return first * r - r**3 / 2


def model_cases() -> dict[str, tuple[Any, ...]]:
    matrix = np.array([[0, 2.5, 40], [2.5, 0, 7]])
    return {
        "no nugget": (np.array([0, 0.5, 3, 8]), 0.0, 2.0, 10.0),
        "a nugget and a matrix of distances": (matrix, 0.5, 3.0, 6.0),
        "integer distances": (np.arange(6), 0.25, 1.5, 4.0),
        "a very short distance": (np.array([0, 1e-9, 1]), 1.0, 4.0, 2.0),
    }


def ellipse(azimuth: float = 60, stretch: float = 4) -> dict[str, float]:
    """``stretch`` multiplies the component across the long axis."""
    axes = Anisotropy(azimuth=azimuth, ratio=1).transform(np.array([[20.0, 0], [0, 1]]))
    east, north = np.linalg.norm(axes * [1, stretch], axis=1)
    return {"gamma_east": Spherical(partial_sill=1, scale=100)(east), "range_north": 100 / north}


def brownian_slope() -> float:
    return fit_reml(POSITIONS, VALUES, Power, fixed={"nugget": 0, "exponent": 1}).model(1)


@functools.cache
def swiss_study() -> dict[str, Any]:
    rain = datasets.sic97("known")
    plain = fit_reml(rain.coords, rain.values, Exponential)
    oriented = fit_reml(rain.coords, rain.values, Exponential, anisotropy=True)
    part: Any = oriented.model.structures[1]
    return {
        "bic_drop": plain.bic - oriented.bic,
        "azimuth": part.anisotropy.azimuth % 180,
        "ranges": part.practical_range * np.array([1, part.anisotropy.ratio]),
    }


AT_ZERO = "The nugget is there at h = 0 too, where a variogram must be 0."

EXERCISES: dict[str, Exercise] = {
    "06.1": Value(
        clay,
        atol=0.015,
        mistakes={
            AT_ZERO: lambda: {"gamma": clay()["gamma"] + [2, 0, 0]},
            "You used the exponential's practical range as its scale.": lambda: {
                "gamma": clay(30)["gamma"]
            },
            "The spherical structure stays at its sill past its range.": lambda: {
                "gamma": clay()["gamma"] + 6 * (cubic(np.array([1, 1, 1.5])) - 1)
            },
            "The covariance at 0 is the whole sill, nugget included.": lambda: {
                "covariance": clay()["covariance"] - [2, 0, 0]
            },
        },
        hints=[
            "Turn the exponential's practical range into a scale first.",
            "Evaluate the three structures one by one and add them. Then C(h) = sill − γ(h).",
        ],
    ),
    "06.2": Function(
        exponential,
        cases=model_cases,
        mistakes={
            AT_ZERO: lambda h, t, c, a: t + exponential(h, 0, c, a),
            "You treat the scale as a practical range: there is no 3 in the exponent.": (
                lambda h, t, c, a: exponential(h, t, c, a / 3)
            ),
            "`partial_sill` already excludes the nugget: do not subtract it.": (
                lambda h, t, c, a: exponential(h, t, c - t, a)
            ),
            "The nugget is missing.": lambda h, t, c, a: exponential(h, 0, c, a),
        },
        hints=[
            "Write the formula for h > 0 first, with np.exp.",
            "np.where(condition, a, b) chooses entry by entry, and keeps the shape.",
        ],
    ),
    "06.3": Function(
        spherical,
        cases=model_cases,
        mistakes={
            AT_ZERO: lambda h, t, c, a: t + spherical(h, 0, c, a),
            "One mistake is left: look at your curve beyond the range.": (
                lambda h, t, c, a: t * (h > 0) + c * cubic(h / a)
            ),
            "The coefficient is mended. Now look at h = 0, and beyond the range.": (
                lambda h, t, c, a: t + c * cubic(h / a)
            ),
            "Your curve does not reach the sill at the range: check the coefficients.": (
                lambda h, t, c, a: t * (h > 0) + c * cubic(np.minimum(h / a, 1), 1 / 3)
            ),
        },
        hints=[
            "What should the function return at 0, at the range, and at twice the range?",
            "np.minimum(r, 1) stops r at 1.",
        ],
    ),
    "06.4": Written(
        hints=[
            "Choose weights that compare the middle value with the average of the two ends.",
            "Try (1, −2, 1). In the double sum, each pair of distinct sites appears twice.",
            "A variable with mean 0 and variance 0 is always 0.",
        ]
    ),
    "06.5": Value(
        ellipse,
        rtol=5e-3,
        mistakes={
            "You measured the angle from the east: an azimuth starts from north.": lambda: ellipse(
                azimuth=30
            ),
            "A step across the axis must count for more, not less: divide by the ratio.": lambda: {
                "gamma_east": ellipse(stretch=0.25)["gamma_east"]
            },
        },
        hints=[
            "Divide the component across the axis by the ratio of ranges, then use Pythagoras.",
            "For the range: what distance does 1 km northwards count as? How many make 100?",
        ],
    ),
    "06.6": Value(
        brownian_slope,
        atol=0.01,
        mistakes={
            "The variance of an increment is 2γ: a factor of 2 is missing.": lambda: (
                2 * brownian_slope()
            ),
            "You divided by the number of data. How many contrasts are there?": lambda: (
                brownian_slope() * 3 / 4
            ),
            "Divide each squared difference by its own interval before averaging.": lambda: (
                np.sum(np.diff(VALUES) ** 2) / (2 * np.ptp(POSITIONS))
            ),
        },
        hints=[
            "A difference over an interval Δ is Gaussian, with mean 0 and variance 2bΔ.",
            "For a Gaussian d of mean 0 and variance v, −2 log density = log(2πv) + d²/v.",
            "Add the three terms, and set the derivative with respect to b to zero.",
        ],
    ),
    "06.7": Value(
        swiss_study,
        rtol=0.05,
        mistakes={
            "Those are scales: the question asks for practical ranges.": lambda: {
                "ranges": swiss_study()["ranges"] / 3
            },
            "Give the long range first.": lambda: {"ranges": swiss_study()["ranges"][::-1]},
            "Subtract the other way round: the better model has the lower BIC.": lambda: {
                "bic_drop": -swiss_study()["bic_drop"]
            },
        },
        hints=[
            "kl.fit_reml(rain.coords, rain.values, kl.Exponential) gives the first fit.",
            "The structure has .practical_range, .anisotropy.azimuth and .anisotropy.ratio.",
            "The short range is the long one times the ratio.",
        ],
    ),
}

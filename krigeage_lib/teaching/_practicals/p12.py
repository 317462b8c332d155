"""Checks and hints for practical 12, on cross-validation."""

import functools
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from ... import datasets
from ..._maths.grid import Grid
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import OrdinaryKriging
from ..._maths.models import Exponential, Nugget, Power, Spherical
from ..._maths.validation import cross_validate
from . import Exercise, Function, MultipleChoice, Value, Written

ROUGH = Nugget(1.5) + Spherical(partial_sill=4, scale=7)
LATTICE = Grid(range(5), range(4)).points


def road() -> dict[str, Any]:
    cv = cross_validate(OrdinaryKriging(Power(slope=2)), [0, 1, 3, 6], [4, 6, 5, 11])
    answer = {"errors": cv.errors, "variances": cv.variances, "rmse": cv.rmse}
    return answer | {"slope": 2 * np.mean(cv.standardized_errors**2)}


def scattered(n: int) -> tuple[Array, Array]:
    rng = np.random.default_rng([12, n])
    return rng.uniform(0, 9, (n, 2)), rng.normal(12, 2, n)


def left_out(coords: Array, values: Array, model: Any) -> tuple[Array, Array]:
    cv = cross_validate(OrdinaryKriging(model), coords, values)
    return cv.estimates, cv.variances


def nugget_on_diagonal(coords: Array, values: Array, model: Any) -> tuple[Array, Array]:
    """A constant added to every γ changes no weight, and is added once to the variance."""
    estimates, variances = left_out(coords, values, model.structures[-1])
    return estimates, variances + model.nugget


def without_border(coords: Array, values: Array, model: Any) -> tuple[Array, Array]:
    inverse = np.linalg.inv(model(cdist(coords, coords)))
    return values - inverse @ values / np.diag(inverse), -1 / np.diag(inverse)


@functools.cache
def log_zinc_sill() -> float:
    soil, shape = datasets.meuse(), Nugget(0.1) + Spherical(partial_sill=0.9, scale=0.9)
    cv = cross_validate(OrdinaryKriging(shape), soil.coords, np.log(soil.values))
    return float(np.mean(cv.standardized_errors**2))


def scaled_by_deviation(sill: float) -> float:
    return (sill * log_zinc_sill()) ** 0.5


def buffered(coords: Array, values: Array, model: Any, radius: float) -> Array:
    far = cdist(coords, coords) > radius
    splits = [(np.flatnonzero(row), [i]) for i, row in enumerate(far)]
    return cross_validate(OrdinaryKriging(model), coords, values, splits=splits).errors


@functools.cache
def halves(*, by_observed: bool = False) -> dict[str, list[float]]:
    soil, answer = datasets.meuse(), {}
    raw = Nugget(28_000) + Spherical(partial_sill=135_000, scale=0.9)
    log = Nugget(0.05) + Spherical(partial_sill=0.59, scale=0.9)
    for name, model, values in (("raw", raw, soil.values), ("log", log, np.log(soil.values))):
        cv = cross_validate(OrdinaryKriging(model), soil.coords, values)
        level = values if by_observed else cv.estimates
        high, u = level > np.median(level), cv.standardized_errors
        answer[name] = [u[~high].std(ddof=1), u[high].std(ddof=1)]
    return answer


EXERCISES: dict[str, Exercise] = {
    "12.1": Value(
        road,
        atol=0.015,
        mistakes={
            "An error is observed minus predicted.": lambda: {"errors": -road()["errors"]},
            "The variance of an increment is 2γ: a factor 2 is missing.": lambda: {
                "variances": road()["variances"] / 2
            },
            "At an end gauge the error is an increment, of variance 2γ and not γ.": lambda: {
                "variances": road()["variances"] / [2, 1, 1, 2]
            },
            "That is the mean squared error: take its root.": lambda: {"rmse": road()["rmse"] ** 2},
            "That is the factor. Apply it to the present slope.": lambda: {
                "slope": road()["slope"] / 2
            },
        },
        hints=[
            "An end gauge is predicted by its one neighbour; the others by a straight line.",
            "Divide each squared error by its own variance, then average.",
            "Multiplying the slope by s divides that average by s.",
        ],
    ),
    "12.2": Written(
        hints=[
            "By symmetry, each of the other n - 1 data gets the same weight.",
            "The sum of the other data is n times the mean, minus zᵢ.",
            "Zᵢ is uncorrelated with the average of the others: their variances add up.",
        ]
    ),
    "12.3": Function(
        left_out,
        cases=lambda: {
            "eight data and a nugget": (*scattered(8), ROUGH),
            "three data": (*scattered(3), Exponential(partial_sill=4, scale=3)),
            "a variogram with no sill": (*scattered(12), Power(slope=2, exponent=1.5)),
        },
        mistakes={
            "Each datum predicts itself: remove it from the data first.": lambda c, z, m: (
                z,
                0 * z,
            ),
            "Your variances are negative: with a variogram, the shortcut changes sign.": (
                lambda c, z, m: (left_out(c, z, m)[0], -left_out(c, z, m)[1])
            ),
            "Those are the errors: return the estimates.": (
                lambda c, z, m: (z - left_out(c, z, m)[0], left_out(c, z, m)[1])
            ),
            "Return variances, not standard deviations.": (
                lambda c, z, m: (left_out(c, z, m)[0], left_out(c, z, m)[1] ** 0.5)
            ),
            "The diagonal of Γ is 0, even with a nugget.": nugget_on_diagonal,
            "Your weights do not sum to 1: invert the whole bordered matrix.": without_border,
        },
        atol=1e-6,
        hints=[
            "For the loop, np.arange(n) != i selects the others, and coords[[i]] has shape (1, 2).",
            "For the shortcut, put 0 where σ² was: the top entry of the product becomes -vᵀw.",
            "In the variogram form the kriging variance is vᵀw. The errors keep their formula.",
        ],
    ),
    "12.4": Value(
        log_zinc_sill,
        rtol=0,
        atol=0.006,
        mistakes={
            "That sill won only by coming first in a tie.": lambda: 0.1,
            "That is the factor: multiply the sill that you tested by it.": lambda: (
                10 * log_zinc_sill()
            ),
            "That is the best of the five sills listed. The right one need not be listed.": (
                lambda: 0.4
            ),
            "Give the total sill, and scale it by the mean square of the standardised errors.": (
                lambda: 0.9 * log_zinc_sill()  # also what scaling 0.4 by their deviation gives
            ),
            **{
                f"A sill is a variance: multiply {sill} by the mean square, not by the standard "
                "deviation.": functools.partial(scaled_by_deviation, sill)
                for sill in (0.1, 0.2, 0.8, 1, 1.6)
            },
        },
        hints=[
            "Print the RMSE for each sill, with the same share and range.",
            "Which output of a cross-validation does depend on the sill?",
            "Multiply the sill by the mean of the squared standardised errors.",
        ],
    ),
    "12.5": MultipleChoice(
        "c",
        wrong={
            "a": "A sill that is too high would give a standard deviation below 1.",
            "b": "A sill that is too low would put the coverage curve under the diagonal.",
            "d": "Compare the histogram with the Gaussian curve, then read the count beside it.",
        },
        hints=[
            "Most errors are much smaller than promised. How can their deviation still be 1?",
            "Read the note in the corner of the histogram.",
        ],
    ),
    "12.6": Function(
        buffered,
        cases=lambda: {
            "a radius of 2": (*scattered(12), ROUGH, 2.0),
            "a radius of 3.5": (*scattered(20), Power(slope=1), 3.5),
            "a radius of 0": (*scattered(6), ROUGH, 0.0),
            "a grid, with data exactly at the radius": (LATTICE, scattered(20)[1], ROUGH, 2.0),
        },
        mistakes={
            "An error is observed minus predicted.": lambda c, z, m, r: -buffered(c, z, m, r),
            "That is plain leave-one-out: remove the neighbours too.": (
                lambda c, z, m, radius: buffered(c, z, m, 0)
            ),
            "Data exactly at the radius must go too: use > and not >=.": (
                lambda c, z, m, radius: buffered(c, z, m, max(radius - 1e-9, 0))
            ),
            "With >=, a radius of 0 lets each datum predict itself: use >.": (
                lambda c, z, m, radius: buffered(c, z, m, radius - 1e-9) if radius else 0 * z
            ),
        },
        atol=1e-6,
        hints=[
            "Row i of cdist(coords, coords) > radius marks the training set of datum i.",
            "Use > and not >=, or a radius of 0 lets the datum predict itself.",
        ],
    ),
    "12.7": Value(
        halves,
        rtol=0,
        atol=0.015,
        mistakes={
            "Split on the estimates: splitting on the observations selects the errors.": lambda: (
                halves(by_observed=True)
            ),
            "Give the low half first.": lambda: {"raw": halves()["raw"][::-1]},
        },
        hints=[
            "high = cv.estimates > np.median(cv.estimates) marks one half, and ~high the other.",
            "For the second model, cross-validate np.log(soil.values).",
        ],
    ),
}

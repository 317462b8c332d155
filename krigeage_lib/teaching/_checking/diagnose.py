"""Say how wrong numbers differ from the right ones, in terms that suit any exercise.

Each rule states a relation that holds between the two, and only then suggests a cause.
"""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from ..._maths.inputs.arrays import Array
from .answers import Wrong, floats, not_finite
from .compare import Tolerance, decimals, digits, is_rounding, listed

HALVES = "look for a half, or for pairs counted both ways."
RANGES = "an exponential's practical range is three times its scale."
FACTORS = {
    2: HALVES,
    3: f"check what you divide by, and recall that {RANGES}",
    4: "look for a half or a 2 that was squared, or applied twice.",
    2**0.5: "look for a half or a 2 under a square root.",
    10: "check the units and the decimal point.",
    100: "is one a percentage and the other a share?",
    1000: "check the units, such as metres and kilometres.",
    1e6: "check the units, such as m² and km².",
    180 / np.pi: "degrees and radians are mixed up.",
    np.log(10): "np.log is the natural logarithm, and np.log10 the decimal one.",
}


def diagnose(
    answer: Any, expected: Any, tolerance: Tolerance, what: str, counts: Collection[int] = ()
) -> tuple[str, bool]:
    """A sentence on one wrong part, and whether it names a cause.

    `counts` are numbers that a student may have divided by, such as the inputs' lengths.
    """
    if isinstance(expected, str):
        fault = (
            "is not the expected one" if isinstance(answer, str) else "should be text, in quotes"
        )
        return f"{what} {fault}.", False
    right = np.asarray(expected, dtype=float)
    try:
        got = floats(answer, right.shape, what)
    except Wrong as reason:
        return str(reason), True
    bad = ~tolerance.close(got, right)
    if not np.isfinite(got[bad]).all():
        return not_finite(what), True
    if not np.isfinite(right[bad]).all():
        return f"{what} has a number where nothing can be computed: NaN is expected there.", True
    # A loose tolerance would match by chance: allow what the digits given allow.
    margin = min(tolerance.atol, 1.5 * 10.0 ** -decimals(got)) + 1e-9
    rtol = min(tolerance.rtol, 0.02) if decimals(got) < 12 else 1e-6
    with np.errstate(all="ignore"):
        if is_rounding(got, right) and np.abs(got - right).max() <= 0.2 * np.abs(right).max():
            return f"{what} is right as far as it goes: give more digits.", True
        for slipped, cause in _slips(got, right, counts):
            if np.allclose(got, slipped, rtol=rtol, atol=margin, equal_nan=True):
                return f"{what} {cause}", True
        if cause := next(_properties(got, right, bad, tolerance), ""):
            return f"{what} {cause}", True
    return f"{what} {_where(got, right, bad)}", False


def _slips(got: Array, right: Array, counts: Collection[int]) -> Iterator[tuple[Any, str]]:
    """What the right numbers become after a usual slip, with its description."""
    yield -right, "has the wrong sign: check the order of a subtraction."
    if not got.any():
        return
    if right.ndim == 2 and right.shape[0] == right.shape[1]:
        yield right.T, "is transposed: rows and columns are swapped."
    if right.ndim == 1:
        yield right[::-1], "has the right values in reverse order."
        shuffled = np.sort(right)[np.argsort(np.argsort(got))]
        yield shuffled, "has the right values in another order."
    yield right**2, "is the square of what is asked: is a square root missing?"
    yield np.sqrt(right), "is the square root of what is asked: a variance is not a deviation."
    yield np.abs(right), "has lost its signs: keep the negative values."
    if np.all((right >= 0) & (right <= 1)):
        yield 1 - right, "is 1 minus what is asked: you have the complement."
    if right.size > 1 and np.isclose(right.sum(), 1) and got.sum() > 0:
        total = f"sums to {got.sum():.3g}, not to 1"
        yield right * got.sum(), f"has the right proportions, but {total}: divide by the sum."
    for factor, cause in FACTORS.items():
        if factor % 1 and digits(got) < 2:  # one digit would fit by chance
            continue
        yield right * factor, f"is too large by a factor of {factor:,.7g}: {cause}"
        yield right / factor, f"is too small by a factor of {factor:,.7g}: {cause}"
    yield 1 / right, "is the inverse of what is asked: a ratio is upside down."
    if np.all(right == right.round()) and np.all(got == got.round()):
        for step in (1, -1):
            yield right + step, "is off by one: check where you start counting, and both ends."
    precise = np.abs(got).max() * 10 ** decimals(got) > 1e5  # or some n would fit by chance
    q = np.nansum(np.abs(got)) / np.nansum(np.abs(right))
    q = max(q, 1 / q)
    guesses = [round(n) for n in (q, q / (q - 1), q**2 / (q**2 - 1)) if precise and n < 400]
    for n in sorted({*counts, right.size, *guesses} - {0, 1, 2}):
        for ratio in (n / (n - 1), (n / (n - 1)) ** 0.5):
            if precise or ratio > 1.05:
                yield right * ratio, f"is what dividing by {n - 1} gives, where {n} is wanted."
                yield right / ratio, f"is what dividing by {n} gives, where {n - 1} is wanted."
        yield right * n, f"is {n} times too large: is it a sum, where a mean is wanted?"
        yield right / n, f"is {n} times too small: is it a mean, where a sum is wanted?"
    yield np.log(right), "is the logarithm of what is asked: go back to the original units."
    yield np.exp(right), "is the exponential of what is asked: stay with the logarithms."


def _properties(got: Array, right: Array, bad: Any, tolerance: Tolerance) -> Iterator[str]:
    """What the right numbers satisfy and the wrong ones do not."""
    if right.ndim == 1 and right.size > 1 and np.isclose(right.sum(), 1):  # noqa: SIM102
        if abs(got.sum() - 1) > right.size * (tolerance.atol + tolerance.rtol):
            yield f"should sum to 1, and sums to {got.sum():.4g}."
    if right.ndim == 2 and not bad[np.not_equal(*np.indices(right.shape))].any():
        yield "is wrong on the diagonal only: what happens at a distance of 0?"
    if right.size > 1 and not bad.all() and np.all(np.abs(right[bad]) < 1e-9):
        yield "is wrong only where it should be 0."
    if np.all(right >= 0) and np.any(got < -1e-6):
        yield "has negative entries, and should not." if got.ndim else "should not be negative."
    if right.size > 2 and np.ptp(right) > 0:
        if np.ptp(got) == 0:
            yield "has the same value in every entry."
        moved = np.abs(right) > 1e-9
        if moved.sum() > 2 and np.ptp(right[moved]) > 0:
            shift, factor = np.median((got - right)[moved]), np.median((got / right)[moved])
            if np.all(tolerance.close(got[moved] - shift, right[moved])):
                side = "extra" if shift > 0 else "missing"
                yield f"is off by {shift:+.4g} throughout: a constant term is {side}."
            if np.all(tolerance.close(got / factor, right)):
                yield f"is {factor:.4g} times what is asked, throughout: look for that factor."


def _where(got: Array, right: Array, bad: Any) -> str:
    """With no cause in sight: which entries are wrong, and on which side."""
    gaps = (got - right)[bad]
    side = "too high" if np.all(gaps > 0) else "too low" if np.all(gaps < 0) else "wrong"
    if np.all(np.abs(gaps) <= 0.02 * np.abs(right[bad])):
        side = f"slightly {side}"
    if right.size == 1:
        return f"is {side}."
    if bad.all():
        return f"is {side} in every entry."
    if right.ndim == 1 and bad.sum() <= 4:
        places = [str(i + 1) for i in np.flatnonzero(bad)]
        return f"is {side} in position {listed(places)} (counting from 1), and right elsewhere."
    return f"is {side} in {bad.sum()} of its {right.size} entries."

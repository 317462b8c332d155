"""Read an answer as numbers, whatever form the student gave it in."""

import re
from collections.abc import Mapping, ValuesView
from typing import Any

import numpy as np

from ..._maths.inputs.arrays import Array


class Wrong(Exception):
    """The answer is wrong, for the reason given to the student."""


class NotAttempted(Exception):
    """The answer is still a blank."""


def is_blank(answer: Any) -> bool:
    """Whether an answer is `...` or None, or a collection of nothing else."""
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    if isinstance(answer, np.ndarray) and answer.dtype == object:
        return is_blank(answer.tolist())
    if isinstance(answer, list | tuple) and answer:
        return all(is_blank(part) for part in answer)
    return answer is None or answer is ...


def sentence(text: str) -> str:
    """Start with a capital, unless the first word is code: `np.sqrt`, gamma_20, γ(0)."""
    return text[0].upper() + text[1:] if re.match(r"[a-z]+[ ,:]", text) else text


def describe(shape: tuple[int, ...]) -> str:
    """A shape, in words."""
    return f"an array of shape {shape}" if shape else "a single number"


def percent(answer: Any) -> Array:
    """Read a percentage as a share, p / 100. Numbers that could be shares are left as they are.

    Examples
    --------
    >>> from krigeage_lib.teaching.checks import percent
    >>> percent([25, 50]).tolist()
    [0.25, 0.5]
    """
    numbers = as_numbers(answer)
    return numbers / 100 if np.any(np.abs(numbers) > 1) else numbers


def as_numbers(
    answer: Any, shape: tuple[int, ...] | None = None, what: str = "your answer"
) -> Array:
    """Return an answer as finite floats, or end the check with a message that says why not.

    Parameters
    ----------
    answer
        What the student gave.
    shape : tuple of int, optional
        The shape that it must have. A row or a column will do for a vector.
    what : str
        What the message calls it.

    Examples
    --------
    >>> from krigeage_lib.teaching.checks import as_numbers
    >>> as_numbers([[1], [2]], shape=(2,)).tolist()
    [1.0, 2.0]
    """
    numbers = floats(answer, shape, what)
    if not np.isfinite(numbers).all():
        raise Wrong(not_finite(what))
    return numbers


def not_finite(what: str) -> str:
    """What to say of NaN or infinity."""
    return (
        f"{what} contains NaN or infinity: look for a division by zero, a missing value, "
        "or the root or logarithm of a negative number."
    )


def floats(answer: Any, shape: tuple[int, ...] | None, what: str) -> Array:
    """As `as_numbers`, with NaN and infinity let through."""
    if is_blank(answer):
        raise Wrong(f"{what} is still blank.")
    try:
        array = np.asarray(list(answer) if isinstance(answer, range | ValuesView) else answer)
    except ValueError:
        raise Wrong(f"{what} has rows or parts of different lengths.") from None
    if array.dtype.kind in "US":
        array = np.reshape([_written(str(text), what) for text in array.flat], array.shape)
    if array.dtype == object and any(is_blank(item) for item in array.flat):
        raise Wrong(f"part of {what} is still blank.")
    if array.dtype.kind == "c":
        raise Wrong(f"{what} is complex: look for the root of a negative number.")
    try:
        numbers = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise Wrong(f"{what} should be made of numbers, not a {type(answer).__name__}.") from None
    if shape is None or numbers.shape == shape:
        return numbers
    if len(shape) <= 1 and numbers.squeeze().shape == np.empty(shape).squeeze().shape:
        return numbers.reshape(shape)
    advice = _shape_advice(answer, numbers.shape, shape)
    raise Wrong(f"{what} should be {describe(shape)}, not {describe(numbers.shape)}.{advice}")


def _written(text: str, what: str) -> float:
    """A number in quotes, as an f-string gives it: "0.25" or "25%"."""
    if not (match := re.fullmatch(r"\s*([-+]?\d*\.?\d+)\s*(%?)\s*", text)):
        raise Wrong(f"{what} is text: give numbers without quotes, with a decimal point (1.5).")
    return float(match[1]) / (100 if match[2] else 1)


def _shape_advice(answer: Any, got: tuple[int, ...], wanted: tuple[int, ...]) -> str:
    if len(got) == 2 and got[::-1] == wanted:
        return " Are rows and columns swapped?"
    if wanted == () and isinstance(answer, tuple) and len(answer) == 2:
        return " Python reads 1,5 as two numbers: write 1.5."
    if len(wanted) == 1 and got == wanted * 2:
        return " You have a term for every pair, where each entry goes with itself only."
    if got and np.prod(got) == 1:
        return " It has one entry only: does a loop return at its first turn?"
    if len(got) > len(wanted):
        return " Is a sum or a mean missing?"
    if len(got) < len(wanted):
        return " Does a sum or a mean lack its `axis=`, or is a result overwritten in a loop?"
    if len(got) == 1 and abs(got[0] - wanted[0]) == 1:
        return f" There is one entry too {'many' if got > wanted else 'few'}."
    return " Did you work along the other axis?"

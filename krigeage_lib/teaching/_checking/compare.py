"""Compare an answer with the expected one, and say what is wrong without saying what is right."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray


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


def describe(shape: tuple[int, ...]) -> str:
    """A shape, in words."""
    return f"an array of shape {shape}" if shape else "a single number"


def as_numbers(
    answer: Any, shape: tuple[int, ...] | None = None, what: str = "your answer"
) -> NDArray[np.float64]:
    """Return the answer as finite floats, of the given shape if any, or raise `Wrong`."""
    numbers = _floats(answer, shape, what)
    if not np.isfinite(numbers).all():
        raise Wrong(_not_finite(what))
    return numbers


def _not_finite(what: str) -> str:
    return (
        f"{what} contains NaN or infinity: look for a division by zero, a missing value, "
        "or the root or logarithm of a negative number."
    )


def _floats(answer: Any, shape: tuple[int, ...] | None, what: str) -> NDArray[np.float64]:
    if is_blank(answer):
        raise Wrong(f"{what} is still blank.")
    try:
        array = np.asarray(answer)
    except ValueError:
        raise Wrong(f"{what} has rows or parts of different lengths.") from None
    if array.dtype.kind in "US":
        raise Wrong(f"{what} is text: give numbers without quotes, with a decimal point (1.5).")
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
    if numbers.size == 1 and shape in ((), (1,)):
        return numbers.reshape(shape)
    advice = ""
    if numbers.ndim == 2 and numbers.shape[::-1] == shape:
        advice = " Are rows and columns swapped?"
    elif shape == () and isinstance(answer, tuple) and len(answer) == 2:
        advice = " Python reads 1,5 as two numbers: write 1.5."
    raise Wrong(f"{what} should be {describe(shape)}, not {describe(numbers.shape)}.{advice}")


def compare(answer: Any, expected: Any, rtol: float, atol: float, what: str) -> None:
    """Raise `Wrong` unless the two agree. Tuples and dictionaries are compared part by part."""
    if isinstance(expected, Mapping):
        if not isinstance(answer, Mapping) or set(answer) != set(expected):
            names = ", ".join(map(str, expected))
            raise Wrong(f"{what} should give exactly these names: {names}.")
        parts = [(answer[name], expected[name], f"`{name}`") for name in expected]
    elif isinstance(expected, tuple):
        sequence = isinstance(answer, tuple | list) or getattr(answer, "ndim", 0) > 0
        if not sequence or len(answer) != len(expected):
            raise Wrong(f"{what} should have {len(expected)} parts.")
        pairs = enumerate(zip(answer, expected), start=1)
        parts = [(a, e, f"part {i} of {what}") for i, (a, e) in pairs]
    elif isinstance(expected, str):
        if not isinstance(answer, str):
            raise Wrong(f"{what} should be text, in quotes.")
        if answer.strip().casefold() != expected.casefold():
            raise Wrong(f"{what} is not the expected one.")
        return
    else:
        return _compare_numbers(answer, np.asarray(expected, dtype=float), rtol, atol, what)

    faults = []
    for part, expected_part, name in parts:
        try:
            compare(part, expected_part, rtol, atol, name)
        except Wrong as fault:
            faults.append(str(fault))
    if faults:
        text = faults[0]
        for more in faults[1:]:
            if text.endswith("?"):  # a question keeps its mark, and so ends its sentence
                text += f" {more[0].upper()}{more[1:]}"
            else:
                text = f"{text.removesuffix('.')}; {more}"
        raise Wrong(text)


def _compare_numbers(
    answer: Any, expected: NDArray[np.float64], rtol: float, atol: float, what: str
) -> None:
    numbers = _floats(answer, expected.shape, what)
    right = np.isclose(numbers, expected, rtol=rtol, atol=atol, equal_nan=True)
    if right.all():
        return
    if not np.isfinite(numbers[~right]).all():
        raise Wrong(_not_finite(what))
    if np.allclose(-numbers, expected, rtol=rtol, atol=atol):
        raise Wrong(f"{what} has the wrong sign.")
    if np.allclose(numbers, expected, rtol=max(rtol, 0.01), atol=atol):
        raise Wrong(f"{what} is close, but not close enough: did you round along the way?")
    if numbers.size > 1:
        raise Wrong(f"{what} is wrong in {np.sum(~right)} of its {numbers.size} entries.")
    raise Wrong(f"{what} is not the expected value.")


def agree(answer: Any, expected: Any, rtol: float, atol: float) -> bool:
    """Whether `compare` finds nothing wrong."""
    try:
        compare(answer, expected, rtol, atol, "it")
    except Wrong:
        return False
    return True

"""Decide whether an answer agrees with another, part by part."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._maths.inputs.arrays import Array
from .answers import Wrong, floats


@dataclass(frozen=True)
class Tolerance:
    """The two tolerances of `numpy.isclose`, and `noise`, a share of the largest entry."""

    rtol: float
    atol: float
    noise: float = 0.0

    def close(self, numbers: Array, target: Array) -> Any:
        """Which entries agree."""
        largest = np.abs(target[np.isfinite(target)]).max(initial=0)
        atol = self.atol + self.noise * largest
        return np.isclose(numbers, target, rtol=self.rtol, atol=atol, equal_nan=True)

    def agree(self, answer: Any, target: Any, *, rounded: bool = True) -> bool:
        """Whether one part agrees with its target, within tolerance or once rounded."""
        if isinstance(target, str):
            return isinstance(answer, str) and answer.strip().casefold() == target.casefold()
        target = np.asarray(target, dtype=float)
        try:
            numbers = floats(answer, target.shape, "it")
        except Wrong:
            return False
        return bool(np.all(self.close(numbers, target))) or (
            rounded and _fairly_rounded(numbers, target)
        )


def decimals(numbers: Array) -> int:
    """How many decimals the numbers were written with; 12 if they were computed."""
    sizes = np.abs(numbers[np.isfinite(numbers)])
    return next((n for n in range(12) if np.all(abs(sizes.round(n) - sizes) <= 1e-13 * sizes)), 12)


def digits(numbers: Array) -> int:
    """How many significant digits the numbers were written with, in all. A zero has none."""
    whole = np.abs(numbers[np.isfinite(numbers)]) * 10.0 ** decimals(numbers)
    return sum(len(f"{number:.0f}".strip("0")) for number in whole)


def is_rounding(numbers: Array, target: Array) -> bool:
    """Whether the numbers are the target, rounded to as many decimals as they have."""
    return bool(np.all(np.abs(numbers - target) <= 0.500001 * 10.0 ** -decimals(numbers)))


def _fairly_rounded(numbers: Array, target: Array) -> bool:
    """Three significant digits are enough, or two with two decimals. A count is never rounded."""
    if not np.isfinite(numbers).all() or not is_rounding(numbers, target):
        return False
    places = decimals(numbers)
    return bool(np.abs(numbers).max() * 10**places >= (10 if places >= 2 else 100))


def parts(answer: Any, expected: Any, what: str) -> dict[str, tuple[Any, Any]]:
    """Pair each part of an answer with the expected one, under the name that messages give it."""
    if isinstance(expected, Mapping):
        if not isinstance(answer, Mapping) or set(answer) != set(expected):
            raise Wrong(f"{what} should give exactly these names: {', '.join(map(str, expected))}.")
        return {f"`{name}`": (answer[name], expected[name]) for name in expected}
    if isinstance(expected, tuple):
        sequence = isinstance(answer, tuple | list) or getattr(answer, "ndim", 0) > 0
        if not sequence or len(answer) != len(expected):
            raise Wrong(f"{what} should have {len(expected)} parts.")
        pairs = enumerate(zip(answer, expected), start=1)
        return {f"part {i} of {what}": pair for i, pair in pairs}
    return {what: (answer, expected)}


def named(answer: Any, what: str) -> dict[str, Any]:
    """The parts of one answer, under the same names."""
    return {name: part for name, (part, _) in parts(answer, answer, what).items()}


def listed(names: list[str]) -> str:
    """The names as a phrase: a, b and c."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

"""Decide which of an exercise's known mistakes lie behind wrong values, and how surely.

An exercise knows a dozen mistakes, so a short number may equal one of them by chance. A mistake is
asserted only if it gives, to their last digit, all the parts that it bears on.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._maths.inputs.arrays import Array
from .answers import Wrong, floats
from .compare import Tolerance, decimals, digits, is_rounding, listed

#: How a mistake fits, from the surest. The first two are asserted, and the others are guesses.
EXACT, ROUNDED, NEAR, PARTIAL, DOUBLE = range(5)

SECOND_SLIPS: dict[str, Callable[[Array], Array]] = {
    "has the wrong sign": np.negative,
    "is in reverse order": np.flip,
    "lacks a square root": np.square,
    "is doubled": lambda numbers: 2 * numbers,
    "is halved": lambda numbers: numbers / 2,
}


@dataclass(frozen=True)
class Attempt:
    """An answer's parts by name, each in its equivalent forms, and the expected ones."""

    forms: Mapping[str, list[Any]]
    expected: Mapping[str, Any]
    tolerance: Tolerance

    def matches(self, name: str, target: Any, *, rounded: bool) -> bool:
        """Whether a part is the target, within tolerance or once rounded."""
        return any(self.tolerance.agree(form, target, rounded=rounded) for form in self.forms[name])

    def evidence(self, name: str, target: Any) -> int | None:
        """How many significant digits a part shares with the target; None if some differ."""
        if isinstance(target, str):
            return 12 if self.matches(name, target, rounded=False) else None
        target = np.asarray(target, dtype=float)
        for form in self.forms[name]:
            try:
                got = floats(form, target.shape, name)
            except Wrong:
                continue
            margin = 1.5 * 10.0 ** -decimals(got) if decimals(got) < 12 else 1e-9
            near = np.allclose(got, target, rtol=2e-3, atol=margin, equal_nan=True)
            if near and self.tolerance.agree(got, target):
                return digits(got)
            if digits(got) > 1 and is_rounding(got, target):
                return digits(got)
        return None


def accuse(
    attempt: Attempt, wrong: list[str], mistakes: Mapping[str, Mapping[str, Any]]
) -> tuple[list[str], list[str]]:
    """What to say of the mistakes that explain wrong parts, and the parts left unexplained."""
    found = sorted(_single(attempt, wrong, mistakes), key=lambda suspect: suspect[0])
    said = []
    for doubt, message, parts in [*found, *_double(attempt, wrong, mistakes)]:
        if explained := [name for name in wrong if name in parts]:
            hedge = f"A guess for {listed(explained)}: " if doubt > ROUNDED else ""
            said.append(hedge + message)
            wrong = [name for name in wrong if name not in parts]
    return said, wrong


def _single(
    attempt: Attempt, wrong: list[str], mistakes: Mapping[str, Mapping[str, Any]]
) -> Iterator[tuple[int, str, list[str]]]:
    """Each mistake that fits, with a rank of doubt and the parts that it explains."""
    # A part that is the right one cut short must not be rounded into a mistake.
    short = [n for n in wrong if attempt.matches(n, attempt.expected[n], rounded=True)]
    for message, values in mistakes.items():
        loose = [n for n, v in values.items() if attempt.matches(n, v, rounded=n not in short)]
        close = {
            name: count
            for name, value in values.items()
            if (name in loose or name not in short)
            and (count := attempt.evidence(name, value)) is not None
        }
        if len({*loose, *close}) == len(values):
            sure = EXACT if len(loose) == len(values) else ROUNDED
            yield sure if len(close) == len(values) else NEAR, message, list(values)
            continue
        # A right part that the mistake would have spoilt speaks against it.
        alibi = any(name not in wrong and name not in loose for name in values)
        if sum(count for name, count in close.items() if name in wrong) >= (3 if alibi else 1):
            yield PARTIAL, message, list(close)


def _double(
    attempt: Attempt, wrong: list[str], mistakes: Mapping[str, Mapping[str, Any]]
) -> Iterator[tuple[int, str, list[str]]]:
    """A known mistake followed by a usual slip. There are many such pairs: ask for more digits."""
    for message, values in mistakes.items():
        for slip, make in SECOND_SLIPS.items():
            counts = {
                name: attempt.evidence(name, make(np.asarray(values[name], dtype=float))) or 0
                for name in wrong
                if name in values and not isinstance(values[name], str)
            }
            if sum(counts.values()) >= 5:
                yield (
                    DOUBLE,
                    f"{message} Besides, your result {slip}.",
                    [name for name in counts if counts[name]],
                )

"""Give each student numbers of their own."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .kinds import Exercise


@dataclass
class Family:
    """An exercise as a function of its numbers, and the choices for each."""

    build: Callable[..., Exercise]
    choices: Mapping[str, Sequence[Any]]
    _built: dict[tuple[int, ...], Exercise] = field(default_factory=dict)

    def draw(self, seed: str | None) -> Exercise:
        """The exercise for one seed. With none, the one that the notebook prints."""
        picks = tuple(_pick(seed, name, len(options)) for name, options in self.choices.items())
        if picks not in self._built:
            numbers = {name: self.choices[name][i] for name, i in zip(self.choices, picks)}
            self._built[picks] = self.build(**numbers)
        return self._built[picks]


def _pick(seed: str | None, name: str, count: int) -> int:
    """Never the first choice, whose solution is public. A hash is the same on every machine."""
    if seed is None:
        return 0
    digest = hashlib.sha256(f"{seed}/{name}".encode()).digest()
    return 1 + int.from_bytes(digest) % (count - 1)


def words(name: str) -> list[str]:
    """The words of a name, without case, accents or the apostrophes that Moodle drops."""
    letters = unicodedata.normalize("NFKD", re.sub("['’]", "", name.casefold()))
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def personal_seed(name: str, seed: str | None) -> str | None:
    """What one student's numbers are drawn from, however their name is ordered."""
    return None if seed is None else f"{seed}/{' '.join(sorted(words(name)))}"


def own_numbers(**choices: Sequence[Any]) -> Callable[[Callable[..., Exercise]], Family]:
    """Declare the numbers that `krigeage assign` changes from one student to the next.

    It decorates a function that takes the numbers and returns the exercise. That exercise's
    `shown` lists the phrases of the notebook in which they appear.

    Parameters
    ----------
    **choices : sequence
        For each number, the value printed in the notebook, then those that students draw from.

    Examples
    --------
    >>> from krigeage_lib.teaching.checks import Value, own_numbers
    >>> @own_numbers(scale=[4, 3, 5, 6])
    ... def exercise(scale):
    ...     return Value(lambda: 3 * scale, shown=[f"a scale of {scale} km"])
    >>> exercise.draw(None).shown
    ['a scale of 4 km']
    """
    for name, options in choices.items():
        if len(options) < 2:
            raise ValueError(f"Give `{name}` the notebook's own value, then one other at least.")
    return lambda build: Family(build, choices)

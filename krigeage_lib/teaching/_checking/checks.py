"""Check an exercise, ask for a hint, see how far you are."""

import os
import textwrap
from collections import Counter
from typing import Any

from .. import _practicals
from .compare import NotAttempted, Wrong, is_blank
from .exercises import Exercise, Written

CORRECT, WRONG, BLANK = "correct", "not right yet", "not attempted yet"
LOG_VARIABLE = "KRIGEAGE_CHECK_LOG"  # `krigeage grade` names a file here to collect verdicts

_verdicts: dict[str, str] = {}
_hints_given: Counter[str] = Counter()


def _find(number: str) -> Exercise:
    if not isinstance(number, str):
        raise TypeError('Write the exercise number first, in quotes: check("08.3", answer).')
    exercises = _practicals.load(number.partition(".")[0])
    if number not in exercises:
        raise ValueError(f"There is no exercise {number!r}: choose from {', '.join(exercises)}.")
    return exercises[number]


def verdict(number: str, answer: Any) -> tuple[str, str]:
    """Return CORRECT, WRONG or BLANK, and the reason."""
    exercise = _find(number)
    if isinstance(exercise, Written):
        raise ValueError(f"Exercise {number} has no check: compare with the worked solution.")
    if is_blank(answer):
        return BLANK, ""
    try:
        exercise.judge(answer)
    except NotAttempted as reason:
        return BLANK, str(reason)
    except Wrong as reason:
        return WRONG, str(reason)[:1].upper() + str(reason)[1:]
    return CORRECT, ""


def _say(text: str) -> None:
    print(textwrap.fill(text, 96, subsequent_indent="  ", break_on_hyphens=False))


def check(number: str, answer: Any = None, /, **named: Any) -> None:
    """Say whether an answer is right and, if the mistake is a usual one, name it.

    Parameters
    ----------
    number : str
        The exercise, as in its heading: "08.3".
    answer, **named
        A number, an array, a letter or a function; or several answers by name.

    Examples
    --------
    >>> from krigeage_lib.teaching import check
    >>> check("00.2", ...)
    Exercise 00.2: not attempted yet.
    >>> check("00.2", lambda distances, power: 1 / distances**power)
    Exercise 00.2: not right yet. Your weights do not sum to 1.
      For a hint, run hint("00.2").
    """
    if named and answer is not None:
        raise TypeError("Give either one answer, or every answer by name.")
    status, reason = verdict(number, named or answer)
    _verdicts[number] = status
    if log := os.environ.get(LOG_VARIABLE):
        with open(log, "a", encoding="utf-8") as file:
            file.write(f"{number}\t{status}\n")
    _say(f"Exercise {number}: {status}. {reason}")
    if status == WRONG:
        print(f'  For a hint, run hint("{number}").')


def hint(number: str) -> None:
    """Print the next hint for an exercise; after the last, print them all again.

    Examples
    --------
    >>> from krigeage_lib.teaching import hint
    >>> hint("00.3")
    Hint 1 of 2: Try a power of 50.
    """
    hints = _find(number).hints
    given = _hints_given[number]
    _hints_given[number] += 1
    for i in [given] if given < len(hints) else range(len(hints)):
        _say(f"Hint {i + 1} of {len(hints)}: {hints[i]}")


def passed(*numbers: str) -> bool:
    """Whether the latest check of each of these exercises said "correct".

    A cell that builds on an answer starts with ``if passed("08.3"):``.

    Examples
    --------
    >>> from krigeage_lib.teaching import check, passed
    >>> check("00.3", "b")
    Exercise 00.3: correct.
    >>> passed("00.3")
    True
    """
    for number in numbers:
        _find(number)
    return all(_verdicts.get(number) == CORRECT for number in numbers)


def progress(practical: str) -> None:
    """List the latest verdict on each exercise of a practical.

    Examples
    --------
    >>> from krigeage_lib.teaching import progress
    >>> progress("00")  # doctest: +ELLIPSIS
    Practical 00: ... of 4 checks passed.
      00.1   not attempted yet
    ...
    """
    exercises, checked = _practicals.load(practical), _practicals.checked(practical)
    print(f"Practical {practical}: {sum(map(passed, checked))} of {len(checked)} checks passed.")
    for number in exercises:
        written = "no check: compare with the worked solution"
        print(f"  {number:<6} {_verdicts.get(number, BLANK) if number in checked else written}")

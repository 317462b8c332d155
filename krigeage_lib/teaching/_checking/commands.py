"""What a student calls: check an exercise, ask for a hint, see how far you are."""

import sys
import textwrap
from typing import Any

from . import practicals
from .compare import listed
from .kinds import Exercise, Written
from .numbers import personal_seed
from .verdicts import CORRECT, WRONG, Student, verdict

student = Student()
IN_A_TEST = "This is a test: there are no hints or verdicts. Your teacher will mark your answers."


def register_magic() -> None:
    """Teach IPython `%%checks`, if this is IPython."""
    if (ipython := sys.modules.get("IPython")) and (shell := ipython.get_ipython()):
        shell.register_magic_function(practicals.checks_magic, "cell", "checks")


def _find(number: str) -> Exercise:
    if not isinstance(number, str):
        raise TypeError('Write the exercise number first, in quotes: check("08.3", answer).')
    practical, numbers = practicals.find(number.partition(".")[0])
    if number not in numbers:
        raise ValueError(f"There is no exercise {number!r}: choose from {', '.join(numbers)}.")
    return practical.exercise(number, student.seed)


def _say(text: str) -> None:
    first, _, example = text.partition("\n")
    print(textwrap.fill(first, 96, subsequent_indent="  ", break_on_hyphens=False))
    if example:
        print(textwrap.indent(example, "  "))


def assigned(name: str, *, seed: str | None = None, test: bool = False) -> None:
    """Say whose notebook this is, so that checks use that student's own numbers.

    `krigeage assign` writes this call, and `krigeage grade` reads it.

    Parameters
    ----------
    name : str
        The student, as in the class list.
    seed : str, optional
        With the name, it decides the student's numbers. By default they are the course's own.
    test : bool
        Whether to withhold hints and verdicts.

    Examples
    --------
    >>> from krigeage_lib.teaching import assigned
    >>> assigned("Student A")
    This notebook is for Student A.
    """
    student.seed, student.test = personal_seed(name, seed), test
    if name:
        print(
            f"This notebook is for {name}{', with numbers of their own' if student.seed else ''}."
        )


def check(number: str, answer: Any = None, /, **named: Any) -> None:
    """Say whether an answer is right and, if not, what is wrong with it.

    Parameters
    ----------
    number : str
        The exercise, as in its heading: "08.3".
    answer, **named
        A number, an array, a letter or a function; or several answers by name.

    Examples
    --------
    >>> from krigeage_lib.teaching import check
    >>> check("00.2", lambda distances, power: 1 / distances**power)
    Exercise 00.2: not right yet. Your weights do not sum to 1.
      Input (two gauges and power 2):
        distances = np.array([1, 2])
        power = 2
      returned: np.array([1, 0.25])
      expected: np.array([0.8, 0.2])
      For a hint, run hint("00.2").
    """
    if named and answer is not None:
        raise TypeError("Give either one answer, or every answer by name.")
    if student.test:
        return _say(IN_A_TEST)
    exercise = _find(number)
    if isinstance(exercise, Written):
        raise ValueError(f"Exercise {number} has no check: compare with the worked solution.")
    status, reason = verdict(exercise, named or answer)
    student.record(number, status)
    _say(f"Exercise {number}: {status}. {reason}")
    if status == WRONG and exercise.hints:
        print(f'  For a hint, run hint("{number}").')


def hint(number: str) -> None:
    """Print the next hint for an exercise; after the last, print them all again.

    Examples
    --------
    >>> from krigeage_lib.teaching import hint
    >>> hint("00.3")
    Hint 1 of 2: Try a power of 50.
    """
    if student.test:
        return _say(IN_A_TEST)
    hints, given = _find(number).hints, student.hints_given.get(number, 0)
    student.hints_given[number] = given + 1
    if not hints:
        _say(f"Exercise {number} has no hint.")
    for i in [given] if given < len(hints) else range(len(hints)):
        _say(f"Hint {i + 1} of {len(hints)}: {hints[i]}")


def passed(*numbers: str) -> bool:
    """Whether these exercises' latest checks, in this kernel, said "correct". If not, say so.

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
    waiting = [number for number in numbers if student.verdicts.get(number) != CORRECT]
    if waiting:
        remedy = "Run it again once the check says correct."
        if all(student.latest(number) == CORRECT for number in waiting):
            remedy = (
                "You passed before the kernel restarted: run your answer's cell, then this one."
            )
        _say(f"This cell waits for exercise {listed(waiting)}. {remedy}")
    return not waiting


def progress(practical: str) -> None:
    """List the latest verdict on each exercise of a practical, even after a restart.

    Verdicts are kept in ``.krigeage-progress.json``, beside the notebook.

    Examples
    --------
    >>> from krigeage_lib.teaching import progress
    >>> progress("00")  # doctest: +ELLIPSIS
    Practical 00: ... of 4 checks passed.
    ...
    """
    if student.test:
        return _say(IN_A_TEST)
    found, numbers = practicals.find(practical)
    latest = {number: student.latest(number) for number in numbers if number in found.checked()}
    count = sum(status == CORRECT for status in latest.values())
    print(f"Practical {practical}: {count} of {len(latest)} checks passed.")
    for number in numbers:
        print(f"  {number:<6} {latest.get(number, 'no check: compare with the worked solution')}")

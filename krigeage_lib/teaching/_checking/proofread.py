"""Test the checks themselves, before a practical is handed out."""

import dataclasses
import functools
from collections.abc import Iterator, Mapping
from typing import Any

from .answers import sentence
from .functions import Function
from .kinds import Exercise, MultipleChoice, Value, on_purpose
from .numbers import Family
from .practicals import Practical
from .verdicts import CORRECT, WRONG, verdict


def complaints(practical: Practical, number: str, draws: int = 8) -> list[str]:
    """What is wrong with one exercise's check, also for a few students' own numbers."""
    exercise, found = _lenient(practical.exercise(number)), []
    if isinstance(exercise, Value | Function):
        right = exercise.right if isinstance(exercise, Value) else exercise.reference
        if (own := verdict(exercise, _quietly(right)))[0] != CORRECT:
            found.append(f"its own answer gets: {own[0]}. {own[1]}")
    for answer, message in _declared(exercise):
        status, said = verdict(exercise, answer)
        if status != WRONG or not said.startswith(sentence(message)):
            found.append(f"the mistake {message!r} gets: {status}. {said}")
    for answer, fragment in exercise.wrong_answers():
        status, said = verdict(exercise, _quietly(answer))
        if status != WRONG or fragment.lower() not in said.partition("\n")[0].lower():
            found.append(f"the wrong answer that should get {fragment!r} gets: {status}. {said}")
    if isinstance(practical.declared[number], Family):
        if not exercise.shown:
            found.append("`shown` must list the phrases in which its own numbers appear")
        for seed in range(draws):
            found += _drawn(exercise, practical.exercise(number, str(seed)))
    return [f"{number}: {text}" for text in dict.fromkeys(found)]


def _drawn(usual: Exercise, own: Exercise) -> Iterator[str]:
    if len(own.shown) != len(usual.shown):
        yield "`shown` must have the same length for all numbers"
    if isinstance(usual, Value) and isinstance(own, Value):
        if verdict(own, usual.right)[0] == CORRECT:
            yield f"the printed solution is also right for {own.shown}"
        if (said := verdict(own, own.right))[0] != CORRECT or "nan" in repr(own.right):
            yield f"there is no right answer for {own.shown}. {said[1]}"


def _declared(exercise: Exercise) -> Iterator[tuple[Any, str]]:
    """Each mistake that an exercise knows of, as the answer of a student who makes it."""
    if isinstance(exercise, MultipleChoice):
        yield from exercise.wrong.items()
    elif isinstance(exercise, Function):
        for message, mistake in exercise.mistakes.items():
            yield _quietly(mistake), message
    elif isinstance(exercise, Value):
        for message, make in exercise.mistakes.items():
            answer = on_purpose(make)
            yield {**exercise.right, **answer} if isinstance(answer, Mapping) else answer, message


def _quietly(answer: Any) -> Any:
    if not callable(answer):
        return answer
    return lambda *args, **kwargs: on_purpose(functools.partial(answer, *args, **kwargs))


def _lenient(exercise: Exercise) -> Exercise:
    """An author may write a mistake with the library, which a student may not."""
    if not isinstance(exercise, Function):
        return exercise
    return dataclasses.replace(exercise, library=True, forbidden=())

"""The kinds of exercise that a practical declares. docs/authoring.md shows each in use."""

import copy
import functools
import inspect
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from .compare import Wrong, agree, compare
from .student import call, explain


@dataclass(kw_only=True)
class Exercise:
    """Hints go from a nudge to nearly the method."""

    hints: Sequence[str]

    def judge(self, answer: Any) -> None:
        """Return if the answer is right; raise `Wrong` or `NotAttempted` if not."""
        raise NotImplementedError


@dataclass
class Written(Exercise):
    """A proof or a discussion: it has hints but no check."""


@dataclass
class Value(Exercise):
    """A number, an array, or several by name when `expected` returns a dictionary.

    `mistakes` maps a message to a function that gives the mistaken answer (for a
    dictionary, only the names that the mistake changes).
    """

    expected: Callable[[], Any]
    _: KW_ONLY
    mistakes: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    rtol: float = 1e-3
    atol: float = 1e-9

    @functools.cached_property
    def _expected(self) -> Any:
        return self.expected()

    def judge(self, answer: Any) -> None:
        if agree(answer, self._expected, self.rtol, self.atol):
            return
        for message, mistake in self.mistakes.items():
            mistaken, given = _on_purpose(mistake), answer
            if isinstance(mistaken, Mapping) and isinstance(answer, Mapping):
                given = {name: answer.get(name) for name in mistaken}
            if agree(given, mistaken, self.rtol, self.atol):
                raise Wrong(message)
        compare(answer, self._expected, self.rtol, self.atol, "your answer")


@dataclass
class Function(Exercise):
    """A function that must agree with `reference` on every case.

    `cases` returns a dictionary from a description to a tuple of arguments (or a dictionary
    of keyword arguments). `mistakes` maps a message to a function that makes that mistake.
    """

    reference: Callable[..., Any]
    _: KW_ONLY
    cases: Callable[[], Mapping[str, tuple[Any, ...] | dict[str, Any]]]
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    rtol: float = 1e-6
    atol: float = 1e-8

    @functools.cached_property
    def _cases(self) -> dict[str, tuple[tuple[Any, ...], dict[str, Any]]]:
        return {
            name: ((), case) if isinstance(case, dict) else (case, {})
            for name, case in self.cases().items()
        }

    def _run(self, function: Callable[..., Any], case: str) -> Any:
        args, kwargs = copy.deepcopy(self._cases[case])
        return function(*args, **kwargs)

    @functools.cached_property
    def _expected(self) -> dict[str, Any]:
        return {case: self._run(self.reference, case) for case in self._cases}

    def judge(self, answer: Any) -> None:
        if not callable(answer):
            raise Wrong("pass the function itself, by its name, with no brackets after it.")
        results, faults = {}, []
        for case, expected in self._expected.items():
            try:
                results[case] = self._run(functools.partial(call, answer), case)
                compare(results[case], expected, self.rtol, self.atol, "the result")
            except Wrong as fault:
                faults.append((case, fault))
        if not faults:
            return
        if any(case in results for case, _ in faults):
            for message, mistake in self.mistakes.items():
                if all(self._same(results[case], mistake, case) for case in results):
                    raise Wrong(message)
        score = f"{len(self._cases) - len(faults)} of {len(self._cases)} cases pass"
        raise Wrong(f"{score}. With {faults[0][0]}, {faults[0][1]}")

    def _same(self, result: Any, mistake: Callable[..., Any], case: str) -> bool:
        try:
            mistaken = _on_purpose(lambda: self._run(mistake, case))
        except (ValueError, ArithmeticError):  # the mistake fails here, and the student did not
            return False
        return agree(result, mistaken, self.rtol, self.atol)


@dataclass
class MultipleChoice(Exercise):
    """One right letter, or several ("ac"). `wrong` says why each other letter is not."""

    right: str
    _: KW_ONLY
    wrong: Mapping[str, str]

    def judge(self, answer: Any) -> None:
        options = sorted({*self.right, *self.wrong})
        if isinstance(answer, list | tuple | set):
            answer = "".join(map(str, answer))
        letters = set(re.sub(r"[\s,.()]", "", answer.lower())) if isinstance(answer, str) else set()
        if not letters or not letters <= set(options):
            raise Wrong(f"answer with letters in quotes, out of {', '.join(options)}.")
        if len(self.right) == 1 and len(letters) > 1:
            raise Wrong("choose one letter only.")
        if mistaken := sorted(letters - set(self.right)):
            raise Wrong(self.wrong[mistaken[0]])
        if letters != set(self.right):
            raise Wrong("every letter you chose belongs in the answer, but some are missing.")


@dataclass
class Custom(Exercise):
    """Anything else: `fault(answer)` returns None if it is right, or else a message."""

    fault: Callable[[Any], str | None]

    def judge(self, answer: Any) -> None:
        try:
            if inspect.isfunction(answer):
                message = self.fault(functools.partial(call, answer))
            else:
                message = self.fault(copy.deepcopy(answer))
        except Exception as error:
            raise explain(error, "checking your answer") from None
        if message is not None:
            raise Wrong(message)


def _on_purpose(mistake: Callable[[], Any]) -> Any:
    """Make a known mistake. Its warnings are not about the student's work."""
    with warnings.catch_warnings(action="ignore"):
        return mistake()

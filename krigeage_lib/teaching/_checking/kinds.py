"""The kinds of exercise whose answer is a value, a choice or a text."""

import contextlib
import copy
import functools
import inspect
import itertools
import re
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from .answers import Wrong, as_numbers, sentence
from .compare import Tolerance, listed, named, parts
from .diagnose import diagnose
from .student import Rules, call, explain
from .suspects import Attempt, accuse

_QUIET = threading.RLock()  # warning filters are shared by the threads that grade


def on_purpose(mistake: Callable[[], Any]) -> Any:
    """Make a known mistake. Its warnings are not about the student's work."""
    with _QUIET, warnings.catch_warnings(action="ignore"):
        return mistake()


def combined(make: Callable[..., Any], **messages: str) -> dict[str, Callable[..., Any]]:
    """Mistakes that come together: one for each non-empty subset of the keywords.

    Parameters
    ----------
    make : callable
        Gives the mistaken answer, with True for the keyword of each mistake that is made.
    **messages : str
        What to say of each.

    Examples
    --------
    >>> from krigeage_lib.teaching.checks import combined
    >>> def area(half=False, degrees=False): ...
    >>> list(combined(area, half="No half.", degrees="Use radians."))
    ['No half.', 'Use radians.', 'No half. Use radians.']
    """
    return {
        " ".join(messages[name] for name in made): functools.partial(
            make, **dict.fromkeys(made, True)
        )
        for count in range(len(messages))
        for made in itertools.combinations(messages, count + 1)
    }


@dataclass(kw_only=True)
class Exercise:
    """What every kind of exercise takes. docs/writing-practicals.md describes each field."""

    hints: Sequence[str] = ()
    guide: Sequence[str] = ()
    shown: Sequence[str] = ()
    wrong_answers: Callable[[], Sequence[tuple[Any, str]]] = list

    def judge(self, answer: Any) -> None:
        """Return if the answer is right; raise `Wrong` or `NotAttempted` if not."""
        raise NotImplementedError


@dataclass
class Written(Exercise):
    """A proof or a discussion: it has hints and a marking guide, but no check.

    Examples
    --------
    >>> from krigeage_lib.teaching.checks import Written
    >>> exercise = Written(hints=["Expand the square."], guide=["The cross term is zero."])
    """


@dataclass
class Value(Exercise):
    """A number or an array, right when ``|answer − expected| ≤ atol + rtol |expected|``.

    Parameters
    ----------
    expected : callable
        Returns the answer, or a dictionary of answers by name.
    mistakes : mapping
        From a message to a function that gives the mistaken answer: for a dictionary, only
        the names that the mistake changes.
    equivalent : callable or mapping of callables
        Turns another valid form of the answer, or of a named part, into the expected one.
    follows : mapping of callables
        For a part that is computed from others, a function of those, by name. A student whose
        only fault is upstream is then told so.
    rtol, atol : float
        A correct rounding to three significant digits, or to two with two decimals, passes too.

    Examples
    --------
    >>> from krigeage_lib.teaching.checks import Value, percent
    >>> Value(lambda: 0.25, equivalent=percent).judge(25)
    """

    expected: Callable[[], Any]
    _: KW_ONLY
    mistakes: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    equivalent: Callable[[Any], Any] | Mapping[str, Callable[[Any], Any]] | None = None
    follows: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    rtol: float = 1e-3
    atol: float = 1e-9

    @functools.cached_property
    def right(self) -> Any:
        """The expected answer, computed once."""
        return self.expected()

    @functools.cached_property
    def _mistaken(self) -> dict[str, dict[str, Any]]:
        return {
            text: named(on_purpose(make), "your answer") for text, make in self.mistakes.items()
        }

    def judge(self, answer: Any) -> None:
        tolerance, pairs = Tolerance(self.rtol, self.atol), parts(answer, self.right, "your answer")
        attempt = Attempt(
            {name: self._forms(name, given) for name, (given, _) in pairs.items()},
            {name: expected for name, (_, expected) in pairs.items()},
            tolerance,
        )
        matches = attempt.matches

        def is_right(name: str) -> bool:
            """Rounded, it must have enough digits to be told from every known mistake."""
            right = pairs[name][1]
            if matches(name, right, rounded=False):
                return True
            others = (values[name] for values in self._mistaken.values() if name in values)
            return matches(name, right, rounded=True) and not any(
                matches(name, other, rounded=True)
                and not tolerance.agree(other, right, rounded=False)
                for other in others
            )

        right = [name for name in pairs if is_right(name)]
        if not (wrong := [name for name in pairs if name not in right]):
            return
        said, wrong = accuse(attempt, wrong, self._mistaken)
        for name in wrong:
            given = pairs[name][0]
            twins = [
                other
                for other in wrong
                if other != name and tolerance.agree(given, pairs[other][1])
            ]
            if twins:
                said.append(f"{name} holds the value asked for as {twins[0]}.")
            else:
                said.append(self._knock_on(name, pairs, right, tolerance))
        if right:
            said.append(f"{listed(right)} {'is' if len(right) == 1 else 'are'} right.")
        raise Wrong(" ".join(said))

    def _knock_on(
        self, name: str, pairs: dict[str, tuple[Any, Any]], right: list[str], tolerance: Tolerance
    ) -> str:
        """Diagnose a wrong part, unless it is rightly computed from other wrong ones."""
        if compute := self.follows.get(name.strip("`")):
            inputs = [f"`{other}`" for other in inspect.signature(compute).parameters]
            with contextlib.suppress(Wrong):
                own = [as_numbers(pairs[other][0], np.shape(pairs[other][1])) for other in inputs]
                loose = Tolerance(max(tolerance.rtol, 0.02), tolerance.atol)
                faulty = [other for other in inputs if other not in right]
                if faulty and loose.agree(pairs[name][0], on_purpose(lambda: compute(*own))):
                    return f"{name} follows correctly from your {listed(faulty)}: mend that first."
        return sentence(diagnose(*pairs[name], tolerance, name)[0])

    def _forms(self, name: str, given: Any) -> list[Any]:
        convert = self.equivalent
        if isinstance(convert, Mapping):
            convert = convert.get(name.strip("`"))
        try:
            return [given] if convert is None else [given, convert(given)]
        except (Wrong, TypeError, ValueError):  # then the answer as given is what gets diagnosed
            return [given]


@dataclass
class MultipleChoice(Exercise):
    """One right letter, or several.

    Parameters
    ----------
    right : str
        The right letters, such as "ac".
    wrong : mapping
        Why each other letter is not right.
    missing : mapping
        What to say when a right letter is left out.

    Examples
    --------
    >>> from krigeage_lib.teaching.checks import MultipleChoice
    >>> MultipleChoice("ac", wrong={"b": "A variance is never negative."}).judge("(a) and (c)")
    """

    right: str
    _: KW_ONLY
    wrong: Mapping[str, str]
    missing: Mapping[str, str] = field(default_factory=dict)

    def judge(self, answer: Any) -> None:
        options = sorted({*self.right, *self.wrong})
        if isinstance(answer, list | tuple | set) or getattr(answer, "ndim", 0) == 1:
            answer = " ".join(map(str, answer))
        text = answer.lower() if isinstance(answer, str) else ""
        letters = set(re.sub(r"\b(and|et|only|options?|answers?)\b|[\W_]", "", text))
        if not letters or not letters <= set(options):
            raise Wrong(f"answer with letters in quotes, out of {', '.join(options)}.")
        if len(self.right) == 1 and len(letters) > 1:
            raise Wrong("choose one letter only.")
        if mistaken := sorted(letters - set(self.right)):
            raise Wrong(self.wrong[mistaken[0]])
        if left_out := sorted(set(self.right) - letters):
            count = "one is" if len(left_out) == 1 else f"{len(left_out)} are"
            nudge = self.missing.get(left_out[0], "")
            raise Wrong(f"every letter you chose is right, but {count} missing. {nudge}".strip())


@dataclass
class Custom(Exercise):
    """Anything else.

    Parameters
    ----------
    fault : callable
        Takes the answer, and returns None if it is right, or else a message.

    Examples
    --------
    >>> from krigeage_lib.teaching.checks import Custom
    >>> Custom(lambda weight: None if weight < 0 else "Try a negative weight.").judge(-1)
    """

    fault: Callable[[Any], str | None]

    def judge(self, answer: Any) -> None:
        def guarded(*args: Any, **kwargs: Any) -> Any:
            return call(answer, args, kwargs, Rules(library=True))

        try:
            message = self.fault(guarded if callable(answer) else copy.deepcopy(answer))
        except Exception as error:
            raise explain(error, "checking your answer") from None
        if message is not None:
            raise Wrong(message)

"""The kind of exercise whose answer is a function."""

import copy
import functools
from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from .answers import Wrong, sentence
from .compare import Tolerance, named, parts
from .diagnose import diagnose
from .example import example
from .kinds import Exercise, on_purpose
from .student import Refused, Rules, call, parameters

RESULT = "the result"
NOISE = 1e-4  # of the largest entry: what a jitter on a diagonal, or another solver, may change


@dataclass
class Function(Exercise):
    """A function f, right when f(x) = reference(x) for every case x, and x is left as it was.

    Parameters
    ----------
    reference : callable
        Returns a number, an array, or a tuple or dictionary of them.
    cases : callable
        Returns a dictionary from a description to a tuple of arguments, or to a dictionary
        of keywords. The smallest case that fails is shown to the student.
    mistakes : mapping
        From a message to a function that makes that mistake.
    library : bool or collection of str
        Whether the function may call `krigeage_lib` or its peers, or which of their names.
        It may always use a model that it is given.
    forbidden : collection of str
        Other modules that it may not call, such as "scipy.spatial".
    rtol, atol : float
        As in `numpy.isclose`. Differences under 1e-4 of the largest entry pass too.

    Examples
    --------
    >>> from krigeage_lib.teaching.checks import Function
    >>> exercise = Function(abs, cases=lambda: {"a loss": (-2,), "a gain": (3,)})
    >>> exercise.judge(lambda x: max(x, -x))
    """

    reference: Callable[..., Any]
    _: KW_ONLY
    cases: Callable[[], Mapping[str, tuple[Any, ...] | dict[str, Any]]]
    mistakes: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    library: bool | Collection[str] = False
    forbidden: Collection[str] = ()
    rtol: float = 1e-6
    atol: float = 1e-8

    @functools.cached_property
    def _cases(self) -> dict[str, tuple[tuple[Any, ...], dict[str, Any]]]:
        """Arguments and keywords, the smallest case first."""
        cases = {k: ((), v) if isinstance(v, dict) else (v, {}) for k, v in self.cases().items()}
        return dict(sorted(cases.items(), key=lambda case: _size(*case[1])))

    def _results(self, function: Callable[..., Any]) -> dict[str, Any]:
        cases = copy.deepcopy(self._cases)
        return {case: function(*args, **kwargs) for case, (args, kwargs) in cases.items()}

    @functools.cached_property
    def _expected(self) -> dict[str, Any]:
        return self._results(self.reference)

    @functools.cached_property
    def _mistaken(self) -> dict[str, dict[tuple[str, str], Any]]:
        """What each known mistake returns, by case and by part."""
        found: dict[str, dict[tuple[str, str], Any]] = {message: {} for message in self.mistakes}
        for message, mistake in self.mistakes.items():
            for case in self._cases:
                args, kwargs = copy.deepcopy(self._cases[case])
                try:
                    result = on_purpose(functools.partial(mistake, *args, **kwargs))
                except (ValueError, ArithmeticError):  # the mistake fails here; a student may too
                    continue
                found[message] |= {(case, k): v for k, v in named(result, RESULT).items()}
        return found

    def judge(self, answer: Any) -> None:
        if not callable(answer):
            raise Wrong("pass the function itself, by its name, with no brackets after it.")
        results, faults = {}, {}
        pairs: dict[tuple[str, str], tuple[Any, Any]] = {}
        for case, (args, kwargs) in self._cases.items():
            try:
                results[case] = call(answer, args, kwargs, Rules(self.library, self.forbidden))
                found = parts(results[case], self._expected[case], RESULT)
                pairs |= {(case, name): pair for name, pair in found.items()}
            except Refused:
                raise
            except Wrong as fault:
                faults[case] = str(fault)
        strict, loose = Tolerance(self.rtol, self.atol), Tolerance(self.rtol, self.atol, NOISE)
        wrong = [key for key, pair in pairs.items() if not strict.agree(*pair)]
        message = self._known_mistake(pairs, wrong, strict) if wrong else ""
        if not message:  # small differences are harmless, unless a known mistake makes them
            wrong = [key for key in wrong if not loose.agree(*pairs[key])]
        failed = [c for c in self._cases if c in faults or any(c == case for case, _ in wrong)]
        if not failed:
            return
        message = message or self._known_mistake(pairs, wrong, loose)
        case = wrong[0][0] if message else failed[0]
        if not message:  # with two mistakes, some case may show one of them alone
            lone = ((c, self._only_mistake(c, pairs, strict)) for c in failed if c not in faults)
            case, message = next((found for found in lone if found[1]), (case, ""))
        if not message:
            causes = {c: self._diagnose(c, pairs, wrong, strict) for c in failed if c not in faults}
            causes |= {c: (fault, True) for c, fault in faults.items()}
            case = next((c for c in failed if causes[c][1] and _size(*self._cases[c]) < 40), case)
            message = f"With {case}, {causes[case][0]}"
            if passing := [c for c in self._cases if c not in failed]:
                message += f" Your function is right with {'; with '.join(passing)}."
        args, kwargs = self._cases[case]
        inputs = dict(zip(_parameters(answer, self.reference, len(args)), args)) | kwargs
        raise Wrong(f"{message}\n{example(case, inputs, results.get(case), self._expected[case])}")

    def _known_mistake(self, pairs: dict[Any, Any], wrong: list[Any], tolerance: Tolerance) -> str:
        """The first mistake that gives all the results, or else all those of one wrong part."""
        groups = [list(pairs)]
        groups += [[key for key in pairs if key[1] == name] for _, name in wrong]
        for keys in groups if wrong else []:
            for message, results in self._mistaken.items():
                if all(k in results and tolerance.agree(pairs[k][0], results[k]) for k in keys):
                    return message
        return ""

    def _only_mistake(self, case: str, pairs: dict[Any, Any], tolerance: Tolerance) -> str:
        """The mistake that gives this case's result, if just one does."""
        keys = [key for key in pairs if key[0] == case]
        found = [
            message
            for message, results in self._mistaken.items()
            if all(k in results and tolerance.agree(pairs[k][0], results[k]) for k in keys)
        ]
        alone = found and all(found[0] in message for message in found)  # or with others added
        return found[0] if alone else ""

    def _diagnose(
        self, case: str, pairs: dict[Any, Any], wrong: list[Any], tolerance: Tolerance
    ) -> tuple[str, bool]:
        args, kwargs = self._cases[case]
        counts = {n for a in [*args, *kwargs.values()] for n in getattr(a, "shape", ())[:1]}
        mine = {name: pair for (c, name), pair in pairs.items() if c == case}
        names = [name for name in mine if (case, name) in wrong]
        for name in names:
            if any(tolerance.agree(mine[name][0], mine[other][1]) for other in names):
                return "the parts of the result are in the wrong order.", True
        found = [diagnose(mine[name][0], mine[name][1], tolerance, name, counts) for name in names]
        said = [text for text, _ in found] + [f"{n} is right." for n in mine if n not in names]
        return " ".join([said[0], *map(sentence, said[1:])]), any(cause for _, cause in found)


def _size(args: tuple[Any, ...], kwargs: dict[str, Any]) -> int:
    return sum(a.size if isinstance(a, np.ndarray) else 1 for a in [*args, *kwargs.values()])


def _parameters(answer: Any, reference: Any, count: int) -> list[str]:
    """The student's own names for the arguments, where they can be seen."""
    names = parameters(answer, count)
    return parameters(reference, count) if "argument 1" in names else names

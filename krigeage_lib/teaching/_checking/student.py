"""Call a student's function on copies, watch what it does, and put faults into words."""

import copy
import dis
import inspect
import linecache
import sys
import traceback
from collections.abc import Callable, Collection
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np

from .answers import NotAttempted, Wrong, is_blank

CHECKS_MODULE = "krigeage_lib_checks"  # the `__name__` under which `%%checks` cells run
READY_MADE = ("krigeage_lib", "pykrige", "gstools", "esda", "skgstat", "sklearn.gaussian_process")
HARMLESS = ("krigeage_lib.teaching", "krigeage_lib.datasets")
NO_RETURN = "Your function returns nothing so far: it must end with `return`, not with `print`."


class Refused(Wrong):
    """The function breaks a rule, whatever it returns."""


@dataclass(frozen=True)
class Rules:
    """The library's names that a function may call (True for all), and modules that it may not."""

    library: bool | Collection[str] = False
    forbidden: Collection[str] = ()


class Elsewhere:
    """A function that lives in another process, which makes the `call` there."""

    def run(self, args: tuple[Any, ...], kwargs: dict[str, Any], rules: Rules) -> Any:
        raise NotImplementedError

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.run(args, kwargs, Rules(library=True))


def call(
    function: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any], rules: Rules
) -> Any:
    """Return the function's result, or raise `NotAttempted` or `Wrong`."""
    if isinstance(function, Elsewhere):
        return function.run(args, kwargs, rules)
    given_args, given_kwargs = copy.deepcopy((args, kwargs))
    watch, before = _Watch(rules, [*given_args, *given_kwargs.values()]), sys.getprofile()
    try:
        sys.setprofile(watch)
        result = function(*given_args, **given_kwargs)
    except Exception as error:
        raise explain(error, "your function") from None
    finally:
        sys.setprofile(before)
    if is_blank(result):
        raise NotAttempted(NO_RETURN if result is None else "")
    if watch.borrowed:
        raise Refused(
            f"your function hands the work to `{watch.borrowed}`. This exercise asks you to "
            "write the computation yourself, in NumPy."
        )
    names = [*parameters(function, len(args)), *kwargs]
    for name, old, new in zip(names, [*args, *kwargs.values()], watch.given):
        if isinstance(old, np.ndarray | list) and not _same(old, new):
            raise Refused(
                f"your function alters its argument `{name}`, which would spoil the caller's data. "
                "Work on a copy: `a[...] = ` and `a /= ` change the array itself."
            )
    return result


def parameters(function: Callable[..., Any], count: int) -> list[str]:
    """The names of a function's first arguments."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        found = {}.values()  # type: ignore[assignment]
    names = [p.name for p in found if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return [names[i] if i < len(names) else f"argument {i + 1}" for i in range(count)]


def _same(old: Any, new: Any) -> bool:
    try:
        np.testing.assert_equal(new, old)
    except (AssertionError, ValueError):
        return False
    return True


class _Watch:
    """A profiler that notes the first ready-made routine that the student's own code calls."""

    def __init__(self, rules: Rules, given: list[Any]) -> None:
        self.given, self.borrowed = given, ""
        self.modules = (*rules.forbidden, *(() if rules.library is True else READY_MADE))
        self.allowed = set() if isinstance(rules.library, bool) else set(rules.library)
        if any(map(callable, given)):  # a model that the function was given is there to be used
            self.allowed |= {"VariogramModel", "Anisotropy"}
        self.codes = {getattr(getattr(a, "func", a), "__code__", None) for a in given}
        self.inside: FrameType | None = None  # what an allowed routine calls is its own business

    def __call__(self, frame: FrameType, event: str, _: Any) -> None:
        if self.inside is not None:
            if event == "return" and frame is self.inside:
                self.inside = None
        elif event == "call":
            module = str(frame.f_globals.get("__name__"))
            if frame.f_code in self.codes or module.startswith(HARMLESS[1]):
                self.inside = frame
            elif module.startswith(self.modules) and not module.startswith(HARMLESS):
                self.inside, names = frame, _names(frame)
                if not self.allowed.intersection(names) and names[0] != "__getattr__":
                    self.borrowed = self.borrowed or names[0]


def _names(frame: FrameType) -> list[str]:
    """A function's name; for a method, its object's classes."""
    if "self" in frame.f_locals:
        return [kind.__name__ for kind in type(frame.f_locals["self"]).__mro__]
    return [frame.f_code.co_name]


def explain(error: Exception, culprit: str) -> NotAttempted | Wrong:
    """Tell a blank that was run into from a real error."""
    if isinstance(error, NotAttempted | Wrong):
        return error
    steps = list(traceback.walk_tb(error.__traceback__))
    frames = [frame for frame, _ in steps if frame.f_globals.get("__name__") != __name__]
    if isinstance(error, NotImplementedError):
        if len(frames) > 1:
            return NotAttempted(f"It needs `{frames[-1].f_code.co_name}`, which is still blank.")
        return NotAttempted()
    for frame in frames:
        for step in dis.get_instructions(frame.f_code):
            if step.opname == "LOAD_GLOBAL" and frame.f_globals.get(step.argval) is ...:
                return NotAttempted(f"It needs `{step.argval}`, which is still blank.")
    if "ellipsis" in str(error).lower():
        return NotAttempted("It needs something that is still blank (...).")
    text = " ".join(str(error).split())[:300].rstrip(".")
    advice = next((f" {advice}" for sign, advice in ADVICE.items() if sign in text), "")
    return Wrong(f"{culprit} stopped with {type(error).__name__}: {text}.{_line(steps)}{advice}")


def _line(steps: list[tuple[FrameType, int]]) -> str:
    """The last line of the notebook that ran, since the student is shown no traceback."""
    for frame, number in reversed(steps):
        if frame.f_globals.get("__name__") == "__main__":
            line = linecache.getline(frame.f_code.co_filename, number).strip()
            return f" The line is `{line[:120]}`." if line else ""
    return ""


SHAPES = "Print the shapes just before that step: a `.T`, a slice or a `[:, None]` may be missing."
POWER = "A power is written `**` in Python, not `^`."
ADVICE = {
    "truth value of an array": "`if`, `and`, `min` and `max` take single numbers: use np.where, "
    "`&`, np.minimum or np.maximum.",
    "converted to Python scalars": "The `math` module takes single numbers: use NumPy's function.",
    "broadcast": SHAPES,
    "mismatch in its core dimension": SHAPES,
    "not aligned": SHAPES,
    "all the input array": SHAPES,
    "bitwise_xor": POWER,
    "for ^": POWER,
    "Singular matrix": "Two rows say the same thing, or one is empty: print the matrix.",
    "is not defined": "Use the function's own arguments, and run the cells that it needs.",
    "Cannot cast ufunc": "The array holds integers: make a copy of floats, with .astype(float).",
}

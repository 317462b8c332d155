"""Call a student's function on copies, and put what goes wrong into words."""

import copy
import dis
import traceback
from collections.abc import Callable
from typing import Any

from .compare import NotAttempted, Wrong, is_blank


def call(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    """Return the function's result, or raise `NotAttempted` or `Wrong`."""
    args, kwargs = copy.deepcopy((args, kwargs))
    try:
        result = function(*args, **kwargs)
    except Exception as error:
        raise explain(error, "your function") from None
    if is_blank(result):
        raise NotAttempted("Your function returns nothing so far." if result is None else "")
    return result


def explain(error: Exception, culprit: str) -> NotAttempted | Wrong:
    """Tell a blank that was run into from a real error."""
    if isinstance(error, NotAttempted | Wrong):
        return error
    frames = [
        frame
        for frame, _ in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") != __name__
    ]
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
    return Wrong(f"{culprit} stopped with {type(error).__name__}: {' '.join(str(error).split())}")

"""Answers as JSON, so that nothing a student's process sends can run in the teacher's."""

import numbers
from collections.abc import Callable, Mapping, ValuesView
from typing import Any

import numpy as np

MAX_ENTRIES = 200_000


def encode(value: Any, name_function: Callable[[Any], Any]) -> Any:
    """A value as plain JSON. A function stays behind, and sends what `name_function` gives."""

    def inner(item: Any) -> Any:
        return encode(item, name_function)

    if value is None or isinstance(value, str | bool):
        return value
    if value is ...:
        return {"blank": None}
    if isinstance(value, Mapping):
        return {"dict": {str(key): inner(item) for key, item in value.items()}}
    if callable(value):
        return {"function": name_function(value)}
    if isinstance(value, list | tuple | set | range | ValuesView) and len(value) <= MAX_ENTRIES:
        items = [inner(item) for item in value]
        return {"tuple": items} if isinstance(value, tuple) else items
    if hasattr(value, "__array__") and np.size(value) <= MAX_ENTRIES:
        array = np.asarray(value)
        plain = array.tolist() if array.dtype.kind in "biuf" else inner(array.tolist())
        return {"array": plain} if array.ndim else plain
    if isinstance(value, complex):
        return {"complex": [value.real, value.imag]}
    if isinstance(value, numbers.Number):
        return value if isinstance(value, int) else float(value)  # type: ignore[arg-type]
    return {"other": type(value).__name__}


def decode(sent: Any, function: Callable[[Any], Any]) -> Any:
    """The value again, with `function` standing in for each of the student's."""
    if isinstance(sent, list):
        return [decode(item, function) for item in sent]
    if not isinstance(sent, dict):
        return sent
    ((kind, content),) = sent.items()
    match kind:
        case "blank":
            return ...
        case "dict":
            return {key: decode(item, function) for key, item in content.items()}
        case "function":
            return function(content)
        case "tuple":
            return tuple(decode(content, function))
        case "array":
            return np.array(decode(content, function))
        case "complex":
            return complex(*content)
    return type(str(content), (), {"__repr__": lambda self: f"a {content}"})()

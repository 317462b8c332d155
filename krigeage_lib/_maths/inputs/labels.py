"""Arrays are paired by position. Where pandas labels say otherwise, that is not left unsaid."""

from typing import Any

import pandas as pd

from ..errors import warn


def column_names(data: Any) -> tuple[str, ...]:
    """The names of a DataFrame's columns; none if it has only their numbers, or is an array."""
    if isinstance(data, pd.DataFrame) and not isinstance(data.columns, pd.RangeIndex):
        return tuple(map(str, data.columns))
    return ()


def in_fitted_order(data: Any, fitted: tuple[str, ...], name: str) -> Any:
    """Put named columns in the order that `fit` saw, and refuse one that took another's place."""
    given = column_names(data)
    if given == fitted or len(given) != len(fitted):
        return data
    if set(given) == set(fitted):
        return data.iloc[:, [given.index(column) for column in fitted]]
    if any(a != b and a in fitted for a, b in zip(given, fitted)):
        raise ValueError(
            f"{name} has the columns {list(given)}, but fit was given {list(fitted)}. "
            "Give the same columns."
        )
    return data


def warn_if_misaligned(**named: Any) -> None:
    """Warn if Series or DataFrames of one length label their rows in ways that disagree."""
    indexes = {k: v.index for k, v in named.items() if isinstance(v, pd.Series | pd.DataFrame)}
    names = list(indexes)
    for name in names[1:]:
        if _disagree(indexes[names[0]], indexes[name]):
            warn(
                f"{names[0]} and {name} have different indexes, yet their rows are paired by "
                "position. Take both from one table, or pass .to_numpy() if the order is right."
            )


def _disagree(a: pd.Index, b: pd.Index) -> bool:
    if len(a) != len(b) or a.equals(b):
        return False
    first, second = set(a), set(b)
    # 0, 1, 2, ... may be only what pandas gives to rows that have lost their labels.
    renumbered = any(index.equals(pd.RangeIndex(len(a))) for index in (a, b))
    return first == second or (not renumbered and not first.isdisjoint(second))

"""Axes, labels and legends, as all the pictures share them."""

from typing import Any, TypedDict

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._maths.inputs.arrays import Array, as_coords


class Labels(TypedDict, total=False):
    """Text that replaces a picture's own. None keeps the default, and "" removes it."""

    title: str | None
    xlabel: str | None
    ylabel: str | None
    distance_unit: str


def literal(text: Any) -> str:
    """Escape dollar signs, so that Matplotlib shows the text and does not read it as TeX."""
    return str(text).replace("$", r"\$")


def legend_label(text: Any) -> str:
    """`literal` for a legend, which would skip a label that starts with an underscore."""
    return " " * str(text).startswith("_") + literal(text)


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def distance_label(name: str, labels: Labels) -> str:
    return with_unit(name, labels.get("distance_unit", "km"))


def number(value: float, decimals: int) -> str:
    """Round for display, with a true minus sign and no negative zero."""
    return f"{round(float(value), decimals) + 0.0:.{decimals}f}".replace("-", "\N{MINUS SIGN}")


def get_axes(ax: Axes | None, labels: Labels, *, square: bool = False) -> Axes:
    """Check the labels, then return ``ax`` or the axes of a new figure."""
    if unknown := sorted(set(labels) - set(Labels.__annotations__)):
        raise TypeError(f"Unexpected keyword argument {unknown[0]!r}: see the function's help.")
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.subplots(figsize=(5.8, 4.8) if square else None, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise ValueError(f"ax must be one Axes, such as axes[0], not {type(ax).__name__}.")
    return ax


def label_axes(ax: Axes, labels: Labels, x: str, y: str) -> Axes:
    """Write the labels asked for. The defaults ``x`` and ``y`` only fill empty places."""
    for axis, given, default in (
        (ax.xaxis, labels.get("xlabel"), x),
        (ax.yaxis, labels.get("ylabel"), y),
    ):
        if given is not None or not axis.get_label_text():
            axis.set_label_text(literal(default if given is None else given))
    if labels.get("title") is not None:
        ax.set_title(literal(labels["title"]))
    return ax


def fix_limits(ax: Axes, x: Any = None, y: Any = None) -> None:
    """Set limits, but never narrow those that an earlier picture fixed, on shared axes say."""
    for wanted, now, free, apply in (
        (x, ax.get_xlim(), ax.get_autoscalex_on(), ax.set_xlim),
        (y, ax.get_ylim(), ax.get_autoscaley_on(), ax.set_ylim),
    ):
        if wanted is not None:
            ends = [*wanted] if free else [*wanted, *now]
            apply(min(ends), max(ends))


def plane_coords(coords: ArrayLike) -> Array:
    """Return (n, 2) coordinates, the only kind that a map can show."""
    sites = as_coords(coords)
    if sites.shape[1] != 2:
        raise ValueError(
            f"A map needs coordinates of shape (n, 2), not {sites.shape}. "
            "Choose two columns, or use ax.plot for a line."
        )
    return sites


def marker_area(count: int) -> float:
    """Smaller markers for more points."""
    return min(45.0, max(2.0, 380 / max(count, 1) ** 0.5))


def points_per_unit(ax: Axes) -> Array:
    """The length on the page of one unit of x and of y, in typographic points."""
    ax.apply_aspect()
    return np.abs(np.divide(ax.bbox.size, ax.viewLim.size)) * 72 / ax.figure.dpi

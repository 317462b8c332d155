"""Colour scales and their bars."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap, Normalize
from matplotlib.ticker import StrMethodFormatter
from matplotlib.transforms import Bbox

from .._maths.inputs.arrays import Array, as_number
from ._axes import literal
from ._scales import make_norm, round_values
from ._style import INK


def color_scale(
    values: Array,
    vmin: float | None,
    vmax: float | None,
    cmap: Any,
    center: float | None = None,
    transform: str = "none",
) -> dict[str, Any]:
    """Matplotlib's ``norm`` and ``cmap``: sequential, or diverging on either side of ``center``."""
    if center is not None and transform != "none":
        raise ValueError("A scale that diverges about center is linear: leave out transform.")
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    vmin = None if vmin is None else as_number(vmin, "vmin")
    vmax = None if vmax is None else as_number(vmax, "vmax")
    if center is not None:
        given = [end for end in (vmin, vmax) if end is not None]
        reach = max(abs(end - center) for end in given or (low, high))
        low, high = center - reach, center + reach
    if vmin is not None and vmax is not None and vmin > vmax:
        raise ValueError(f"vmin ({vmin:g}) must not be above vmax ({vmax:g}).")
    low, high = low if vmin is None else vmin, high if vmax is None else vmax
    if high - low <= 1e-12 * abs(high):  # a constant: do not stretch rounding noise into a pattern
        middle = low if vmax is None else high
        pad = 0.05 * abs(middle) or 1.0
        low = middle if vmin is not None and vmax is None else middle - pad
        high = middle if vmax is not None and vmin is None else middle + pad
        low = max(low, 0) if transform != "none" and middle >= 0 else low
    default = "viridis" if center is None else "RdBu_r"
    return {"norm": make_norm(low, high, transform), "cmap": default if cmap is None else cmap}


def ink_over(colored: Any) -> Colormap:
    """A colour map for lines and text: white where ``colored`` is dark, black elsewhere."""
    brightness = colored.get_cmap()(np.linspace(0, 1, 64))[:, :3] @ (0.3, 0.59, 0.11)
    return ListedColormap(np.where(brightness < 0.48, "white", INK).tolist())


def add_colorbar(ax: Axes, colored: Any, label: str) -> None:
    """A bar as tall as the axes, which ``ax.clear()`` removes with the rest."""
    cax = ax.inset_axes((1.03, 0, 0.04, 1))
    cax.set_axes_locator(partial(_beside, ax))
    extend = _overflow([colored])
    _mark(ax.figure.colorbar(colored, cax=cax, label=literal(label), extend=extend))


def _beside(ax: Axes, cax: Axes, renderer: Any) -> Bbox:
    """Where the bar goes: to the right of the map, and of its latitudes if it has any."""
    box = Bbox.from_bounds(1.03, 0, 0.04, 1).transformed(ax.transAxes)
    if any(child.get_gid() == "graticule" for child in ax.child_axes):
        box = box.translated(10 * ax.figure.dpi / 72, 0)
    return box.transformed(ax.figure.transSubfigure.inverted())


def _mark(bar: Any) -> None:
    """On a transformed scale, write round values in the variable's own units."""
    if type(bar.norm) is not Normalize:
        bar.set_ticks(round_values(bar.norm, 7))
        bar.formatter = StrMethodFormatter("{x:.7g}")
        bar.minorticks_off()


def colorbar(axes: Any, *, label: str = "") -> Any:
    """One colour bar for several panels drawn with the same scale and ``colorbar=False``.

    Returns ``axes``. Panels whose scales differ are refused, since the bar would mislead.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> axes = Figure().subplots(1, 2)
    >>> for ax, z in zip(axes, ([1, 2], [2, 5])):
    ...     _ = kl.plot.points([[0, 0], [1, 1]], z, vmin=0, vmax=5, colorbar=False, ax=ax)
    >>> len(kl.plot.colorbar(axes, label="Rain (mm)")[0].figure.axes)
    3
    """
    panels = list(np.ravel(axes))
    colored = [a for ax in panels for a in (*ax.images, *ax.collections) if a.get_gid() == "values"]
    if not colored:
        raise ValueError("These axes have no colour scale yet: draw the maps first.")
    if len({(*a.get_clim(), a.get_cmap().name, type(a.norm)) for a in colored}) > 1:
        raise ValueError(
            "The panels' colour scales differ. Give each the same vmin, vmax, cmap and transform."
        )
    bar = panels[0].figure.colorbar(
        colored[0], ax=panels, label=literal(label), extend=_overflow(colored), shrink=0.8, pad=0.02
    )
    _mark(bar)
    return axes


def _overflow(colored: list[Any]) -> Any:
    """Which ends of the bar get an arrow, to show that values pass them."""
    low, high = colored[0].get_clim()
    slack = 1e-9 * (high - low)
    values = np.concatenate([np.ma.compressed(artist.get_array()) for artist in colored])
    below, above = bool((values < low - slack).any()), bool((values > high + slack).any())
    return ("neither", "min", "max", "both")[below + 2 * above]

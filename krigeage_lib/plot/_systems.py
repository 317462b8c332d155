"""The parts of a kriging system: its weights on a map, and its matrix."""

from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._maths.inputs.arrays import as_coords, as_floats, as_values
from ._axes import Labels, get_axes, label_axes, literal, number, plane_coords
from ._colors import add_colorbar, color_scale, ink_over
from ._geography import frame_map
from ._style import COLORS, GRAY, INK

MOST_LABELS = 25
MOST_ROWS = 12


def weights(
    coords: ArrayLike,
    weights: ArrayLike,
    target: ArrayLike,
    *,
    decimals: int = 2,
    annotate: bool = True,
    ax: Axes | None = None,
    **labels: Unpack[Labels],
) -> Axes:
    """Map the weights that a target, the star, gives to the data.

    Positive weights are blue discs and negative ones vermilion squares. Their area grows with
    the weight on a fixed scale, so that panels can be compared. With more than 25 sites, only
    the largest weights are written.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> ax = kl.plot.weights([[0, 0], [3, 1]], [1.2, -0.2], [1, 0], ax=Figure().subplots())
    >>> [text.get_text() for text in ax.texts]
    ['1.20', '−0.20']
    """
    sites = plane_coords(coords)
    w = as_values(weights, len(sites), "weights")
    x0, y0 = as_coords(target, "target", dim=2).T
    ax = get_axes(ax, labels, square=True)
    shown = np.round(w, decimals)
    area = 14 + 700 * np.abs(w).clip(max=2)
    for chosen, marker, color in (
        (shown > 0, "o", COLORS["blue"]),
        (shown < 0, "s", COLORS["vermilion"]),
        (shown == 0, "o", GRAY),
    ):
        x, y = sites[chosen].T
        ax.scatter(x, y, s=area[chosen], marker=marker, color=color, edgecolors="white", zorder=3)
    ax.scatter(x0, y0, s=190, marker="*", color=COLORS["yellow"], edgecolors=INK, zorder=4)
    for i in np.argsort(-np.abs(w), kind="stable")[: MOST_LABELS if annotate else 0]:
        if shown[i] or len(w) <= MOST_LABELS:
            above = (0, area[i] ** 0.5 / 2 + 3)
            style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "zorder": 5}
            ax.annotate(number(w[i], decimals), tuple(sites[i]), above, fontsize=9, **style)
    everything = np.vstack([sites, np.column_stack([x0, y0])])
    pad = 0.12 * np.ptp(everything, axis=0).max() or 1.0
    ax.update_datalim([everything.min(axis=0) - pad, everything.max(axis=0) + pad])
    ax.autoscale_view()
    return frame_map(ax, labels)


def matrix(
    array: ArrayLike,
    *,
    rows: Sequence[Any] | None = None,
    columns: Sequence[Any] | None = None,
    decimals: int = 2,
    annotate: bool | None = None,
    label: str = "",
    vmin: float | None = None,
    vmax: float | None = None,
    cmap: Any = None,
    colorbar: bool = True,
    ax: Axes | None = None,
    **labels: Unpack[Labels],
) -> Axes:
    """Draw a matrix as a heat map, first row at the top. A vector is drawn as a column.

    Parameters
    ----------
    rows, columns : sequence, optional
        Names. By default they are numbered from 1, as in the formulas.
    annotate : bool, optional
        Write the entries. By default, up to 12 rows and columns.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> ax = kl.plot.matrix([[11, 5], [5, 11]], decimals=0, ax=Figure().subplots())
    >>> [text.get_text() for text in ax.texts]
    ['11', '5', '5', '11']
    """
    a = as_floats(array.toarray() if hasattr(array, "toarray") else array, "array")
    a = a[:, None] if a.ndim == 1 else a
    if a.ndim != 2 or a.size == 0:
        raise ValueError(f"array must be a matrix or a vector, not of shape {a.shape}.")
    for names, count, what in (rows, a.shape[0], "rows"), (columns, a.shape[1], "columns"):
        if names is not None and len(names) != count:
            raise ValueError(f"The matrix has {count} {what}, but {len(names)} names for them.")
    signed = (np.round(a, 12) < 0).any() if vmin is None else vmin < 0
    cmap = "Blues" if cmap is None and not signed else cmap
    style = color_scale(a, vmin, vmax, cmap, 0 if signed else None)
    ax = get_axes(ax, labels, square=True)
    extent = (0.5, a.shape[1] + 0.5, a.shape[0] + 0.5, 0.5)
    style.update(extent=extent, origin="upper", aspect="equal", interpolation="nearest")
    image = ax.imshow(a, gid="values", **style)
    for axis, names, count in (ax.yaxis, rows, a.shape[0]), (ax.xaxis, columns, a.shape[1]):
        if names is not None or count <= MOST_ROWS:
            ticks = range(1, count + 1)
            axis.set_ticks(ticks, [literal(name) for name in (ticks if names is None else names)])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    if annotate or (annotate is None and max(a.shape) <= MOST_ROWS):
        inks: Any = ink_over(image)(image.norm(a))
        style = {"ha": "center", "va": "center", "fontsize": 9 if max(a.shape) <= 7 else 7}
        for i, j in np.argwhere(np.isfinite(a)):
            color = tuple(inks[i, j])
            ax.text(j + 1, i + 1, number(a[i, j], decimals), color=color, in_layout=False, **style)
    if colorbar:
        add_colorbar(ax, image, label)
    return label_axes(ax, labels, "", "")

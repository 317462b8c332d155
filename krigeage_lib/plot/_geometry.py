"""Who is whose neighbour: Voronoi cells and search ellipses."""

from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike
from scipy.spatial import Voronoi

from .._maths.inputs.arrays import as_count, as_number, as_values
from ._axes import Labels, get_axes, plane_coords
from ._colors import add_colorbar, color_scale
from ._geography import frame_map
from ._sites import mark_sites
from ._style import COLORS, GRAY, INK


def voronoi(
    coords: ArrayLike,
    values: ArrayLike | None = None,
    *,
    extent: ArrayLike | None = None,
    label: str = "",
    vmin: float | None = None,
    vmax: float | None = None,
    cmap: Any = None,
    colorbar: bool = True,
    ax: Axes | None = None,
    **labels: Unpack[Labels],
) -> Axes:
    """Draw the cell of the places nearest to each site, filled with its value if given.

    The view is ``extent``, (west, east, south, north); by default, the sites and a margin.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> ax = kl.plot.voronoi([[0, 0], [2, 0], [1, 2]], [1, 5, 3], ax=Figure().subplots())
    >>> len(ax.collections[0].get_paths())
    3
    """
    sites = plane_coords(coords)
    z = None if values is None else as_values(values, len(sites))
    if extent is None:
        pad = 0.06 * np.ptp(sites, axis=0).max() or 1.0
        extent = np.column_stack([sites.min(axis=0) - pad, sites.max(axis=0) + pad]).ravel()
    view = as_values(extent, 4, "extent (west, east, south, north)").reshape(2, 2)
    # Four far sites close every cell, outside the view, even when the data lie on a line.
    middle = sites.mean(axis=0)
    far = 10 * np.abs(np.vstack([sites, view.T]) - middle).max()
    corners = far * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
    diagram = Voronoi(np.vstack([sites - middle, corners]))
    polygons = [diagram.vertices[diagram.regions[r]] + middle for r in diagram.point_region[:-4]]
    ax = get_axes(ax, labels, square=True)
    if z is None:
        cells = PolyCollection(polygons, facecolors="none", edgecolors=GRAY, linewidths=0.8)
    else:
        style = color_scale(z, vmin, vmax, cmap)
        cells = PolyCollection(polygons, array=z, edgecolors="white", linewidths=0.5, **style)
        cells.set_gid("values")
    ax.add_collection(cells, autolim=False)
    ax.set(xlim=view[0], ylim=view[1])
    mark_sites(ax, sites)
    if z is not None and colorbar:
        add_colorbar(ax, cells, label)
    return frame_map(ax, labels)


def search_ellipse(
    center: ArrayLike,
    radius: float,
    *,
    azimuth: float = 0,
    ratio: float = 1,
    sectors: int = 1,
    color: str = COLORS["vermilion"],
    ax: Axes | None = None,
    **labels: Unpack[Labels],
) -> Axes:
    """Draw a search ellipse around a target, the star.

    Parameters
    ----------
    radius : float
        Half the long axis.
    azimuth, ratio : float
        The long axis in degrees clockwise from north, and short over long.
    sectors : int
        4 for quadrants, 8 for octants. They start at the long axis and have equal areas.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> ax = kl.plot.search_ellipse([0, 0], 10, azimuth=90, ratio=0.2, ax=Figure().subplots())
    >>> ax.lines[0].get_xydata().max(axis=0).round(6).tolist()
    [10.0, 2.0]
    """
    middle = as_values(np.ravel(center), 2, "center")
    radius = as_number(radius, "radius", 0, strict=True)
    ratio, sectors = as_number(ratio, "ratio", 0, 1), as_count(sectors, "sectors")
    angle = np.radians(as_number(azimuth, "azimuth"))
    long = radius * np.array([np.sin(angle), np.cos(angle)])
    short = radius * ratio * np.array([np.cos(angle), -np.sin(angle)])

    def rim(steps: int) -> Any:
        turn = np.linspace(0, 2 * np.pi, steps + 1)[:, None]
        return middle + np.cos(turn) * long + np.sin(turn) * short

    ax = get_axes(ax, labels, square=True)
    ax.plot(*rim(180).T, color=color, linewidth=1.5)
    ax.fill(*rim(180).T, color=color, alpha=0.07, linewidth=0)
    for end in rim(sectors)[:-1] if sectors > 1 else ():
        ax.plot(*np.column_stack([middle, end]), color=color, linewidth=0.8, linestyle="--")
    x, y = middle
    ax.scatter(x, y, s=190, marker="*", color=COLORS["yellow"], edgecolors=INK, zorder=4)
    return frame_map(ax, labels)

"""Maps of scattered points and of grids. North is up."""

from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._data.points import PointData
from .._maths.grid import Grid
from .._maths.inputs.arrays import as_floats
from ._axes import Labels, get_axes, mark_sites, marker_area, plane_coords, with_unit
from ._colors import add_colorbar, color_scale, ink_over
from ._geography import frame_map, outlines
from ._style import INK


def points(
    coords: ArrayLike | PointData,
    values: ArrayLike | None = None,
    *,
    crs: Any = None,
    size: ArrayLike | None = None,
    label: str | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
    center: float | None = None,
    cmap: Any = None,
    colorbar: bool = True,
    ax: Axes | None = None,
    **labels: Unpack[Labels],
) -> Axes:
    """Map sites, coloured by their values if given. A site whose value is NaN is left hollow.

    Parameters
    ----------
    coords : array_like of shape (n, 2), or PointData
        A `PointData` also brings its values, label and CRS, unless you give others.
    crs : optional
        Draw the `outlines` of this CRS.
    size : float or array_like, optional
        Marker area, in points squared.
    center : float, optional
        Use a diverging scale, symmetric about this value: 0 for errors.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> kl.plot.points(kl.datasets.france_temperature(), ax=Figure().subplots()).get_xlabel()
    'Easting (km)'
    """
    if isinstance(coords, PointData):
        if values is None:
            values, name = coords.values, coords.name.replace("_", " ")
            label = with_unit(name[:1].upper() + name[1:], coords.units) if label is None else label
        crs = coords.crs if crs is None else crs
        coords = coords.coords
    sites = plane_coords(coords)
    z = None if values is None else np.ravel(as_floats(values, "values"))
    if z is not None and len(z) != len(sites):
        raise ValueError(
            f"values must hold one number for each of {len(sites)} sites, not {len(z)}."
        )
    ax = get_axes(ax, labels, square=True)
    area = marker_area(len(sites)) if size is None else as_floats(size, "size")
    x, y = sites.T
    if z is None:
        area = area / 2 if size is None else area
        ax.scatter(x, y, s=area, color=INK, edgecolors="white", linewidths=0.4, zorder=3)
    else:
        style = color_scale(z, vmin, vmax, cmap, center)
        style.update(edgecolors=INK, linewidths=0.4 * (len(z) < 2000), zorder=3, gid="values")
        dots = ax.scatter(x, y, s=area, c=z, plotnonfinite=True, **style)
        if colorbar:
            add_colorbar(ax, dots, label or "")
    return frame_map(ax, labels) if crs is None else outlines(crs, ax=ax, **labels)


def field(
    grid: Grid,
    values: ArrayLike,
    *,
    crs: Any = None,
    stations: ArrayLike | PointData | None = None,
    contours: int | ArrayLike | None = None,
    label: str = "",
    vmin: float | None = None,
    vmax: float | None = None,
    center: float | None = None,
    cmap: Any = None,
    colorbar: bool = True,
    ax: Axes | None = None,
    **labels: Unpack[Labels],
) -> Axes:
    """Map values on a grid. Masked cells and NaN are left blank.

    Parameters
    ----------
    values : array_like
        Shape (ny, nx), as ``predict(grid)`` gives, or one for each row of ``grid.points``.
    crs : optional
        Draw the `outlines` of this CRS.
    stations : array_like of shape (n, 2), or PointData, optional
        Sites to mark with dots.
    contours : int or array_like, optional
        Labelled contour lines: about this many, or at these levels.
    center : float, optional
        Use a diverging scale, symmetric about this value: 0 for differences.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> grid = kl.Grid([0, 1, 2], [0, 1])
    >>> ax = kl.plot.field(grid, [[0, 1, 2], [10, 11, 12]], ax=Figure().subplots())
    >>> ax.images[0].origin  # row 0 is the southernmost
    'lower'
    """
    if not isinstance(grid, Grid):
        raise ValueError(f"grid must be a Grid, not {type(grid).__name__}. For sites, see points.")
    z = as_floats(values, "values")
    z = grid.unflatten(z) if z.ndim == 1 else z
    if z.shape != grid.shape:
        raise ValueError(
            f"values must have the grid's shape (ny, nx) = {grid.shape}, not {z.shape}."
        )
    z[~grid.mask] = np.nan
    style = color_scale(z, vmin, vmax, cmap, center)
    ax = get_axes(ax, labels, square=True)
    style.update(extent=grid.extent, origin="lower", interpolation="nearest", gid="values")
    image = ax.imshow(z, **style)
    finite = z[np.isfinite(z)]
    varies = finite.size and min(z.shape) > 1 and np.ptp(finite) > 1e-12 * np.abs(finite).max()
    if contours is not None and contours is not False and varies:
        levels: Any = 8 if contours is True else contours
        style = {"cmap": ink_over(image), "norm": image.norm, "linewidths": 0.6}
        lines = ax.contour(grid.x, grid.y, np.ma.masked_invalid(z), levels=levels, **style)
        ax.clabel(lines, fmt="%g", fontsize=7, inline_spacing=2)
    if stations is not None:
        sites = plane_coords(stations.coords if isinstance(stations, PointData) else stations)
        mark_sites(ax, sites)
    ax.set(xlim=grid.extent[:2], ylim=grid.extent[2:])
    if colorbar:
        add_colorbar(ax, image, label)
    return frame_map(ax, labels) if crs is None else outlines(crs, ax=ax, **labels)

"""Tell land from sea, and one country from the others."""

import difflib
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._maths.grid import Grid
from .._maths.inputs.arrays import Array
from ._degrees import map_crs, to_degrees, wrap
from ._files import read_arrays
from ._outlines import KINDS, vertices

CHUNK = 50_000


def land_mask(
    grid: Grid, crs: Any, country: str | Sequence[str] | None = None
) -> NDArray[np.bool_]:
    """True for each cell of a grid whose centre is on land.

    Lakes count as land, except the Great Lakes. See `outlines` for the precision.

    Parameters
    ----------
    grid : Grid
        Its own mask is ignored.
    crs : str, int or pyproj.CRS
        The grid's projection, in kilometres, or ``"EPSG:4326"`` for a grid in degrees.
    country : str or sequence of str, optional
        Keep only these countries or US states, named in English: ``"France"``,
        ``["Illinois", "Indiana"]``, ``"Georgia (US)"``.

    Returns
    -------
    ndarray of bool, shape (ny, nx)
        For ``Grid(grid.x, grid.y, mask=...)``.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> grid = kl.Grid([-4, 2, 8], [47])  # the Atlantic, France, Switzerland
    >>> kl.datasets.land_mask(grid, "EPSG:4326").tolist()
    [[False, True, True]]
    >>> kl.datasets.land_mask(grid, "EPSG:4326", country="France").tolist()
    [[False, True, False]]
    """
    if not isinstance(grid, Grid):
        raise ValueError(f"grid must be a Grid, not {type(grid).__name__}: see Grid.covering.")
    points = to_degrees(Grid(grid.x, grid.y).points, map_crs(crs))
    on_globe = np.abs(points[:, 1]) <= 90
    if not on_globe.any():
        raise ValueError(f"{grid} is off the globe. Check that crs describes its coordinates.")
    inside = np.zeros(len(points), bool)
    for arcs in _boundaries(country):
        inside[on_globe] |= _enclosed(points[on_globe], *_edges(arcs))
    lakes = np.flatnonzero(read_arrays("outlines")["kinds"] == KINDS["lakes"])
    if inside.any():
        inside[inside] = ~_enclosed(points[inside], *_edges(lakes))
    return inside.reshape(grid.shape)


def _boundaries(country: str | Sequence[str] | None) -> list[Any]:
    """The numbers of the arcs around each region asked for."""
    file = read_arrays("outlines")
    if country is None:
        return [np.flatnonzero(file["kinds"] == KINDS["coast"])]
    names = file["names"].tolist()
    regions, arcs = file["members"].T
    boundaries = []
    for name in [country] if isinstance(country, str) else country:
        if name not in names:
            text = str(name).title()
            close = [n for n in names if text in n] or difflib.get_close_matches(text, names)
            hint = f" Did you mean {' or '.join(map(repr, close[:3]))}?" if close else ""
            raise ValueError(f"No country or US state is called {name!r} in English.{hint}")
        boundaries.append(np.flatnonzero(np.bincount(arcs[regions == names.index(name)]) % 2))
    return boundaries


def _edges(arcs: Any) -> tuple[Array, Array]:
    """Western and eastern ends of the segments; those over the 180th meridian come twice."""
    degrees, arc = vertices()
    first = np.flatnonzero((arc[:-1] == arc[1:]) & np.isin(arc[:-1], arcs))
    a, b = degrees[first], degrees[first + 1]
    step = b[:, 0] - a[:, 0]
    over = np.abs(step) > 180
    turn = np.outer(np.sign(step[over]), (360, 0))
    a, b = (
        np.vstack([a[~over], a[over], a[over] + turn]),
        np.vstack([b[~over], b[over] - turn, b[over]]),
    )
    eastwards = a[:, :1] < b[:, :1]
    return np.where(eastwards, a, b), np.where(eastwards, b, a)


def _enclosed(points: Array, west: Array, east: Array) -> NDArray[np.bool_]:
    """A point is inside if the way due north to the pole crosses an odd number of segments."""
    lon, lat = wrap(points[:, 0]), points[:, 1]
    useful = np.maximum(west[:, 1], east[:, 1]) >= lat.min()
    west, east = west[useful], east[useful]
    inside = np.empty(len(points), bool)
    for rows in np.array_split(np.argsort(lon), len(points) // CHUNK + 1):
        # With the points in order of longitude, each segment spans one run of them.
        start, stop = np.searchsorted(lon[rows], [west[:, 0], east[:, 0]])
        counts = stop - start
        edge = np.repeat(np.arange(len(west)), counts)
        point = np.arange(counts.sum()) + np.repeat(stop - counts.cumsum(), counts)
        (x0, y0), (x1, y1) = west[edge].T, east[edge].T
        crossing = y0 + (y1 - y0) * (lon[rows][point] - x0) / (x1 - x0) > lat[rows][point]
        inside[rows] = np.bincount(point[crossing], minlength=len(rows)) % 2
    return inside

"""Coasts and borders, stored as arcs: stretches of boundary shared by at most two regions."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._maths.inputs.arrays import Array, Indices, as_values
from ._degrees import from_degrees, map_crs, to_degrees, wrap
from ._files import read_arrays

KINDS = {"coast": 0, "borders": 1, "states": 2, "lakes": 3}


@cache
def vertices() -> tuple[Array, Indices]:
    """All the (longitude, latitude) vertices, and the number of the arc that each is on."""
    file = read_arrays("outlines")
    arcs = np.repeat(np.arange(len(file["lengths"])), file["lengths"])
    return file["steps"].cumsum(axis=1).T * file["unit"], arcs


def outlines(crs: Any, extent: ArrayLike) -> dict[str, Array]:
    """The coasts, national borders and US state lines in and around a rectangle.

    Western Europe is at the scale 1:10,000,000; the rest of the world is good to a few
    kilometres. To draw them, see `krigeage_lib.plot.outlines`.

    Parameters
    ----------
    crs : str, int or pyproj.CRS
        A projection, whose coordinates are taken in kilometres, or ``"EPSG:4326"``.
    extent : (west, east, south, north)
        In that CRS, as ``Grid.extent`` gives.

    Returns
    -------
    dict
        ``"coast"``, ``"borders"``, ``"states"`` and ``"lakes"`` (the Great Lakes only): each an
        (m, 2) array in which rows of NaN separate the lines.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> corsica = kl.datasets.outlines("EPSG:4326", (8.5, 9.6, 41.5, 43))
    >>> len(corsica["coast"]) > 100, len(corsica["borders"])
    (True, 0)
    """
    crs = map_crs(crs)
    west, east, south, north = as_values(extent, 4, "extent (west, east, south, north)")
    x, y = np.meshgrid(np.linspace(west, east, 25), np.linspace(south, north, 25))
    probes = to_degrees(np.column_stack([x.ravel(), y.ravel()]), crs)
    probes = probes[np.isfinite(probes[:, 0])]
    if len(probes) == 0:
        return {name: np.empty((0, 2)) for name in KINDS}

    # Project only what is near: the far side of the globe is slow, and may be torn apart.
    center = probes[len(probes) // 2, 0]
    probes[:, 0] = wrap(probes[:, 0], center)
    pad = 0.5 + 0.1 * np.ptp(probes, axis=0)
    degrees, arcs = vertices()
    degrees = np.column_stack([wrap(degrees[:, 0], center), degrees[:, 1]])
    starts, ends = degrees[:-1], degrees[1:]
    near = (np.maximum(starts, ends) >= probes.min(axis=0) - pad).all(axis=1)
    near &= (np.minimum(starts, ends) <= probes.max(axis=0) + pad).all(axis=1)
    near &= (arcs[:-1] == arcs[1:]) & (np.abs(ends[:, 0] - starts[:, 0]) < 180)

    kinds = read_arrays("outlines")["kinds"][arcs[:-1]]
    lines = {}
    for name, kind in KINDS.items():
        segments = np.flatnonzero(near & (kinds == kind))
        used = np.union1d(segments, segments + 1)
        breaks = np.flatnonzero(~np.isin(used, segments)) + 1
        points = degrees[used] if crs.is_geographic else from_degrees(degrees[used], crs)
        lines[name] = np.insert(points, breaks, np.nan, axis=0)
    return lines

"""The polygon that a map is cut to."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

from .._maths.grid import Grid
from .._maths.inputs.arrays import Array
from ._style import INK


def as_outline(boundary: Any) -> Path:
    """One path, with outer rings anticlockwise and holes clockwise, as clipping needs them."""
    paths = []
    for polygon in _polygons(boundary):
        for rank, vertices in enumerate(polygon):
            ring = np.asarray(vertices, dtype=float)
            if ring.ndim != 2 or len(ring) < 3 or ring.shape[1] < 2 or not np.isfinite(ring).all():
                raise ValueError("A boundary needs at least 3 finite (x, y) vertices in each ring.")
            x, y = (ring - ring[0]).T[:2]
            anticlockwise = x @ np.roll(y, -1) > y @ np.roll(x, -1)
            ring = ring[:, :2] if anticlockwise == (rank == 0) else ring[::-1, :2]
            paths.append(Path(np.vstack([ring, ring[0]]), closed=True))
    if not paths:
        raise ValueError("The boundary is empty: give a polygon, or no boundary.")
    return Path.make_compound_path(*paths)


def _polygons(boundary: Any) -> list[Any]:
    """Lists of rings, the outer one first."""
    shape = getattr(boundary, "__geo_interface__", boundary)
    if isinstance(shape, str) or hasattr(shape, "__fspath__"):
        raise ValueError("boundary takes a polygon or its vertices, not a file: read it first.")
    if not isinstance(shape, Mapping):
        return [[shape]]
    match shape.get("type"):
        case "Polygon":
            return [shape["coordinates"]]
        case "MultiPolygon":
            return list(shape["coordinates"])
        case "Feature":
            return _polygons(shape["geometry"])
        case "FeatureCollection" | "GeometryCollection":
            parts = shape.get("features") or shape.get("geometries") or ()
            return [polygon for part in parts for polygon in _polygons(part)]
    raise ValueError(f"boundary must be made of polygons, not of a {shape.get('type')}.")


def cells_inside(grid: Grid, outline: Path) -> NDArray[np.bool_]:
    """True for each cell whose centre the outline winds around."""
    drawn = np.asarray(outline.codes)[1:] != Path.MOVETO
    vertices = np.asarray(outline.vertices)
    (x0, y0), (x1, y1) = vertices[:-1][drawn].T, vertices[1:][drawn].T
    turns = np.zeros((len(grid.y), len(grid.x) + 1))
    for row, y in zip(turns, grid.y):
        cut = (y0 <= y) != (y1 <= y)
        x = x0[cut] + (x1 - x0)[cut] * (y - y0[cut]) / (y1 - y0)[cut]
        np.add.at(row, np.searchsorted(grid.x, x), np.sign(y1 - y0)[cut])
    return turns.cumsum(axis=1)[:, :-1] != 0


def cells_kept(grid: Grid, outline: Path, z: Array) -> NDArray[np.bool_]:
    """Those inside. A centre on the edge itself counts only if it has a value to show."""
    nudges = 1e-6 * np.array([(1, 0), (-1, 0), (0, 1), (0, -1)]) * grid.step
    votes = sum(cells_inside(grid, Path(outline.vertices + n, outline.codes)) for n in nudges)
    return (votes == len(nudges)) | ((votes > 0) & np.isfinite(z))


def fill_to_edge(z: Array, inside: NDArray[np.bool_]) -> Array:
    """Keep the cells inside. Those that the edge cuts borrow from the nearest: it has no steps."""
    distance, nearest = distance_transform_edt(~inside, return_indices=True)
    return np.where(distance < 3, z[tuple(nearest)], np.nan)


def draw_outline(ax: Axes, outline: Path) -> PathPatch:
    """Draw it, and return the patch to clip with."""
    patch = PathPatch(outline, fill=False, edgecolor=INK, linewidth=0.6, zorder=2.2, gid="boundary")
    patch.set_joinstyle("round")
    ax.add_artist(patch)
    return patch

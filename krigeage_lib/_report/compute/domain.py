"""Where the map is drawn: inside the user's boundary, or around the stations and on land."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..._data.points import PointData
from ..._maths.grid import Grid
from ..._maths.inputs.arrays import Array
from ...datasets import land_mask
from ..load.stations import distance_unit
from ..options import Options
from .outline import around, discs, on_land

MOST_CELLS = 2_000_000
USUAL_CELLS = 250  # at most, along the longer side
FEWEST_INSIDE = 2000  # cells that a narrow or scattered boundary is given
#: The bundled coast is good to this many kilometres, which is too coarse for a smaller map.
COAST_ERROR, SMALLEST_MASKED = 5, 30


@dataclass(frozen=True)
class Domain:
    """The cells whose centres are in the ``outline``, a shapely polygon in the map's units.

    Its ``kind`` is "boundary" if the user gave it, "smooth" for a hull ``margin`` beyond the outer
    stations, and "discs" for what is within ``reach`` of a station and ``margin`` of their hull.
    """

    grid: Grid
    outline: Any
    kind: str
    sampled: Any  # the outline that the stations alone give
    cell_area: float  # the outline's area, shared among its cells
    reach: float
    margin: float
    land_only: bool = False

    @property
    def given(self) -> bool:
        """Whether the outline is the user's boundary."""
        return self.kind == "boundary"

    def holds(self, coords: Array) -> Any:
        """True for each point in the outline."""
        return shapely.intersects_xy(self.outline, *coords.T)


def choose_domain(points: PointData, options: Options, boundary: Any = None) -> Domain:
    """Both limits follow the distance to the third neighbour, which twin stations do not shrink."""
    coords, tree = points.coords, KDTree(points.coords)
    third = tree.query(coords, k=4)[0][:, 3]
    span = float(np.ptp(coords, axis=0).max())
    reach = options.max_distance or _rounded(max(1.2 * np.quantile(third, 0.9), span / 50))
    kind = "discs" if options.max_distance else options.outline
    least = max(np.median(third) / (3 if kind == "discs" else 2), span / 100)
    margin = options.max_distance or _rounded(least)

    outline = sampled = (discs if kind == "discs" else around)(coords, reach, margin)
    if boundary is not None:
        kind, outline = "boundary", boundary
        grid = _lattice(np.reshape(boundary.bounds, (2, 2)), 0, boundary.area, points, options)
    else:
        mapped = coords[shapely.intersects_xy(outline, *coords.T)] if kind == "smooth" else coords
        grid = _lattice(
            mapped, margin, outline.area if kind == "smooth" else np.inf, points, options
        )
    cells = grid.points
    if kind == "discs":  # by distances, which the polygon only approaches
        keep = tree.query(cells)[0] <= reach
        hull = shapely.multipoints(coords).convex_hull
        keep[keep] = shapely.distance(hull, shapely.points(cells[keep])) <= margin
    else:
        keep = shapely.contains_xy(outline, *cells.T)

    land_only = False
    if options.land_mask and boundary is None and points.crs and span >= SMALLEST_MASKED:
        land = land_mask(grid, points.crs).ravel()
        if (keep & land).any() and (keep & ~land).any():
            to_land = KDTree(cells[land]).query(coords)[0]
            ashore = land[KDTree(cells).query(coords)[1]]
            near = np.mean(to_land < grid.step[0] + COAST_ERROR)
            land_only = bool(ashore.mean() > 0.5 and near >= 0.95)
        if land_only:
            keep, outline = keep & land, on_land(outline, points.crs, grid, land)
    cell_area = outline.area / max(keep.sum(), 1)
    if boundary is not None and options.max_distance:
        keep &= tree.query(cells)[0] <= reach
    if not keep.any():
        raise ValueError("The map has no cell. Lower resolution=, or raise max_distance=.")
    masked = Grid(grid.x, grid.y, mask=keep.reshape(grid.shape))
    return Domain(masked, outline, kind, sampled, cell_area, reach, margin, land_only)


def _lattice(cover: Array, margin: float, area: float, points: PointData, options: Options) -> Grid:
    """Square cells over some points, with their edges on round numbers."""
    span = float(np.ptp(cover, axis=0).max())
    usual = (span + 2 * margin) / USUAL_CELLS
    usual = _round_step(np.clip((area / FEWEST_INSIDE) ** 0.5 / 2, usual / 5, usual))
    step = options.resolution or usual
    first = np.floor((cover.min(axis=0) - margin) / step)
    nx, ny = np.ceil((cover.max(axis=0) + margin) / step) - first
    if nx * ny > MOST_CELLS or step > span / 2:
        unit = distance_unit(points) or "the unit of x and y"
        raise ValueError(
            f"resolution={step:g} gives {nx:,.0f} x {ny:,.0f} cells, but a map takes from 3 x 3 "
            f"to {MOST_CELLS:,} in all. It is in {unit}: try {usual:g}."
        )
    return Grid(*((start + 0.5 + np.arange(n)) * step for start, n in zip(first, (nx, ny))))


def as_lattice(coords: Array) -> Grid | None:
    """The grid whose cell centres these points are, if they fill a fair part of one."""
    axes, indices = [], []
    for column in coords.T:
        span = np.ptp(column)
        gaps = np.diff(np.unique(column))
        if span == 0 or (count := round(span / gaps[gaps > 1e-9 * span].min())) > len(coords):
            return None
        position = (column - column.min()) / span * count
        if np.abs(position - position.round()).max() > 1e-3:
            return None
        axes.append(np.linspace(column.min(), column.max(), count + 1))
        indices.append(position.round().astype(int))
    if len(axes[0]) * len(axes[1]) > min(10 * len(coords), MOST_CELLS):
        return None
    mask = np.zeros((len(axes[1]), len(axes[0])), bool)
    mask[indices[1], indices[0]] = True
    return Grid(*axes, mask=mask)


def _rounded(length: float) -> float:
    return float(f"{length:.2g}")


def _round_step(least: float) -> float:
    """The first of 1, 2, 2.5 and 5 times a power of ten that is at least this."""
    power = math.floor(math.log10(least))
    return next(s for m in (1, 2, 2.5, 5, 10) if (s := float(f"{m}e{power}")) >= least)

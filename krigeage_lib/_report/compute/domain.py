"""Where the map is drawn: near the stations, and on land if they are."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from ..._data.points import PointData
from ..._maths.grid import Grid
from ..._maths.inputs.arrays import Array
from ...datasets import land_mask
from ..load.stations import distance_unit
from ..options import Options

MOST_CELLS = 2_000_000
USUAL_CELLS = 250  # at most, along the longer side
#: The bundled coast is good to this many kilometres, which is too coarse for a smaller map.
COAST_ERROR, SMALLEST_MASKED = 5, 30


@dataclass(frozen=True)
class Domain:
    """Cells within ``reach`` of a station and ``margin`` of the stations' convex hull."""

    grid: Grid
    reach: float
    margin: float
    land_only: bool


def choose_domain(points: PointData, options: Options) -> Domain:
    """Both limits follow the distance to the third neighbour, which twin stations do not shrink."""
    coords, tree = points.coords, KDTree(points.coords)
    third = tree.query(coords, k=4)[0][:, 3]
    span = float(np.ptp(coords, axis=0).max())
    reach = options.max_distance or _rounded(max(1.2 * np.quantile(third, 0.9), span / 50))
    margin = options.max_distance or _rounded(max(np.median(third) / 3, span / 100))
    step = options.resolution or _round_step((span + 2 * margin) / USUAL_CELLS)
    first = np.floor((coords.min(axis=0) - margin) / step)
    nx, ny = np.ceil((coords.max(axis=0) + margin) / step) - first
    if nx * ny > MOST_CELLS or step > span / 2:
        unit = distance_unit(points) or "the unit of x and y"
        raise ValueError(
            f"resolution={step:g} gives {nx:,.0f} x {ny:,.0f} cells, but a map takes from 3 x 3 "
            f"to {MOST_CELLS:,} in all. It is in {unit}: "
            f"try {_round_step((span + 2 * margin) / USUAL_CELLS):g}."
        )
    grid = Grid(*((start + 0.5 + np.arange(n)) * step for start, n in zip(first, (nx, ny))))
    cells = grid.points
    keep = tree.query(cells)[0] <= reach
    keep[keep] = _outside_hull(coords, cells[keep]) <= margin
    land_only = False
    if options.land_mask and points.crs is not None and span >= SMALLEST_MASKED:
        land = land_mask(grid, points.crs).ravel()
        if (keep & land).any() and (keep & ~land).any():
            to_land = KDTree(cells[land]).query(coords)[0]
            ashore = land[KDTree(cells).query(coords)[1]]
            land_only = bool(ashore.mean() > 0.5 and np.mean(to_land < step + COAST_ERROR) >= 0.95)
        keep &= land | (not land_only)
    if not keep.any():
        raise ValueError("No cell is near a station. Raise max_distance=, or lower resolution=.")
    return Domain(Grid(grid.x, grid.y, mask=keep.reshape(grid.shape)), reach, margin, land_only)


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


def _outside_hull(sites: Array, cells: Array) -> Array:
    """Each cell's distance to the convex hull of the sites; 0 inside."""
    sites, cells = sites - sites.mean(axis=0), cells - sites.mean(axis=0)
    hull = ConvexHull(sites, qhull_options="QJ")  # joggled, since the sites may lie on one line
    distance, inside = np.full(len(cells), np.inf), np.ones(len(cells), bool)
    for (a, b), edge in zip(sites[hull.simplices], hull.equations):
        along = np.clip((cells - a) @ (b - a) / ((b - a) @ (b - a)), 0, 1)
        distance = np.minimum(distance, np.hypot(*(cells - a - np.outer(along, b - a)).T))
        inside &= cells @ edge[:2] + edge[2] <= 0
    return np.where(inside, 0, distance)


def _rounded(length: float) -> float:
    return float(f"{length:.2g}")


def _round_step(least: float) -> float:
    """The first of 1, 2, 2.5 and 5 times a power of ten that is at least this."""
    power = math.floor(math.log10(least))
    return next(s for m in (1, 2, 2.5, 5, 10) if (s := float(f"{m}e{power}")) >= least)

"""Which data take part in the estimate at a target."""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from .inputs.arrays import Array, Indices, as_coords, as_count, as_number, require_option
from .models import Anisotropy
from .speed.parallel import CACHE_FLOATS, slices


@dataclass(frozen=True, kw_only=True, repr=False)
class Neighborhood:
    """A moving neighbourhood: the nearest data, within the limits given.

    Parameters
    ----------
    max_points : int, optional
        Keep at most this many data.
    min_points : int
        With fewer than this, the estimate is NaN.
    radius : float, optional
        Keep the data at most this far away; with ``anisotropy``, along the long axis.
    anisotropy : Anisotropy, optional
        Search in an ellipse. Without it, "nearest" is by plain distance, whatever the model.
    sectors : {1, 4, 8}
        Quadrants or octants, aligned with the ellipse if there is one. In two dimensions an
        octant spans 45 degrees; in three, it is a corner of space.
    max_per_sector : int, optional
        Keep at most this many data in each sector.
    spacing : float, optional
        For drill holes and survey lines, where the nearest data all lie on one line. A quarter of
        ``max_points`` are the nearest data, and the rest are the nearest among data thinned to
        one for each cell of this size.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> sites = [[1, 1], [2, 1], [2, 2], [-5, 1]]
    >>> kl.Neighborhood(max_points=2).select(sites, [0, 0]).tolist()
    [0, 1]
    >>> kl.Neighborhood(sectors=4, max_per_sector=1).select(sites, [0, 0]).tolist()
    [0, 3]
    """

    max_points: int | None = None
    min_points: int = 1
    radius: float | None = None
    anisotropy: Anisotropy | None = None
    sectors: int = 1
    max_per_sector: int | None = None
    spacing: float | None = None

    def __post_init__(self) -> None:
        for name in ("max_points", "min_points", "sectors", "max_per_sector"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, as_count(getattr(self, name), name))
        for name in ("radius", "spacing"):
            if (length := getattr(self, name)) is not None:
                object.__setattr__(self, name, as_number(length, name, 0, strict=True))
        if self.spacing is not None and (self.max_points is None or self.sectors != 1):
            raise ValueError("spacing needs max_points, and cannot be combined with sectors.")
        if not isinstance(self.anisotropy, Anisotropy | None):
            raise TypeError("A search ellipse is given as Anisotropy(azimuth=..., ratio=...).")
        require_option(self.sectors, "sectors", 1, 4, 8)
        if (self.sectors > 1) != (self.max_per_sector is not None):
            raise ValueError("sectors (4 or 8) and max_per_sector go together: give both.")
        if self.radius is None and self._capacity == np.inf:
            raise ValueError("A Neighborhood needs a limit: max_points, radius or max_per_sector.")
        if self.min_points > self._capacity:
            raise ValueError(
                f"min_points={self.min_points} can never be met, since at most "
                f"{self._capacity:g} data are kept. Lower it, or keep more."
            )

    @property
    def _capacity(self) -> float:
        return min(self.max_points or np.inf, self.sectors * (self.max_per_sector or np.inf))

    def select(self, coords: ArrayLike, target: ArrayLike) -> Indices:
        """Return the rows of ``coords`` that one target would use, nearest first."""
        sites = as_coords(coords)
        point = as_coords(target, "target", sites.shape[1])
        if len(point) != 1:
            raise ValueError(f"select takes one target, not {len(point)}.")
        rows = NeighborFinder(self, sites)(point)[0]
        return rows[rows >= 0]

    def __repr__(self) -> str:
        chosen = (f.name for f in fields(self) if getattr(self, f.name) != f.default)
        return f"Neighborhood({', '.join(f'{name}={getattr(self, name)}' for name in chosen)})"


def as_neighborhood(neighborhood: object) -> Neighborhood | None:
    """Refuse anything but a neighbourhood or None."""
    if neighborhood is None or isinstance(neighborhood, Neighborhood):
        return neighborhood
    raise TypeError(f"neighborhood must be like Neighborhood(max_points=32), not {neighborhood!r}.")


class NeighborFinder:
    """A neighbourhood applied to given data, through a k-d tree."""

    def __init__(self, neighborhood: Neighborhood, coords: Array) -> None:
        dim = coords.shape[1]
        if neighborhood.sectors > 1 and dim == 1:
            raise ValueError("Sectors need 2-D or 3-D coordinates. In 1-D, use max_points.")
        self.neighborhood = neighborhood
        # Sorting first makes ties in distance fall the same way whatever the order of the rows.
        order = np.lexsort(coords.T)
        self._tree = KDTree(self._warp(coords[order]), leafsize=32, balanced_tree=False)
        self._rows = np.append(order, -1)  # the tree answers n for "none"
        # A site at the radius counts, whatever rounding did to the coordinates.
        rounding = 8 * np.spacing(np.abs(self._tree.data).max(initial=0))
        self._reach = (neighborhood.radius or np.inf) * (1 + 1e-12) + rounding
        if neighborhood.spacing is not None:
            cells = np.floor((self._tree.data - self._tree.mins) / neighborhood.spacing)
            kept = order[np.unique(cells, axis=0, return_index=True)[1]]
            plain = replace(neighborhood, spacing=None, min_points=1)
            self._thinned = NeighborFinder(plain, coords[kept])
            self._thinned_rows = np.append(kept, -1)

    def __call__(self, targets: Array, exclude: Indices | None = None) -> Indices:
        """Rows of the data for each target, shape (m, k), nearest first, padded with -1.

        ``exclude`` gives, for each target, one row that it may not use.
        """
        rule, points = self.neighborhood, self._warp(targets)
        k = self.width(targets) + (exclude is not None)
        if rule.sectors > 1:
            rows = self._by_sector(points, exclude, k)
        else:
            rows = self._rows[self._nearest(points, k)]
            if exclude is not None:
                rows = _pack(rows, rows != exclude[:, None], k - 1)
        if rule.spacing is not None:
            rows = self._spaced_out(rows, targets, exclude)
        if rule.min_points > 1:
            rows[(rows >= 0).sum(axis=1) < rule.min_points] = -1
        return rows

    def width(self, targets: Array) -> int:
        """The most data that any of these targets can get, and at least 1."""
        most = self.neighborhood._capacity
        if most == np.inf:
            counts = self._tree.query_ball_point(self._warp(targets), self._reach, return_length=1)
            most = counts.max(initial=1)
        return int(min(most, self._tree.n))

    def _warp(self, points: Array) -> Array:
        ellipse = self.neighborhood.anisotropy
        return points if ellipse is None else ellipse.transform(points)

    def _nearest(self, points: Array, k: int) -> Indices:
        return self._tree.query(points, k, distance_upper_bound=self._reach)[1].reshape(-1, k)

    def _spaced_out(self, nearest: Indices, targets: Array, exclude: Indices | None) -> Indices:
        """Keep the first quarter of ``nearest``, and go on with the thinned data."""
        width = nearest.shape[1]
        near = nearest[:, : -(-int(self.neighborhood._capacity) // 4)]
        far = self._thinned_rows[self._thinned(targets)]
        taken = near if exclude is None else np.column_stack([near, exclude])
        new = (far[:, :, None] != taken[:, None, :]).all(axis=2)
        rows = np.hstack([near, np.where(new, far, -1)])
        return _pack(rows, rows >= 0, width)

    def _by_sector(self, points: Array, exclude: Indices | None, k: int) -> Indices:
        """Go through the data by distance, looking further for the targets not yet served."""
        rule, n = self.neighborhood, self._tree.n
        width = k - (exclude is not None)
        result = np.full((len(points), width), -1)
        waiting = np.arange(len(points))
        while len(waiting):
            k = min(3 * k, n)
            done = np.zeros(len(waiting), bool)
            for run in slices(len(waiting), 4 * CACHE_FLOATS // k):
                these = waiting[run]
                found = self._nearest(points[these], k)
                rows = self._rows[found]
                sector = _sector(self._tree.data[found % n] - points[these, None], rule.sectors)
                allowed = (
                    rows >= 0 if exclude is None else (rows >= 0) & (rows.T != exclude[these]).T
                )
                keep = np.zeros_like(allowed)
                for s in range(rule.sectors):
                    inside = allowed & (sector == s)
                    keep |= inside & (inside.cumsum(axis=1) <= rule.max_per_sector)
                result[these] = _pack(rows, keep, width)
                done[run] = (keep.sum(axis=1) >= width) | (rows[:, -1] < 0) | (k == n)
            waiting = waiting[~done]
        return result


def _sector(lags: Array, sectors: int) -> Indices:
    """Number the sector of each lag; a lag on a boundary goes to the next one anticlockwise."""
    if lags.shape[-1] == 3 and sectors == 8:
        return _sector(lags, 4) + 4 * (lags[..., 2] < 0)
    turns = np.arctan2(lags[..., 1], lags[..., 0]) / (2 * np.pi)
    return np.floor(turns * sectors + 1e-9).astype(np.intp) % sectors


def _pack(rows: Indices, keep: np.ndarray, width: int) -> Indices:
    """Move the kept entries of each line to its front, and cut it to ``width``."""
    order = np.argsort(~keep, axis=1, kind="stable")[:, :width]
    return np.take_along_axis(np.where(keep, rows, -1), order, axis=1)

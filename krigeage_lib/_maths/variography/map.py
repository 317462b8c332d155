"""The variogram map: semivariance against both components of the lag."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..grid import Grid
from ..inputs.arrays import Array, Indices, as_count
from ..speed.pairs import sum_over_pairs, sums_by_class
from .classes import as_max_lag, rounding_slack
from .residuals import sites_and_residuals

MAX_LAGS = 250


@dataclass(frozen=True, eq=False, repr=False)
class VariogramMap:
    """Arrays of shape (ny, nx) over a grid of lags; see `variogram_map`."""

    grid: Grid
    semivariance: Array
    counts: NDArray[np.int64]

    def __repr__(self) -> str:
        return f"VariogramMap({self.grid})"


def variogram_map(
    coords: ArrayLike,
    values: ArrayLike,
    *,
    n_lags: int = 7,
    max_lag: float | None = None,
    degree: int = 0,
    covariates: ArrayLike | None = None,
) -> VariogramMap:
    r"""Average :math:`\frac12 (z_i - z_j)^2` in square cells of the lag :math:`(h_x, h_y)`.

    Anisotropy shows as a valley along the long axis. A pair counts at :math:`h` and at :math:`-h`,
    so the map is symmetric, but only once in the central cell. A lag on the border of two cells
    goes to the one nearer the centre.

    Parameters
    ----------
    coords, values, degree, covariates
        As for `empirical_variogram`, in two dimensions.
    n_lags : int
        Cells on each side of the central one.
    max_lag : float, optional
        The centre of the outermost cells: by default, a third of the data's diagonal.

    Returns
    -------
    VariogramMap
        With ``grid``, a `Grid` of lags, then ``semivariance`` (NaN where there is no pair) and
        ``counts``, both of shape (ny, nx).

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> square = [[0, 0], [1, 0], [0, 1], [1, 1]]
    >>> kl.variogram_map(square, [0, 0, 2, 2], n_lags=1, max_lag=1).semivariance
    array([[ 2.,  2.,  2.],
           [ 0., nan,  0.],
           [ 2.,  2.,  2.]])
    """
    sites, z = sites_and_residuals(coords, values, degree, covariates)
    if sites.shape[1] != 2:
        raise ValueError(f"A variogram map needs 2-D coordinates, not {sites.shape[1]}-D.")
    if as_count(n_lags, "n_lags") > MAX_LAGS:
        raise ValueError(f"n_lags must be at most {MAX_LAGS} for a map; 5 to 15 is usual.")
    step, side = as_max_lag(sites, max_lag) / n_lags, 2 * n_lags + 1
    width = step * (1 + rounding_slack(sites, step / 2))
    x, y = sites.T

    def tally(i: Indices, j: Indices) -> Array:
        hx, hy = x[i, None] - x[j], y[i, None] - y[j]
        column, row = np.rint(hx / width), np.rint(hy / width)
        inside = (np.maximum(np.abs(column), np.abs(row)) <= n_lags) & ((hx != 0) | (hy != 0))
        cell = np.where(inside, (row + n_lags) * side + column + n_lags, side**2).astype(np.intp)
        sums = sums_by_class(cell, side**2, (z[i, None] - z[j]) ** 2 / 2)
        return sums + sums[:, ::-1]  # the opposite lags

    totals = sum_over_pairs(sites, np.sqrt(2) * step * side / 2, tally).reshape(2, side, side)
    totals[:, n_lags, n_lags] /= 2
    counts, sums = totals
    if not counts.any():
        raise ValueError("No pair of points falls on the map. Raise max_lag.")
    lags = step * np.arange(-n_lags, n_lags + 1)
    gamma = np.divide(sums, counts, out=np.full_like(sums, np.nan), where=counts > 0)
    return VariogramMap(Grid(lags, lags), gamma, counts.astype(np.int64))

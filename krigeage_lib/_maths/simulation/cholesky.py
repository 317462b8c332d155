"""Simulation at any points: if C = L L' and w is white noise, L w has covariance C."""

import math

import numpy as np
from scipy.linalg import eigh, lapack, norm

from ..inputs.arrays import Array
from ..models.base import VariogramModel
from ..speed.parallel import CACHE_FLOATS, slices

MAX_POINTS = 10_000
MAX_POINTS_SINGULAR = 6_000


def at_points(model: VariogramModel, points: Array, count: int, rng: np.random.Generator) -> Array:
    """Draw fields of mean 0, shape (count, m). With no sill, they are 0 at the first point."""
    _, first, site = np.unique(points, axis=0, return_index=True, return_inverse=True)
    distinct = np.sort(first)  # coincident points share one value, and the order is kept
    if len(distinct) > MAX_POINTS:
        raise ValueError(
            f"{len(distinct):,} points are too many to simulate from their covariance matrix (the "
            f"limit is {MAX_POINTS:,}). Use fewer, such as a coarser or masked Grid. A Grid can be "
            "far larger if the model has a sill and a range well short of the grid's width."
        )
    fields = np.zeros((count, len(distinct)))
    free = fields[:, 1:] if math.isinf(model.sill) else fields
    if free.size:
        free[:] = rng.standard_normal(free.shape) @ _root(model, points[distinct]).T
    return fields[:, np.searchsorted(distinct, first)[site.ravel()]]


def symmetric_root(eigenvalues: Array, vectors: Array) -> Array:
    """The one symmetric square root, whatever signs LAPACK gave the eigenvectors."""
    half = vectors * np.maximum(eigenvalues, 0) ** 0.25
    return half @ half.T


def _root(model: VariogramModel, points: Array) -> Array:
    matrix = _covariance(model, points)
    size = norm(matrix, 1)
    lower, failed = lapack.dpotrf(matrix, lower=True, overwrite_a=True)
    # Switching well before Cholesky fails makes every machine switch for the same matrices.
    if not failed and lapack.dpocon(lower, size, uplo="L")[0] > 1e-11:
        return lower
    del matrix, lower
    if len(points) > MAX_POINTS_SINGULAR:
        raise ValueError(
            f"{model!r} is so smooth that its covariance matrix is singular, which limits it to "
            f"{MAX_POINTS_SINGULAR:,} points, not {len(points):,}. Use fewer, or add a nugget."
        )
    eigenvalues, vectors = eigh(_covariance(model, points), overwrite_a=True, driver="evd")
    if eigenvalues[0] < -1e-9 * eigenvalues[-1]:
        raise ValueError(f"{model!r} gives negative variances here. Choose an admissible model.")
    return symmetric_root(eigenvalues, vectors)


def _covariance(model: VariogramModel, points: Array) -> Array:
    """C(x_i - x_j); with no sill, the covariance of the increments Z(x_i) - Z(x_0), for i > 0."""
    pinned = math.isinf(model.sill)
    free = points[1:] if pinned else points
    to_pin = model.variogram_matrix(free, points[:1])[:, 0]
    matrix = np.empty((len(free), len(free)))
    for run in slices(len(free), CACHE_FLOATS // len(free)):
        if pinned:
            matrix[run] = to_pin[run, None] + to_pin - model.variogram_matrix(free[run], free)
        else:
            matrix[run] = model._kernel(free[run], free)
    return matrix.T  # the same matrix, in the memory order that lets LAPACK work in place

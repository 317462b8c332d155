"""Euclidean distances between two sets of points."""

import numpy as np
from scipy.spatial.distance import cdist

from .inputs.arrays import Array


def distances(a: Array, b: Array) -> Array:
    """Distances from points (..., n, d) to points (..., m, d), shape (..., n, m).

    Always from differences of coordinates: expanding the square would lose the digits of close
    points far from the origin, and would not give exactly 0 for equal points.
    """
    if a.ndim == b.ndim == 2:
        squares = cdist(a, b, "sqeuclidean")  # NumPy takes the roots faster than cdist does
    else:
        squares = np.square(a[..., :, None, 0] - b[..., None, :, 0])
        for axis in range(1, a.shape[-1]):
            squares += np.square(a[..., :, None, axis] - b[..., None, :, axis])
    return np.sqrt(squares, out=squares)

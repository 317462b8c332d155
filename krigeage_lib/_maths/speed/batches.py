"""Ways to solve very many small systems quickly. None of them changes a result."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import solve_triangular

from ..inputs.arrays import Array, Indices
from ..models.kernel import Kernel

#: Floats in the factors of one batch. Long rows keep threads from queueing for the interpreter.
BATCH_FLOATS = 1_200_000
#: With more data than this in a system, LAPACK on each is faster.
LARGEST_BATCHED = 100


def share_systems(neighbors: Indices) -> tuple[Indices, Indices]:
    """Gather targets that have the same neighbours, so that one factorisation serves several.

    Returns the sorted neighbours of each system, shape (s, k), and the targets that it serves,
    shape (s, t), repeating one to fill the line. Targets with no neighbour are left out.
    """
    neighbors = np.sort(neighbors, axis=1)
    served = np.flatnonzero(neighbors[:, -1] >= 0)
    if len(served) == 0:
        return neighbors[:0], served[:, None]
    # Equal sets get equal keys, so sorting brings them together; they are then truly compared.
    order = served[np.argsort((neighbors * neighbors).sum(axis=1)[served], kind="stable")]
    new_set = np.r_[True, (neighbors[order[1:]] != neighbors[order[:-1]]).any(axis=1)]
    t = min(round(len(order) / new_set.sum()), 16)
    if t == 1:
        return neighbors[served], served[:, None]
    place = (np.arange(len(order)) - np.flatnonzero(new_set)[np.cumsum(new_set) - 1]) % t
    first = np.sort(order[place == 0])  # back in the targets' order, which keeps neighbours close
    system = np.searchsorted(first, order[place == 0])[np.cumsum(place == 0) - 1]
    members = np.repeat(first[:, None], t, axis=1)
    members[system, place] = order
    return neighbors[first], members


def batch_size(k: int, rows: int) -> int:
    """How many systems of k data, with so many rows to whiten, to solve together."""
    return max(BATCH_FLOATS // (k * (k + rows)), 1)


def whiten_batch(
    kernel: Kernel, points: Array, sets: Indices, diagonal: Array, vectors: Array
) -> Array:
    """Return L^-1 v for the rows v of ``vectors``, shape (s, b, k), in each of s systems.

    System i has C = L L^T = ``kernel`` among ``points[sets[i]]``, with ``diagonal[i]`` on its
    diagonal. Row -1 stands for a datum unrelated to any other. Raises LinAlgError if C is singular.

    This is the textbook Cholesky factorisation, a column at a time, on all systems at once: for
    small matrices that is faster than calling LAPACK on each. Writing the vectors as further rows
    of C whitens them on the way.
    """
    s, b, k = vectors.shape
    if k > LARGEST_BATCHED:
        return np.array([_whiten_one(kernel, points, *one) for one in zip(sets, diagonal, vectors)])
    covariances_below = _column_reader(kernel, points, sets)
    present = None if sets.min() >= 0 else np.ascontiguousarray(sets.T >= 0)
    L = np.empty((k, k + b, s))  # column, row, system
    L[:, k:] = vectors.T
    for j in range(k):
        L[j, j] = diagonal[:, j]
        covariances_below(j, L[j, j + 1 : k])
        if present is not None:
            L[j, j + 1 : k] *= present[j] & present[j + 1 :]
        column = L[j, j:]
        column -= np.einsum("crs,cs->rs", L[:j, j:], L[:j, j])
        if not column[0].min() > 0:
            raise np.linalg.LinAlgError
        column *= 1 / np.sqrt(column[0])
    return np.ascontiguousarray(L[:, k:].T)


def _whiten_one(
    kernel: Kernel, points: Array, rows: Indices, diagonal: Array, vectors: Array
) -> Array:
    C = kernel(points[rows], points[rows]) * np.outer(rows >= 0, rows >= 0)
    np.fill_diagonal(C, diagonal)
    return solve_triangular(np.linalg.cholesky(C), vectors.T, lower=True, check_finite=False).T


def _column_reader(kernel: Kernel, points: Array, sets: Indices) -> Callable[[int, Array], object]:
    """A function that writes the covariances of each set's datum j with those after it.

    Nearby targets share most of their neighbours, so it is usually cheaper to tabulate the
    covariance once among all the data in use, and to copy from that table.
    """
    used, place = _distinct(sets.T, len(points))
    if len(used) ** 2 > sets.size * sets.shape[1] // 2:
        sites = points[sets]
        return lambda j, out: np.copyto(out.T, kernel(sites[:, j : j + 1], sites[:, j + 1 :])[:, 0])
    table = kernel(points[used], points[used])
    return lambda j, out: table.take(place[j] * len(used) + place[j + 1 :], out=out, mode="clip")


def _distinct(rows: Indices, n: int) -> tuple[Indices, Indices]:
    """The distinct row numbers, and where each entry stands among them: np.unique with no sort."""
    flat, slot = rows.ravel(), np.empty(n + 1, np.intp)
    slot[flat] = np.arange(flat.size)
    used = flat[slot[flat] == np.arange(flat.size)]
    slot[used] = np.arange(len(used))
    return used, slot[flat].reshape(rows.shape)

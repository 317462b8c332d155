"""Nearest-neighbour interpolation."""

import numpy as np
from scipy.spatial import KDTree

from ..inputs.arrays import Array, Indices
from ..inputs.sample import Sample
from .linear import LinearInterpolator, Weights


class NearestNeighbor(LinearInterpolator):
    r"""Copy the closest datum: :math:`\lambda_i = 1` in the Voronoi cell of site i, else 0.

    On the border between cells, the datum that comes first in the data wins.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> kl.NearestNeighbor().fit([0, 2], [1, 5]).predict([0.9, 1.1, 50])
    array([1., 5., 5.])
    """

    _width = 4

    def _prepare(self, sample: Sample) -> None:
        self._tree = KDTree(sample.coords)

    def _weights(self, points: Array, covariates: Array) -> Weights:
        return nearest_rows(self._tree, points, 1), np.ones((len(points), 1))

    def _leave_one_out(self) -> tuple[Array, None] | None:
        sample = self._sample
        if len(sample) < 2:
            return None
        itself_then_other = nearest_rows(self._tree, sample.coords, 2)
        return sample.values[itself_then_other[:, 1]], None

    def __repr__(self) -> str:
        return "NearestNeighbor()"


def nearest_rows(tree: KDTree, points: Array, k: int) -> Indices:
    """The k rows nearest to each point, shape (m, k); at equal distance, the lower row first."""
    nearest = np.empty((len(points), k), dtype=np.intp)
    pending, asked = np.arange(len(points)), k + 1
    while len(pending):  # look further only where the tie for the last place may go on
        h, rows = tree.query(points[pending], asked)
        nearest[pending] = np.take_along_axis(rows, np.lexsort((rows, h))[:, :k], axis=1)
        pending = pending[(h[:, -1] == h[:, k - 1]) & (asked < tree.n)]
        asked *= 2
    return nearest

r"""The course's formulas in plain NumPy: read this file first.

Each function is the code of a chapter, in its notation, for one target and with no check of its
inputs. A comment such as ``08 (3)`` names equation (3) of chapter 08. ``explain`` solves its system
with `solve`, and tests hold the library's fast engine equal to every function here.

``coords`` is an array of shape (n, d), ``values`` of shape (n,) and ``target`` of shape (d,).

Examples
--------
>>> import krigeage_lib as kl
>>> from krigeage_lib import textbook
>>> model = kl.Nugget(1) + kl.Spherical(partial_sill=10, scale=3)
>>> result = textbook.ordinary_kriging(model, [[0, 1], [0, 0], [3, 0]], [9, 3, 4], [1, 0])
>>> result.weights.round(4), round(result.estimate, 4), round(result.variance, 4)
(array([0.2134, 0.5113, 0.2752]), 4.5557, 8.7502)
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._maths.inputs.arrays import Array
from ._maths.models import VariogramModel

__all__ = [
    "Kriged",
    "block_kriging",
    "experimental_variogram",
    "leave_one_out",
    "ordinary_kriging",
    "simple_kriging",
    "solve",
    "universal_kriging",
]


class Kriged(NamedTuple):
    r"""The weights :math:`\lambda`, multipliers :math:`\mu`, :math:`z^*` and :math:`\sigma_K^2`."""

    weights: Array
    multipliers: Array
    estimate: float
    variance: float


def experimental_variogram(
    coords: ArrayLike, values: ArrayLike, edges: ArrayLike
) -> tuple[Array, Array, Array]:
    r"""Return the mean distance, :math:`\hat\gamma` and :math:`N` of each class that holds pairs.

    .. math:: \hat\gamma(h) = \frac{1}{2N(h)} \sum_{\text{pairs in the class}} (z_i - z_j)^2

    >>> h, gamma, counts = experimental_variogram([[0], [1], [2], [3]], [1, 3, 2, 6], [0, 1, 2, 3])
    >>> gamma.tolist(), counts.tolist()
    ([3.5, 2.5, 12.5], [3, 2, 1])
    """
    x, z, edges = np.asarray(coords), np.asarray(values), np.asarray(edges)
    i, j = np.triu_indices(len(z), k=1)  # each pair once
    h = np.linalg.norm(x[i] - x[j], axis=1)
    classes = [(low < h) & (h <= high) for low, high in zip(edges[:-1], edges[1:])]
    classes = [pairs for pairs in classes if pairs.any()]
    distances = [h[pairs].mean() for pairs in classes]
    gamma = [np.mean((z[i] - z[j])[pairs] ** 2) / 2 for pairs in classes]  # 05 (2)
    return np.array(distances), np.array(gamma), np.array([pairs.sum() for pairs in classes])


def solve(C: Array, c0: Array, F: Array, f0: Array, sigma2: float, values: ArrayLike) -> Kriged:
    r"""Solve the one system that every kind of kriging comes down to.

    .. math::

        \begin{bmatrix} C & F \\ F^T & 0 \end{bmatrix}
        \begin{bmatrix} \lambda \\ \mu \end{bmatrix} = \begin{bmatrix} c_0 \\ f_0 \end{bmatrix},
        \qquad z^* = \lambda^T z, \qquad \sigma_K^2 = \sigma^2 - \lambda^T c_0 - \mu^T f_0

    ``C`` holds the covariances among the n data, ``c0`` theirs with the target, and ``sigma2`` is
    the target's variance. ``F``, of shape (n, p), and ``f0`` hold the p drift functions.

    >>> solve(np.eye(2), np.zeros(2), np.ones((2, 1)), np.ones(1), 1, [2, 6])  # a pure nugget
    Kriged(weights=array([0.5, 0.5]), multipliers=array([-0.5]), estimate=4.0, variance=1.5)
    """
    solution = np.linalg.solve(bordered(C, F), np.append(c0, f0))  # 09 (3)
    weights, mu = np.split(solution, [len(C)])
    variance = sigma2 - weights @ c0 - mu @ f0  # 09 (4)
    return Kriged(weights, mu, float(weights @ np.asarray(values)), float(variance))


def simple_kriging(
    model: VariogramModel, coords: ArrayLike, values: ArrayLike, target: ArrayLike, mean: float
) -> Kriged:
    r"""Krige with a known mean: :math:`C\lambda = c_0` and :math:`z^* = m + \lambda^T (z - m)`.

    >>> import krigeage_lib as kl
    >>> simple_kriging(kl.Spherical(partial_sill=4, scale=10), [[0]], [111], [5], mean=95).estimate
    100.0
    """
    C = model.covariance_matrix(coords)
    c0 = model.covariance_matrix(coords, np.atleast_2d(target))[:, 0]
    weights = np.linalg.solve(C, c0)  # 07 (3)
    estimate = mean + weights @ (np.asarray(values) - mean)  # 07 (1)
    variance = model.sill - weights @ c0  # 07 (4)
    return Kriged(weights, np.empty(0), float(estimate), float(variance))


def ordinary_kriging(
    model: VariogramModel, coords: ArrayLike, values: ArrayLike, target: ArrayLike
) -> Kriged:
    r"""Krige with an unknown constant mean: :math:`C\lambda + \mu 1 = c_0`, :math:`1^T\lambda = 1`.

    >>> import krigeage_lib as kl
    >>> ordinary_kriging(kl.Power(slope=1), [[0], [4]], [1, 5], [1]).weights.round(6)
    array([0.75, 0.25])
    """
    sigma2 = constant(model)
    C = sigma2 - model.variogram_matrix(coords)
    c0 = sigma2 - model.variogram_matrix(coords, np.atleast_2d(target))[:, 0]
    ones = np.ones((len(C), 1))  # the only drift function is 1
    return solve(C, c0, ones, np.ones(1), sigma2, values)  # 08 (3) and (4)


def universal_kriging(
    model: VariogramModel,
    coords: ArrayLike,
    values: ArrayLike,
    target: ArrayLike,
    F: ArrayLike,
    f0: ArrayLike,
) -> Kriged:
    r"""Krige with a mean :math:`\sum_k \beta_k f_k(x)`, under :math:`F^T\lambda = f_0`.

    ``F`` has a column for each drift function (1, then coordinates or covariates) at the data, and
    ``f0`` gives the same functions at the target.

    >>> import krigeage_lib as kl
    >>> F, f0 = [[1, 0], [1, 1000], [1, 500]], [1, 2000]  # 1 and the altitude
    >>> result = universal_kriging(kl.Nugget(1), [[0], [10], [20]], [15, 9, 12], [5], F, f0)
    >>> round(result.estimate, 6)
    3.0
    """
    sigma2 = constant(model)
    C = sigma2 - model.variogram_matrix(coords)
    c0 = sigma2 - model.variogram_matrix(coords, np.atleast_2d(target))[:, 0]
    return solve(C, c0, np.asarray(F), np.asarray(f0), sigma2, values)  # 09 (3) and (4)


def block_kriging(
    model: VariogramModel, coords: ArrayLike, values: ArrayLike, nodes: ArrayLike
) -> Kriged:
    r"""Krige the mean over a block, which the points ``nodes``, of shape (K, d), stand for.

    It is ordinary kriging with :math:`\bar C(x_i, B)` for :math:`c_0` and :math:`\bar C(B, B)` for
    :math:`\sigma^2`. The nugget averages out over a block, so it has no part in these two.

    >>> import krigeage_lib as kl
    >>> result = block_kriging(kl.Nugget(6), [[0], [1], [2]], [1, 2, 6], [[4], [5]])
    >>> round(result.estimate, 6), round(result.variance, 6)  # the mean of 3 data, and 6 / 3
    (3.0, 2.0)
    """
    sigma2 = constant(model)

    def without_nugget(a: ArrayLike, b: ArrayLike) -> Array:
        same_site = (np.asarray(a)[:, None] == np.asarray(b)).all(axis=2)
        return sigma2 - model.variogram_matrix(a, b) - model.nugget * same_site

    C = sigma2 - model.variogram_matrix(coords)
    cB = without_nugget(coords, nodes).mean(axis=1)  # 11 (3)
    CBB = without_nugget(nodes, nodes).mean()
    return solve(C, cB, np.ones((len(C), 1)), np.ones(1), CBB, values)  # 11 (4)


def leave_one_out(
    model: VariogramModel, coords: ArrayLike, values: ArrayLike, F: ArrayLike | None = None
) -> tuple[Array, Array]:
    r"""Return the error and the kriging variance of each datum, when kriged from all the others.

    With :math:`P` the data's block of the inverse of the bordered matrix, they are
    :math:`e_i = (Pz)_i / P_{ii}` and :math:`\sigma^2_{-i} = 1 / P_{ii}`. Kriging is ordinary,
    unless ``F`` gives other drift functions.

    >>> import krigeage_lib as kl
    >>> errors, variances = leave_one_out(kl.Power(slope=1), [[0], [1], [2]], [1, 2, 5])
    >>> errors.round(6), variances.round(6)
    (array([-1., -1.,  3.]), array([2., 1., 2.]))
    """
    C = constant(model) - model.variogram_matrix(coords)
    n = len(C)
    F = np.ones((n, 1)) if F is None else np.asarray(F)
    P = np.linalg.inv(bordered(C, F))[:n, :n]  # invert first, and only then drop the border
    return P @ np.asarray(values) / np.diag(P), 1 / np.diag(P)  # 12 (2)


def bordered(C: Array, F: Array) -> Array:
    """The kriging matrix: the covariances, bordered by the drift functions."""
    p = F.shape[1]
    return np.block([[C, F], [F.T, np.zeros((p, p))]])


def constant(model: VariogramModel) -> float:
    r"""The :math:`\sigma^2` of :math:`C = \sigma^2 - \gamma`: the sill, or 0 if there is none.

    When the weights sum to 1 it cancels from the system, so any number will do: 08 (5) and (6).
    """
    return model.sill if np.isfinite(model.sill) else 0.0

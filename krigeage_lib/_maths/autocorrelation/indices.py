"""Moran's I and Geary's C, with the moments of Cliff and Ord."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from ..inputs.arrays import Array, Seed, as_floats, as_values, require_variation
from .inference import (
    Autocorrelation,
    normal_test,
    permutation_test,
    require_test_options,
    shuffled,
)
from .weights import as_weights


def moran(
    values: ArrayLike,
    weights: Any,
    *,
    assumption: str = "randomization",
    alternative: str = "two-sided",
    permutations: int = 0,
    seed: Seed | None = None,
) -> Autocorrelation:
    r"""Moran's index: do neighbours fall on the same side of the mean?

    .. math:: I = \frac{n}{S_0}\,\frac{\sum_{ij} w_{ij}(z_i - \bar z)(z_j - \bar z)}
                                      {\sum_i (z_i - \bar z)^2}, \qquad S_0 = \sum_{ij} w_{ij}.

    With no autocorrelation its mean is :math:`-1/(n-1)`. It is not confined to [-1, 1].

    Parameters
    ----------
    values : array_like, shape (n,), or an image of n cells
    weights : dense or sparse matrix, shape (n, n)
        Used as given. Sites with no neighbour still count in n.
    assumption : {"randomization", "normality"}
        The variance is over all rearrangements of these values, or over Gaussian samples.
    alternative : {"two-sided", "positive", "negative"}
        The autocorrelation that the p-values look for.
    permutations : int
        How many times to shuffle the values among the sites, usually 999.
    seed : int or Generator
        Required with ``permutations``.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> checkerboard = [[0, 1, 0, 1], [1, 0, 1, 0]]
    >>> round(kl.moran(checkerboard, kl.contiguity_weights((2, 4))).statistic, 6)
    -1.0
    """
    require_test_options(assumption, alternative)
    z, w = deviations_and_weights(values, weights, "Moran's I")
    n, (s0, s1, s2), kurtosis = len(z), _sums(w), _kurtosis(z)

    def index(rows: Array) -> Array:
        return n / s0 * (rows.T * (w @ rows.T)).sum(axis=0) / (z @ z)

    expected = -1 / (n - 1)
    if assumption == "normality":
        square = (n**2 * s1 - n * s2 + 3 * s0**2) / ((n**2 - 1) * s0**2)
    else:
        plain = n * ((n**2 - 3 * n + 3) * s1 - n * s2 + 3 * s0**2)
        tails = kurtosis * ((n**2 - n) * s1 - 2 * n * s2 + 6 * s0**2)
        square = (plain - tails) / ((n - 1) * (n - 2) * (n - 3) * s0**2)
    moments = expected, square - expected**2
    return _test("Moran's I", index, z, w, moments, +1, alternative, permutations, seed)


def geary(
    values: ArrayLike,
    weights: Any,
    *,
    assumption: str = "randomization",
    alternative: str = "two-sided",
    permutations: int = 0,
    seed: Seed | None = None,
) -> Autocorrelation:
    r"""Geary's index: the semivariance of neighbours over the variance of all the data.

    .. math:: C = \frac{(n - 1)\sum_{ij} w_{ij}(z_i - z_j)^2}{2 S_0 \sum_i (z_i - \bar z)^2},
              \qquad S_0 = \sum_{ij} w_{ij}.

    With no autocorrelation its mean is 1; positive autocorrelation brings it *below* 1.
    The parameters are those of `moran`.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> round(kl.geary([1, 2, 3, 4], kl.contiguity_weights((4,))).statistic, 6)
    0.3
    """
    require_test_options(assumption, alternative)
    z, w = deviations_and_weights(values, weights, "Geary's C")
    n, (s0, s1, s2), kurtosis = len(z), _sums(w), _kurtosis(z)
    links = w.sum(axis=0) + w.sum(axis=1)

    def index(rows: Array) -> Array:
        squared_differences = rows**2 @ links - 2 * (rows.T * (w @ rows.T)).sum(axis=0)
        return (n - 1) * squared_differences / (2 * s0 * (z @ z))

    if assumption == "normality":
        variance = ((2 * s1 + s2) * (n - 1) - 4 * s0**2) / (2 * (n + 1) * s0**2)
    else:
        variance = (
            (n - 1) * s1 * (n**2 - 3 * n + 3 - (n - 1) * kurtosis)
            - (n - 1) * s2 * (n**2 + 3 * n - 6 - (n**2 - n + 2) * kurtosis) / 4
            + s0**2 * (n**2 - 3 - (n - 1) ** 2 * kurtosis)
        ) / (n * (n - 2) * (n - 3) * s0**2)
    return _test("Geary's C", index, z, w, (1.0, variance), -1, alternative, permutations, seed)


def deviations_and_weights(values: ArrayLike, weights: Any, name: str) -> tuple[Array, csr_array]:
    """Check both for the index ``name``, and take the mean off the values."""
    w, array = as_weights(weights), as_floats(values, "values")
    z = as_values(array.ravel() if array.size == w.shape[0] else array, w.shape[0])
    if len(z) < 4:
        raise ValueError(f"Testing {name} takes at least 4 values, not {len(z)}.")
    require_variation(z, name)
    return z - z.mean(), w


def _sums(w: csr_array) -> tuple[float, float, float]:
    s1 = np.square((w + w.T).data).sum() / 2
    s2 = np.square(w.sum(axis=0) + w.sum(axis=1)).sum()
    return float(w.sum()), float(s1), float(s2)


def _kurtosis(z: Array) -> float:
    return float(np.mean((z / z.std()) ** 4))


def _test(
    name: str,
    index: Callable[[Array], Array],
    z: Array,
    w: csr_array,
    moments: tuple[float, float],
    sign: int,
    alternative: str,
    permutations: int,
    seed: Seed | None,
) -> Autocorrelation:
    statistic, (expected, variance) = float(index(z[None])[0]), moments
    variance = variance if variance > 1e-12 / len(z) else 0.0  # below that, it is rounding
    z_score, p_value = normal_test(statistic - expected, variance, sign, alternative)
    permuted = shuffled(index, z, permutations, seed)
    p_permuted = permutation_test(statistic, permuted, sign, alternative)
    return Autocorrelation(
        name, statistic, expected, variance, z_score, p_value, permuted, p_permuted, z, w @ z
    )

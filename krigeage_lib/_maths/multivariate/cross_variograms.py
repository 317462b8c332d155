"""The experimental variograms and cross-variograms of several variables."""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from ..inputs.arrays import Array, Indices
from ..inputs.sample import Duplicates, Sample
from ..inputs.targets import ROUNDING, meetings
from ..variography.classes import class_means, lag_edges
from ..variography.empirical import EmpiricalVariogram
from .variables import Variables, as_samples


def cross_variograms(
    data: Variables,
    *,
    n_lags: int | None = None,
    max_lag: float | None = None,
    edges: ArrayLike | None = None,
    azimuth: float | None = None,
    tolerance: float = 22.5,
    duplicates: Duplicates = "raise",
) -> dict[tuple[str, str], EmpiricalVariogram]:
    r"""Estimate the variogram of each variable, and the cross-variogram of each two.

    .. math:: \hat\gamma_{uv} = \frac{1}{2N} \sum (u_i - u_j)(v_i - v_j)

    The sum runs over the pairs of sites at which both variables were measured.

    Parameters
    ----------
    data : dict of str to (coords, values)
    n_lags, max_lag, edges, azimuth, tolerance
        As for `empirical_variogram`. All the variograms have the same classes.
    duplicates : {"raise", "mean"}

    Returns
    -------
    dict of (str, str) to EmpiricalVariogram
        Each pair of variables once, in the order of ``data``.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> data = {"a": ([0, 1, 2], [1, 3, 2]), "b": ([0, 1, 2, 3], [5, 1, 4, 0])}
    >>> kl.cross_variograms(data, edges=[0, 1, 2])["a", "b"].semivariance
    array([-2.75, -0.5 ])
    """
    samples = as_samples(data, duplicates)
    sites = np.unique(np.vstack([sample.coords for sample in samples.values()]), axis=0)
    limits = lag_edges(sites, n_lags, max_lag, edges)
    direction = None if azimuth is None else float(azimuth)

    def estimate(coords: Array, a: Array, b: Array) -> EmpiricalVariogram:
        def products(i: Indices, j: Indices) -> Array:
            return (a[i, None] - a[j]) * (b[i, None] - b[j])

        lags = class_means(coords, limits, products, azimuth, tolerance)
        gamma = lags.means / 2
        return EmpiricalVariogram(lags.distances, lags.centers, gamma, lags.counts, direction)

    pairs = itertools.combinations_with_replacement(samples, 2)
    return {(u, v): estimate(*_in_common(samples, u, v)) for u, v in pairs}


def _in_common(samples: dict[str, Sample], u: str, v: str) -> tuple[Array, Array, Array]:
    a, b = samples[u], samples[v]
    i, j = meetings(a.coords, b.coords, ROUNDING * np.abs(b.coords).max())
    if len(i) < 2:
        raise ValueError(
            f"{u!r} and {v!r} have {len(i) or 'no'} site in common, and a cross-variogram needs "
            "pairs of sites where both were measured. If the sites are the same but for rounding, "
            "give them the same coordinates. Otherwise write the Coregionalization yourself: "
            "cokriging needs no site in common."
        )
    return a.coords[i], a.values[i], b.values[j]

"""The restricted likelihood of a variogram model."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import lapack, orth
from scipy.spatial import KDTree

from ..distance import distances
from ..inputs.arrays import Array
from ..inputs.sample import Sample
from ..models import VariogramModel
from ..models.kernel import Kernel
from ..speed.parallel import slices

BAND_FLOATS = 12_000
#: Ten times below the point at which kriging warns.
MOST_AMPLIFIED = 1e9


@dataclass(frozen=True)
class Terms:
    r"""The parts of the restricted log-likelihood, which add up over independent sets of data.

    With covariance matrix :math:`C`, :math:`p` orthonormal drift functions :math:`F`, and the
    residuals :math:`r` of generalised least squares,

    .. math:: -2\ell = (n - p) \log 2\pi + \log|C| + \log|F^T C^{-1} F| + r^T C^{-1} r.
    """

    freedom: int = 0
    log_determinants: float = 0.0
    squares: float = 0.0

    def __add__(self, other: "Terms") -> "Terms":
        return Terms(
            self.freedom + other.freedom,
            self.log_determinants + other.log_determinants,
            self.squares + other.squares,
        )

    @property
    def best_factor(self) -> float:
        """The multiple of the model that is likeliest: the sill needs no search."""
        return self.squares / self.freedom

    def log_likelihood(self, factor: float = 1.0) -> float:
        """The restricted log-likelihood of ``factor`` times the model."""
        constant = self.freedom * math.log(2 * math.pi * factor)
        return -(constant + self.log_determinants + self.squares / factor) / 2


class Likelihood:
    """Data and their drift, ready to weigh many models."""

    def __init__(self, sample: Sample, drift: Array) -> None:
        self.sample = sample
        self._drift = drift
        basis = orth(drift, rcond=1e-10)
        self.residuals = sample.values - basis @ (basis.T @ sample.values)
        self.freedom = len(sample) - basis.shape[1]
        self._columns = np.asfortranarray(np.column_stack([basis, self.residuals]))
        sites, n = sample.coords, len(sample)
        self._bands = slices(n, BAND_FLOATS // n)
        self._lags = [distances(sites[band], sites[band.start :]) for band in self._bands]
        self._same_site = tuple(KDTree(sites).query_pairs(0, output_type="ndarray").T[::-1])
        self._matrix = np.zeros((n, n), order="F")

    def terms(self, model: VariogramModel) -> Terms:
        """Raise LinAlgError if the model's covariance matrix is singular."""
        lower = self._cholesky(model)
        whitened = lapack.dtrtrs(lower, self._columns, lower=True)[0]
        # In the QR factorisation of L^-1 [F z], the last pivot is the length of L^-1 r,
        # and the others multiply to the square root of |F' C^-1 F|.
        *pivots, length = np.abs(lapack.dgeqrf(whitened)[0].diagonal())
        logs = np.log(lower.diagonal()).sum() + np.log(pivots).sum()
        return Terms(self.freedom, 2 * float(logs), float(length) ** 2)

    def coefficients(self, model: VariogramModel) -> Array:
        """The drift's coefficients by generalised least squares; NaN if the model is singular."""
        try:
            lower = self._cholesky(model)
        except np.linalg.LinAlgError:
            return np.full(self._drift.shape[1], np.nan)
        columns = np.column_stack([self._drift, self.sample.values])
        whitened = lapack.dtrtrs(lower, columns, lower=True)[0]
        return np.linalg.lstsq(whitened[:, :-1], whitened[:, -1], rcond=None)[0]

    def left_out(self, model: VariogramModel) -> tuple[Array, Array]:
        """The error and variance of kriging each datum from the others, as in `held_out`.

        Both are NaN for a datum that the drift cannot do without.
        """
        whitener = np.tril(lapack.dtrtri(self._cholesky(model), lower=True)[0])
        basis = np.linalg.qr(whitener @ self._columns[:, :-1])[0]
        root = whitener - basis @ (basis.T @ whitener)  # P = root.T @ root
        precision = np.sum(root**2, axis=0)
        precision[precision < 1e-10 * np.sum(whitener**2, axis=0)] = np.nan
        return root @ self.residuals @ root / precision, 1 / precision

    def is_well_conditioned(self, model: VariogramModel) -> bool:
        """Whether solving with this model amplifies rounding errors less than `MOST_AMPLIFIED`."""
        try:
            lower = self._cholesky(model)
        except np.linalg.LinAlgError:
            return False
        variance = float(lower[0, 0]) ** 2
        inverse = np.tril(lapack.dtrtri(lower, lower=True)[0])
        return variance * float(np.sum(inverse**2)) < MOST_AMPLIFIED  # C(0) trace(C^-1)

    def _cholesky(self, model: VariogramModel) -> Array:
        """L such that C = L L', in a matrix that the next call overwrites.

        C is what ``Kernel`` gives, but only its lower triangle, in bands that stay in the cache.
        """
        coords, parts = self.sample.coords, model.structures[1:]
        kernel, warped = Kernel.over(model, coords), [part._warp(coords) for part in parts]
        for band, lags in zip(self._bands, self._lags):
            total: Any = kernel.offset
            for part, points in zip(parts, warped):
                h = lags if points is coords else distances(points[band], points[band.start :])
                total += part._covariance(h)
            self._matrix[band.start :, band] = np.transpose(total)
        self._matrix[self._same_site] += model.nugget
        variances = kernel.variance + self.sample.error_variance
        np.fill_diagonal(self._matrix, variances)
        lower, failed = lapack.dpotrf(self._matrix, lower=True, overwrite_a=True, clean=False)
        if failed or not (lower.diagonal() ** 2 > 1e-11 * variances).all():
            raise np.linalg.LinAlgError("The covariance matrix is singular.")
        return lower

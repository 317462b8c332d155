r"""Whether the kriging standard deviations can be believed.

Leave-one-out errors are not independent, since neighbours predict each other. With :math:`R`
their correlation matrix under the model, the mean of their :math:`n` squares has variance
:math:`2\,\mathrm{tr}(R^2)/n^2`: that of :math:`\nu = n^2/\mathrm{tr}(R^2)` independent ones. Each
test below is made for :math:`\nu` errors. For a coverage that is cautious, because falling inside
an interval is correlated by at most :math:`R_{ij}^2`.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth
from scipy.special import bdtr, chdtri, ndtri

from ..._maths.inputs.arrays import Array
from ..._maths.models import VariogramModel

#: Three tests share a 5% risk of rejecting a right model.
RISK = 0.05 / 3
#: With fewer independent errors, standard deviations wrong by a third could pass.
FEWEST_TO_CONCLUDE = 30
PATCH = 800


@dataclass(frozen=True)
class Check:
    """A statistic, its ideal, and the range in which a right model leaves it."""

    value: float
    ideal: float
    low: float
    high: float

    @property
    def passes(self) -> bool:
        """Whether chance explains the gap."""
        return self.low <= self.value <= self.high


@dataclass(frozen=True)
class Calibration:
    """The root mean square of the standardised errors, and the coverage of two intervals."""

    count: int
    effective: int
    spread: Check
    half: Check
    most: Check

    @property
    def verdict(self) -> str:
        """One of calibrated, inconclusive, nearly, too_narrow, too_wide and not_gaussian."""
        spread, half, most = self.spread, self.half, self.most
        if spread.passes and half.passes and most.passes:
            return "calibrated" if self.effective >= FEWEST_TO_CONCLUDE else "inconclusive"
        gaps = [abs(check.value - check.ideal) for check in (spread, half, most)]
        if gaps[0] < 0.1 and gaps[1] < 0.05 and gaps[2] < 0.02:
            return "nearly"  # thousands of stations detect what nobody would mind
        if spread.value > spread.high and half.value <= half.high:
            return "too_narrow"
        return "too_wide" if spread.value < spread.low else "not_gaussian"


def calibrate(errors: Array, share: float) -> Calibration:
    """Test standardised errors, each worth this ``share`` of an independent one."""
    size = np.abs(errors[~np.isnan(errors)])
    nu = max(1, round(share * len(size)))
    low, high = np.sqrt(chdtri(nu, [1 - RISK / 2, RISK / 2]) / nu).tolist()
    checks = [Check(float(np.sqrt(np.mean(size**2))), 1.0, low, high)]
    for level in (0.5, 0.95):
        counts = np.searchsorted(bdtr(np.arange(nu + 1), nu, level), [RISK / 2, 1 - RISK / 2])
        inside = float(np.mean(size <= ndtri((1 + level) / 2)))
        checks.append(Check(inside, level, *(counts / nu).tolist()))
    return Calibration(len(size), nu, *checks)


def independent_share(model: VariogramModel, coords: Array, drift: Array) -> float:
    """nu / n for kriging with all the data, computed on the `PATCH` most central sites."""
    rows = np.argsort(np.hypot(*(coords - np.median(coords, axis=0)).T), kind="stable")[:PATCH]
    gamma, basis = model.variogram_matrix(coords[rows]), orth(drift[rows])
    n, p = basis.shape
    matrix = np.block([[-gamma / gamma.max(), basis], [basis.T, np.zeros((p, p))]])
    precision = np.linalg.inv(matrix)[:n, :n]
    usable = precision.diagonal() > 1e-12  # not a site that alone settles a term of the drift
    precision = precision[np.ix_(usable, usable)]
    diagonal = precision.diagonal()
    return float(len(diagonal) / np.sum(precision**2 / np.outer(diagonal, diagonal)))

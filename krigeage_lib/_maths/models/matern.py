"""The Matérn family, whose smoothness is a parameter."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import gamma, kv

from ..inputs.arrays import Array, as_number
from .anisotropy import Anisotropy, ZonalAnisotropy
from .bounded import Bounded


@dataclass(frozen=True, init=False, repr=False)
class Matern(Bounded):
    r""":math:`\gamma(h) = c\,\bigl(1 - \frac{2^{1-\nu}}{\Gamma(\nu)}\,r^\nu K_\nu(r)\bigr)`.

    Here :math:`r = h/a`, with no factor :math:`\sqrt{2\nu}`.

    Parameters
    ----------
    partial_sill : float
        The variance :math:`c` of this structure.
    scale, practical_range : float
        One of the two: :math:`a`, or where the correlation falls to :math:`e^{-3}`.
    nu : float
        Smoothness, up to 30: 0.5 is the exponential model, and large values near the Gaussian.
    anisotropy : Anisotropy or ZonalAnisotropy, optional

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> [round(kl.Matern(partial_sill=1, scale=1, nu=nu).practical_range, 2) for nu in (0.5, 1.5)]
    [3.0, 4.75]
    """

    nu: float
    _shape_parameters = ("nu",)

    def __init__(
        self,
        *,
        partial_sill: float,
        scale: float | None = None,
        practical_range: float | None = None,
        nu: float = 1.5,
        anisotropy: Anisotropy | ZonalAnisotropy | None = None,
    ) -> None:
        object.__setattr__(self, "nu", as_number(nu, "nu", 0.01, 30))
        super().__init__(
            partial_sill=partial_sill,
            scale=scale,
            practical_range=practical_range,
            anisotropy=anisotropy,
        )

    def _correlation(self, r: Array) -> Array:
        r = np.minimum(r, 1e3)  # the correlation is 0 long before, and inf * 0 would be NaN
        if self.nu == 0.5:
            return np.exp(-r)
        if self.nu == 1.5:
            return (1 + r) * np.exp(-r)
        if self.nu == 2.5:
            return (1 + r * (1 + r / 3)) * np.exp(-r)
        bessel = kv(self.nu, r)
        at_origin = np.isinf(bessel)
        rho = 2 ** (1 - self.nu) / gamma(self.nu) * r**self.nu * np.where(at_origin, 0, bessel)
        return np.where(at_origin, 1, np.minimum(rho, 1))

    def _range_over_scale(self) -> float:
        return brentq(lambda r: self._correlation(np.array(r)) - math.exp(-3), 0, 50, xtol=1e-14)

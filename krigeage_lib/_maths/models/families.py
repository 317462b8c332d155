"""The classical bounded models, each one a correlation function of r = h / scale."""

import math

import numpy as np

from ..inputs.arrays import Array
from .bounded import Bounded


class Spherical(Bounded):
    r""":math:`\gamma(h) = c\,(\tfrac32 r - \tfrac12 r^3)` for :math:`r = h/a < 1`, then :math:`c`.

    Parameters
    ----------
    partial_sill : float
        The variance :math:`c` of this structure.
    scale, practical_range : float
        One of the two; here both are the range :math:`a`.
    anisotropy : Anisotropy or ZonalAnisotropy, optional

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> kl.Spherical(partial_sill=16, scale=10)([5, 10, 20])
    array([11., 16., 16.])
    """

    def _correlation(self, r: Array) -> Array:
        r = np.minimum(r, 1)
        return 1 - r * (1.5 - 0.5 * r * r)


class Exponential(Bounded):
    r""":math:`\gamma(h) = c\,(1 - e^{-h/a})`.

    Parameters
    ----------
    partial_sill : float
        The variance :math:`c` of this structure.
    scale, practical_range : float
        One of the two: :math:`a`, or :math:`3a`.
    anisotropy : Anisotropy or ZonalAnisotropy, optional

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> model = kl.Exponential(partial_sill=1, practical_range=30)
    >>> model.scale, round(model(30), 3)
    (10.0, 0.95)
    """

    def _correlation(self, r: Array) -> Array:
        return np.exp(-r)

    def _range_over_scale(self) -> float:
        return 3.0


class Gaussian(Bounded):
    r""":math:`\gamma(h) = c\,(1 - e^{-(h/a)^2})`: so smooth that it almost always needs a nugget.

    Parameters
    ----------
    partial_sill : float
        The variance :math:`c` of this structure.
    scale, practical_range : float
        One of the two: :math:`a`, or :math:`\sqrt3\,a`.
    anisotropy : Anisotropy or ZonalAnisotropy, optional

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> round(kl.Gaussian(partial_sill=1, scale=10).practical_range, 2)
    17.32
    """

    def _correlation(self, r: Array) -> Array:
        return np.exp(-r * r)

    def _range_over_scale(self) -> float:
        return math.sqrt(3)


class BoundedLinear(Bounded):
    r""":math:`\gamma(h) = c\,\min(h/a, 1)`: admissible in one dimension only, refused beyond.

    Parameters
    ----------
    partial_sill : float
        The variance :math:`c` of this structure.
    scale, practical_range : float
        One of the two; here both are the range :math:`a`.
    anisotropy : ZonalAnisotropy, optional

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> kl.BoundedLinear(partial_sill=2, scale=4)([1, 4, 9])
    array([0.5, 2. , 2. ])
    """

    _max_dim = 1

    def _correlation(self, r: Array) -> Array:
        return 1 - np.minimum(r, 1)

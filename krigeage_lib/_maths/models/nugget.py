"""The nugget effect."""

from dataclasses import dataclass

from ..inputs.arrays import Array, as_number
from .base import Structure


@dataclass(frozen=True, repr=False)
class Nugget(Structure):
    r"""Variation at distances too short to see: :math:`\gamma(h) = \tau^2` for :math:`h > 0`.

    Since :math:`\gamma(0) = 0`, kriging stays exact at a datum. To filter noise out instead,
    pass ``error_variance`` to ``fit``.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> kl.Nugget(2)([0, 1e-9, 5])
    array([0., 2., 2.])
    """

    variance: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "variance", as_number(self.variance, "The nugget", 0))

    @property
    def nugget(self) -> float:
        return self.variance

    @property
    def sill(self) -> float:
        return self.variance

    def _gamma(self, h: Array) -> Array:
        return self.variance * (h > 0)

    def _covariance(self, h: Array) -> Array:
        return self.variance * (h == 0)

    def _times(self, factor: float) -> "Nugget":
        return Nugget(self.variance * factor)

    def __repr__(self) -> str:
        return f"Nugget({self.variance:.4g})"

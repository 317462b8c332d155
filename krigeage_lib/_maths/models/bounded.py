"""The parameters common to all structures with a sill and a scale."""

import copy
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

from ..inputs.arrays import Array, as_number
from .anisotropy import Anisotropy, ZonalAnisotropy, as_anisotropy
from .base import Structure


@dataclass(frozen=True, init=False, repr=False)
class Bounded(Structure):
    r"""A structure :math:`\gamma(h) = c\,(1 - \rho(h / a))`: a family is one function, rho."""

    partial_sill: float
    scale: float
    anisotropy: Anisotropy | ZonalAnisotropy | None

    #: Names of the parameters, beyond sill and scale, that shape the curve.
    _shape_parameters: ClassVar[tuple[str, ...]] = ()

    def __init__(
        self,
        *,
        partial_sill: float,
        scale: float | None = None,
        practical_range: float | None = None,
        anisotropy: Anisotropy | ZonalAnisotropy | None = None,
    ) -> None:
        if (scale is None) == (practical_range is None):
            raise ValueError(f"Give {type(self).__name__} exactly one of scale=, practical_range=.")
        if scale is None:
            reach = as_number(practical_range, "practical_range", 0, strict=True)
            scale = reach / self._range_over_scale()
        object.__setattr__(self, "partial_sill", as_number(partial_sill, "partial_sill", 0))
        object.__setattr__(self, "scale", as_number(scale, "scale", 0, strict=True))
        object.__setattr__(self, "anisotropy", as_anisotropy(anisotropy))

    @abstractmethod
    def _correlation(self, r: Array) -> Array:
        """A new array of the correlation at reduced distances r = h / scale."""

    def _range_over_scale(self) -> float:
        return 1.0

    @property
    def sill(self) -> float:
        return self.partial_sill

    @property
    def practical_range(self) -> float:
        """Where the correlation reaches 0 or, if it never does, falls to exp(-3), about 5%."""
        return self.scale * self._range_over_scale()

    def _covariance(self, h: Array) -> Array:
        covariance = self._correlation(h * (1 / self.scale))
        covariance *= self.partial_sill
        return covariance

    def _gamma(self, h: Array) -> Array:
        return self.partial_sill * (1 - self._correlation(h / self.scale))

    def _times(self, factor: float) -> Self:
        scaled = copy.copy(self)
        object.__setattr__(scaled, "partial_sill", self.partial_sill * factor)
        return scaled

    def __repr__(self) -> str:
        names = ("partial_sill", "scale", *self._shape_parameters)
        settings = [f"{name}={getattr(self, name):.4g}" for name in names]
        if self.anisotropy is not None:
            settings.append(f"anisotropy={self.anisotropy}")
        return f"{type(self).__name__}({', '.join(settings)})"

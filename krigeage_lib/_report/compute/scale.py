"""The scale on which the values are kriged."""

from dataclasses import dataclass

import numpy as np

from ..._maths.inputs.arrays import Array
from ..._maths.kriging import boxcox
from ..options import POWERS


@dataclass(frozen=True)
class Scale:
    """The values themselves ("none"), or their "sqrt" or "log"."""

    name: str

    @property
    def power(self) -> float | None:
        """The Box-Cox power, or None for no transform."""
        return POWERS[self.name]

    def forward(self, z: Array) -> Array:
        """The modelled values."""
        return z if self.power is None else boxcox.forward(z, self.power)

    def backward(self, y: Array) -> Array:
        """The inverse of `forward`."""
        return y if self.power is None else boxcox.backward(y, self.power)

    def level(self, threshold: float) -> float:
        """Where a threshold lies on this scale. Every value exceeds one that is off the scale."""
        if self.power is not None and (threshold < 0 or threshold == self.power == 0):
            return -np.inf
        return float(self.forward(np.array([threshold]))[0])

    def mean(self, y: Array, variance: float) -> Array:
        """The mean, in the original units, of values scattered around ``y`` on this scale."""
        if self.power is None:
            return y
        knots = np.linspace(y.min(), y.max(), 2000)
        return np.interp(y, knots, boxcox.moment(knots, np.full(2000, variance), self.power))

"""One positive definite covariance for any model, with or without a sill."""

import math
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Array
from .base import VariogramModel
from .power import Power


@dataclass(frozen=True)
class Kernel:
    r"""The covariance :math:`C(h)`, or :math:`A - \gamma(h)` for a model with no sill.

    When weights sum to one, the constant :math:`A` cancels from the kriging system, so any will do
    that makes the matrix of the data positive definite. Then one Cholesky solver serves all models.
    """

    model: VariogramModel
    #: What is added to the covariances of the bounded structures minus the other variograms.
    offset: float
    #: The value at lag 0, nugget included.
    variance: float

    @classmethod
    def over(cls, model: VariogramModel, coords: Array) -> "Kernel":
        """Choose the constant for data at ``coords``, shape (n, d)."""
        offset = 0.0
        for part in model.structures:
            if isinstance(part, Power):
                # A - h^alpha is positive definite in a ball of diameter D, in up to three
                # dimensions, well before A reaches 3 D^alpha / (2 - alpha).
                diameter = np.linalg.norm(np.ptp(part._warp(coords), axis=0)) or 1.0
                offset += 3 * float(part._gamma(np.asarray(diameter))) / (2 - part.exponent)
        sills = (part.sill for part in model.structures if not isinstance(part, Power))
        return cls(model, offset, offset + math.fsum(sills))

    def __call__(self, a: Array, b: Array, *, nugget: bool = True) -> Array:
        """Covariances between points (..., n, d) and points (..., m, d)."""
        matrix = self.model._kernel(a, b, nugget=nugget)
        if self.offset:
            matrix += self.offset
        return matrix

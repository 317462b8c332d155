"""The Box-Cox transform, its inverse, and the moments of its inverse under Gaussian errors."""

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.special import boxcox, inv_boxcox

from ..inputs.arrays import Array, Indices, name_rows


def forward(z: Array, power: float, rows: Indices | None = None) -> Array:
    """y = (z^power - 1) / power, or log z for power 0."""
    if len(bad := np.flatnonzero(z <= 0 if power == 0 else z < 0)):
        bad = bad if rows is None else np.sort(rows[bad])
        need = "positive values" if power == 0 else "values of at least 0"
        remedy = "Use power=0.5, which accepts zeros" if z.min() == 0 else "Krige them as they are"
        raise ValueError(f"This transform needs {need}, unlike {name_rows(bad)}. {remedy}.")
    return boxcox(z, power)


def backward(y: Array, power: float) -> Array:
    """The inverse of `forward`, taken as 0 below the transform of 0."""
    return np.exp(y) if power == 0 else inv_boxcox(np.where(y * power < -1, -1 / power, y), power)


def moment(y: Array, variance: Array, power: float, order: int = 1) -> Array:
    """The mean of backward(Y) ** order, for Y Gaussian around ``y``.

    A negative ``variance`` asks for that much noise to be taken away, which the same quadrature
    does with an imaginary standard deviation.
    """
    if power == 0:
        return np.exp(order * y + order**2 * variance / 2)
    nodes, weights = hermegauss(40)
    deviation = np.emath.sqrt(variance)
    total = np.zeros_like(y)
    for node, weight in zip(nodes, weights / weights.sum()):
        base = 1 + power * (y + node * deviation)
        total += weight * (np.where(base.real < 0, 0, base) ** (order / power)).real
    return np.maximum(total, 0)

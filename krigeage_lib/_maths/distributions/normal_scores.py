"""The transform that makes any histogram Gaussian."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ..inputs.arrays import Array, as_floats, as_values, require_variation
from .declustering import as_weights


class NormalScores:
    r"""Replace each value by the standard normal quantile of its rank, and back.

    .. math:: y = \Phi^{-1}\bigl(F(z)\bigr)

    :math:`F(z)` is the weight of the data below :math:`z`, plus half the weight of those equal to
    it, and is linear between the data. Equal values get one score. Nothing goes beyond the smallest
    and the largest datum, in either direction.

    Transform simulations and quantiles back, not kriged scores: those would give a median.

    Parameters
    ----------
    values : array_like, shape (n,)
    weights : array_like, shape (n,), optional
        Such as `declustering_weights` gives.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> scores = kl.NormalScores([1, 10, 100])  # at the probabilities 1/6, 1/2 and 5/6
    >>> scores.forward([1, 10, 100]).round(3), scores.backward([0, 9])
    (array([-0.967,  0.   ,  0.967]), array([ 10., 100.]))
    """

    def __init__(self, values: ArrayLike, *, weights: ArrayLike | None = None) -> None:
        z = as_values(values)
        shares = as_weights(weights, len(z))
        require_variation(z, "their normal score")
        self._values, place = np.unique(z, return_inverse=True)
        mass = np.bincount(place, shares)
        self._below = np.cumsum(mass) - mass / 2
        # A value that several data share, such as 0 mm of rain, keeps its whole probability.
        flat = np.where(np.bincount(place) > 1, mass / 2, 0)
        self._steps = np.column_stack([self._below - flat, self._below + flat]).ravel()

    def forward(self, values: ArrayLike) -> Array:
        """Return the scores of values of any shape. NaN stays NaN."""
        z, levels = as_floats(values, "values"), self._values
        between = np.interp(z, np.repeat(levels, 2), self._steps)
        nearest = np.searchsorted(levels, z).clip(max=len(levels) - 1)
        on_a_level = z.clip(levels[0], levels[-1]) == levels[nearest]
        return ndtri(np.where(on_a_level, self._below[nearest], between))

    def backward(self, scores: ArrayLike) -> Array:
        """Return the values of scores of any shape. NaN stays NaN."""
        probability = ndtr(as_floats(scores, "scores"))
        return np.interp(probability, self._steps, np.repeat(self._values, 2))

    def __repr__(self) -> str:
        return f"NormalScores(from {self._values[0]:.4g} to {self._values[-1]:.4g})"

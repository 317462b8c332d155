"""Ordinary kriging: the mean is an unknown constant, so the one drift function is 1."""

import numpy as np

from .engine import Kriging
from .system import KrigingSystem, write_system


class OrdinaryKriging(Kriging):
    r"""Kriging with a constant, unknown mean.

    .. math::

        \begin{bmatrix} C & \mathbf 1 \\ \mathbf 1^T & 0 \end{bmatrix}
        \begin{bmatrix} \lambda \\ \mu \end{bmatrix} = \begin{bmatrix} c_0 \\ 1 \end{bmatrix},
        \qquad z^* = \lambda^T z, \qquad \sigma_K^2 = C(0) - \lambda^T c_0 - \mu

    To read the code, see `krigeage_lib.textbook.ordinary_kriging` (``??`` shows it in a notebook).
    `fit` and `predict` give the same numbers by a faster route.

    Parameters
    ----------
    model : VariogramModel
        With or without a sill.
    neighborhood : Neighborhood, optional
        By default, every target uses all the data.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> model = kl.Nugget(1) + kl.Spherical(partial_sill=10, scale=3)
    >>> ok = kl.OrdinaryKriging(model).fit([[0, 1], [0, 0], [3, 0]], [9, 3, 4])
    >>> ok.explain([1, 0])
    Kriging system in covariance form, 3 data
    weights: 0.2134, 0.5113, 0.2752
    multipliers: -1.546
    estimate: 4.5557, variance: 8.7502
    """

    def explain_mean(self) -> KrigingSystem:
        r"""Krige the mean itself, from all the data: the same system with :math:`c_0 = 0`.

        .. math::

            \lambda = \frac{C^{-1} \mathbf 1}{\mathbf 1^T C^{-1} \mathbf 1}, \qquad
            \sigma_K^2 = \frac{1}{\mathbf 1^T C^{-1} \mathbf 1}

        Examples
        --------
        >>> import krigeage_lib as kl
        >>> mean = kl.OrdinaryKriging(kl.Nugget(6)).fit([0, 1, 2], [1, 2, 6]).explain_mean()
        >>> round(mean.estimate, 6), round(mean.variance, 6)
        (3.0, 2.0)
        """
        self.model._require_sill("Kriging the mean")
        c0, f0 = np.zeros((1, len(self._sample))), np.ones((1, 1))
        return write_system(self._solver_on(slice(None)), c0, f0, 0.0, "covariance")

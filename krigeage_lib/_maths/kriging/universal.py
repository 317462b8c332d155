"""Universal kriging: the drift functions are monomials of the coordinates, and covariates."""

import numpy as np
import pandas as pd

from ..inputs.arrays import as_count
from ..models import VariogramModel
from ..neighborhood import Neighborhood
from .engine import Kriging


class UniversalKriging(Kriging):
    r"""Kriging with a mean :math:`\sum_k \beta_k f_k(x)` whose coefficients are unknown.

    .. math::

        \begin{bmatrix} C & F \\ F^T & 0 \end{bmatrix}
        \begin{bmatrix} \lambda \\ \mu \end{bmatrix} = \begin{bmatrix} c_0 \\ f_0 \end{bmatrix},
        \qquad z^* = \lambda^T z, \qquad \sigma_K^2 = C(0) - \lambda^T c_0 - \mu^T f_0

    For an external drift, such as altitude, pass ``covariates=`` to `fit` and to `predict`.
    Text and pandas categories are classes, each with a mean of its own.

    To read the code, see `krigeage_lib.textbook.universal_kriging`.

    Parameters
    ----------
    model : VariogramModel
        The variogram of the residual from the drift.
    degree : {0, 1, 2, 3}
        Degree of the polynomial in the coordinates. Use 0 for an external drift alone.
    neighborhood : Neighborhood, optional
        By default, every target uses all the data.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> uk = kl.UniversalKriging(kl.Exponential(partial_sill=1, scale=5), degree=0)
    >>> uk = uk.fit([0, 10, 20], [15, 9, 12], covariates=[0, 1000, 500])
    >>> uk.predict([5], covariates=[2000]).round(6)
    array([3.])
    """

    _mean_setting = "degree"
    _takes_covariates = True

    def __init__(
        self, model: VariogramModel, *, degree: int = 1, neighborhood: Neighborhood | None = None
    ) -> None:
        super().__init__(model, neighborhood=neighborhood)
        self.degree = as_count(degree, "degree", 0)
        if self.degree > 3:
            raise ValueError(
                f"degree must be 0, 1, 2 or 3, not {degree}: more extrapolates wildly."
            )

    @property
    def drift_(self) -> pd.DataFrame:
        r"""The drift's ``coefficient`` and ``standard_error`` for each term, in the data's units.

        .. math:: \hat\beta = (F^T C^{-1} F)^{-1} F^T C^{-1} z

        All the data are used. With no sill, the constant has no standard error.
        """
        solver = self._solver_on(slice(None))
        to_raw = solver.drift.to_raw
        coefficient = to_raw @ solver.dual()[1]
        coefficient[0] += solver.mean
        error = np.linalg.norm(to_raw @ solver.equations.T.T, axis=1)
        if self.model.sill == np.inf:
            error[0] = np.nan
        columns = {"coefficient": coefficient, "standard_error": error}
        return pd.DataFrame(columns, index=solver.drift.names)

    def _settings(self) -> list[str]:
        return [f"degree={self.degree}"]

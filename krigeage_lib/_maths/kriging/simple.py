"""Simple kriging: the mean is known, so there is no drift function."""

from ..inputs.arrays import as_number
from ..models import VariogramModel
from ..neighborhood import Neighborhood
from .engine import Kriging


class SimpleKriging(Kriging):
    r"""Kriging with a known mean :math:`m`.

    .. math::

        C\lambda = c_0, \qquad z^* = m + \lambda^T (z - m), \qquad \sigma_K^2 = C(0) - \lambda^T c_0

    To read the code, see `krigeage_lib.textbook.simple_kriging`.

    Parameters
    ----------
    model : VariogramModel
        It must have a sill.
    mean : float
    neighborhood : Neighborhood, optional
        By default, every target uses all the data.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> sk = kl.SimpleKriging(kl.Spherical(partial_sill=4, scale=10), mean=95).fit([0], [111])
    >>> sk.predict([0, 5, 50], return_variance=True)
    (array([111., 100.,  95.]), array([0.      , 3.609375, 4.      ]))
    """

    degree = None
    mean: float
    _mean_setting = "mean"

    def __init__(
        self, model: VariogramModel, *, mean: float, neighborhood: Neighborhood | None = None
    ) -> None:
        super().__init__(model, neighborhood=neighborhood)
        self.model._require_sill("Simple kriging")
        self.mean = as_number(mean, "mean")

    def _settings(self) -> list[str]:
        return [f"mean={self.mean:.6g}"]

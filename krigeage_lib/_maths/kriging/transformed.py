"""Kriging of a skewed variable through its logarithm or Box-Cox transform."""

from dataclasses import replace
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from ..errors import warn
from ..grid import Grid
from ..inputs.arrays import Array, as_number, require_option, require_variation
from ..inputs.sample import Sample
from ..inputs.targets import Targets, as_targets
from ..interpolator import Interpolator
from . import boxcox
from .engine import Kriging
from .equations import Solution

#: An estimate or standard deviation this many times the largest datum comes from a mistake.
RUNAWAY = 1000


class TransformedKriging(Interpolator):
    r"""Krige :math:`y = (z^p - 1)/p`, or :math:`\log z` for :math:`p = 0`, and transform back.

    Merely inverting :math:`y^*` gives a median, which is too low on average, because :math:`y^*`
    varies less than :math:`y` does: by :math:`\sigma_K^2 + 2\mu^T f_0`. Putting that variance back
    gives an unbiased estimate, which for the logarithm is

    .. math:: z^* = \exp(y^* + \sigma_K^2/2 + \mu^T f_0).

    The variance returned is the mean of :math:`(z - z^*)^2` when :math:`y` is Gaussian with mean
    :math:`y^*` and variance :math:`\sigma_K^2`. Errors are skewed, so prefer `predict_interval`.
    A :math:`y` below the transform of 0 counts as 0, so even :math:`p = 1` is not plain kriging.

    Parameters
    ----------
    kriging : SimpleKriging, OrdinaryKriging, UniversalKriging or AutoKriging
        Its model, and its mean if any, describe the *transformed* values.
    power : float
        :math:`p`, from 0 to 2.
    estimate : {"mean", "median"}

    Attributes
    ----------
    kriging_
        A copy of ``kriging``, fitted to the transformed values.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> log_kriging = kl.TransformedKriging(kl.SimpleKriging(kl.Nugget(2), mean=0))
    >>> log_kriging.fit([0, 1], [5, 0.2]).predict([0, 9]).round(4)  # a datum, then exp(0 + 2/2)
    array([5.    , 2.7183])
    """

    def __init__(
        self,
        kriging: Interpolator,
        *,
        power: float = 0.0,
        estimate: Literal["mean", "median"] = "mean",
    ) -> None:
        if not (isinstance(kriging, Interpolator) and hasattr(kriging, "explain")):
            raise TypeError(f"kriging must be like OrdinaryKriging(model), not {kriging!r}.")
        require_option(estimate, "estimate", "mean", "median")
        self.kriging, self.estimate = kriging, estimate
        self.power = as_number(power, "power", 0, 2)

    @property
    def _takes_covariates(self) -> bool:  # type: ignore[override]
        return self.kriging._takes_covariates

    def _prepare(self, sample: Sample) -> None:
        if not isinstance(self.kriging, Kriging) and len(sample) > 1:  # it would quote log z
            require_variation(sample.values, "the variogram model")
        self.kriging_ = self.kriging._fitted_copy(self._transformed(sample))
        self._engine = cast(Kriging, self.kriging_._frozen())

    def predict(
        self,
        targets: ArrayLike | Grid,
        *,
        return_variance: bool = False,
        covariates: ArrayLike | None = None,
        progress: bool | None = None,
    ) -> Any:
        """Return estimates in the original units, and their variances if asked."""
        where = as_targets(targets, self._sample, covariates)
        estimate, variance = self._back(self._engine._krige(where, progress=progress))
        self._engine._warn_if_missing(estimate)
        if return_variance:
            return where.restore(estimate), where.restore(variance)
        return where.restore(estimate)

    def predict_interval(
        self, targets: ArrayLike | Grid, *, level: float = 0.95, covariates: ArrayLike | None = None
    ) -> tuple[Array, Array]:
        """Return ``(lower, upper)``. Quantiles, unlike means, transform back as they are."""
        self._sample  # noqa: B018  (raises if there are no data yet)
        lower, upper = self._engine.predict_interval(targets, level=level, covariates=covariates)
        return boxcox.backward(lower, self.power), boxcox.backward(upper, self.power)

    def _back(self, solution: Solution) -> tuple[Array, Array]:
        y, variance, drift_term = solution
        lost = variance + 2 * drift_term if self.estimate == "mean" else np.zeros_like(y)
        with np.errstate(over="ignore", invalid="ignore"):  # such results get the warning below
            z = boxcox.moment(y, lost, self.power)
            first, second = (boxcox.moment(y, variance, self.power, order) for order in (1, 2))
            spread = np.where(variance == 0, 0, np.maximum(second - 2 * z * first + z * z, 0))
        limit = RUNAWAY * (self._sample.values.max() or np.inf)
        too_large = np.maximum(z, np.sqrt(spread)) > limit
        if count := int(np.sum(too_large | (~np.isfinite(spread) & ~np.isnan(y)))):
            warn(
                f"{count} of {z.size} results blow up when transformed back. The model, and the "
                "mean if any, must describe the transformed values, not the original ones. If "
                "they do, those targets are too far from the data."
            )
        return z, spread

    def _transformed(self, sample: Sample) -> Sample:
        return replace(sample, values=boxcox.forward(sample.values, self.power, sample.rows))

    def _estimate(self, targets: Targets) -> Array:
        return self._estimate_and_variance(targets)[0]

    def _estimate_and_variance(self, targets: Targets) -> tuple[Array, Array]:
        return self._back(self._engine._krige(targets))

    def _leave_one_out(self) -> tuple[Array, Array] | None:
        tuned = self._engine is not self.kriging_
        return None if tuned else self._back(self._engine._krige_left_out())

    def _frozen(self) -> "TransformedKriging":
        if self._engine is self.kriging_:
            return self
        return self._holding(kriging=self._engine, kriging_=self._engine)

    def __repr__(self) -> str:
        median = ", estimate='median'" * (self.estimate == "median")
        return f"TransformedKriging({self.kriging!r}, power={self.power:g}{median})"

"""Indicator kriging: the distribution at a target, one threshold at a time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..grid import Grid
from ..inputs.arrays import Array, as_values
from ..inputs.sample import Sample
from ..inputs.targets import Targets, as_targets
from ..interpolator import Interpolator
from ..kriging import OrdinaryKriging
from ..models.base import VariogramModel, as_model
from ..neighborhood import Neighborhood, as_neighborhood


class IndicatorKriging(Interpolator):
    r"""Krige, for each threshold :math:`t`, whether the data are at most :math:`t`.

    .. math:: F^*(t) = \sum_i \lambda_i(t) \, \mathbb{1}_{z_i \le t}

    That estimates the probability that the target is at most :math:`t`, with no Gaussian
    hypothesis. Kriged one by one, these numbers may leave [0, 1] or fall as :math:`t` rises. Such
    order relations are mended: they are clipped, then the rising curves that bound them from above
    and from below are averaged.

    `predict` gives the mean of that distribution, each class counting as the mean of its data.

    Parameters
    ----------
    model : VariogramModel or list of VariogramModel
        The variogram of the indicators: one for all the thresholds, or one for each.
    thresholds : array_like
        Increasing values.
    neighborhood : Neighborhood, optional

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> kriging = kl.IndicatorKriging(kl.Power(slope=1), thresholds=[2, 6])
    >>> kriging.fit([0, 4, 8], [1, 5, 9]).predict_cdf([1, 5]).round(2)
    array([[0.75, 0.  ],
           [1.  , 0.75]])
    """

    _why_missing = OrdinaryKriging._why_missing

    def __init__(
        self,
        model: VariogramModel | Sequence[VariogramModel],
        *,
        thresholds: ArrayLike,
        neighborhood: Neighborhood | None = None,
    ) -> None:
        self.thresholds = tuple(as_values(thresholds, name="thresholds").tolist())
        if not self.thresholds or (np.diff(self.thresholds) <= 0).any():
            raise ValueError(f"thresholds must be one or more increasing values: {thresholds!r}.")
        self.model = tuple(map(as_model, model)) if isinstance(model, Sequence) else as_model(model)
        self.neighborhood = as_neighborhood(neighborhood)
        self._models()

    def predict_cdf(self, targets: ArrayLike | Grid) -> Array:
        """Return P(Z <= t), shape (thresholds, m) or, on a `Grid`, (thresholds, ny, nx)."""
        where = as_targets(targets, self._sample)
        cdf = self._cdf(where)
        self._warn_if_missing(cdf[0])
        return where.restore(cdf)

    def _models(self) -> tuple[VariogramModel, ...]:
        count = len(self.thresholds)
        models = self.model if isinstance(self.model, tuple) else (self.model,) * count
        if len(models) != count:
            raise ValueError(f"Give one model, or one for each of the {count} thresholds.")
        return models

    def _prepare(self, sample: Sample) -> None:
        self._krigings = [
            OrdinaryKriging(model, neighborhood=self.neighborhood)._fit_sample(
                replace(sample, values=(sample.values <= threshold).astype(float))
            )
            for model, threshold in zip(self._models(), self.thresholds)
        ]
        # A class with no datum counts as the middle of its ends.
        ends = np.r_[self.thresholds[0], self.thresholds, self.thresholds[-1]]
        place, size = np.searchsorted(self.thresholds, sample.values), len(ends) - 1
        counts, sums = np.bincount(place, minlength=size), np.bincount(place, sample.values, size)
        self._means = np.where(counts > 0, sums / counts.clip(1), (ends[:-1] + ends[1:]) / 2)

    def _cdf(self, targets: Targets) -> Array:
        return in_order(np.array([kriging._estimate(targets) for kriging in self._krigings]))

    def _estimate(self, targets: Targets) -> Array:
        return self._means @ np.diff(self._cdf(targets), axis=0, prepend=0, append=1)

    def __repr__(self) -> str:
        near = "" if self.neighborhood is None else f", neighborhood={self.neighborhood}"
        return f"IndicatorKriging({self.model!r}, thresholds={list(self.thresholds)}{near})"


def in_order(cdf: Array) -> Array:
    """Mend the order relations along the first axis."""
    cdf = cdf.clip(0, 1)
    return (np.maximum.accumulate(cdf) + np.minimum.accumulate(cdf[::-1])[::-1]) / 2

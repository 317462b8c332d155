"""The errors of a cross-validation, and the scores drawn from them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..inputs.arrays import Array, Indices
from ..kriging.engine import normal_quantile


@dataclass(frozen=True, eq=False, repr=False)
class CrossValidation:
    """One entry per prediction, in the order of the data. Scores skip predictions that are NaN.

    Attributes
    ----------
    rows, folds : ndarray
        The row of the data, and the split in which it was tested.
    coords, observed, estimates : ndarray
    variances : ndarray
        Kriging variances; NaN for a method that has none.
    standardized_errors : ndarray
        Errors over their predicted standard deviation, measurement error included. For
        `TransformedKriging` they are taken on the transformed scale, where they should be Gaussian.
    """

    rows: Indices
    folds: Indices
    coords: Array
    observed: Array
    estimates: Array
    variances: Array
    standardized_errors: Array

    @property
    def errors(self) -> Array:
        """Observed minus predicted."""
        return self.observed - self.estimates

    @property
    def me(self) -> float:
        """Mean error: near 0 if there is no bias."""
        return _mean(self.errors)

    @property
    def mae(self) -> float:
        """Mean absolute error."""
        return _mean(np.abs(self.errors))

    @property
    def rmse(self) -> float:
        """Root mean square error, over all predictions."""
        return _mean(self.errors**2) ** 0.5

    @property
    def rmse_by_fold(self) -> Array:
        """The RMSE of each split."""
        return np.sqrt(pd.Series(self.errors**2).groupby(self.folds).mean().to_numpy())

    @property
    def standardized_sd(self) -> float:
        """Standard deviation (n - 1) of the standardised errors: above 1 is overconfident."""
        return float(pd.Series(self.standardized_errors).std())

    def coverage(self, level: float = 0.95) -> float:
        """The share of observations that fell in their Gaussian interval of this ``level``."""
        size = np.abs(self.standardized_errors)
        return _mean(np.where(np.isnan(size), np.nan, size <= normal_quantile(level)))

    @property
    def table(self) -> pd.DataFrame:
        """The predictions, indexed by the row of the data."""
        columns = {
            "fold": self.folds,
            "observed": self.observed,
            "estimate": self.estimates,
            "error": self.errors,
            "variance": self.variances,
            "standardized_error": self.standardized_errors,
        }
        return pd.DataFrame(columns, index=pd.Index(self.rows, name="row"))

    def __repr__(self) -> str:
        count = np.isfinite(self.estimates).sum()
        text = f"{count} predictions: ME {self.me:.4g}, MAE {self.mae:.4g}, RMSE {self.rmse:.4g}"
        if np.isnan(self.standardized_sd):
            return text
        spread, covered = self.standardized_sd, self.coverage()
        return f"{text}; standardised SD {spread:.3f}, 95% coverage {covered:.1%}"


def _mean(numbers: Array) -> float:
    known = numbers[~np.isnan(numbers)]
    return float(known.mean()) if len(known) else float("nan")

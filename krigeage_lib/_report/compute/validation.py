"""Kriging against two simpler methods, on stations that each had to predict."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from ..._data.points import PointData
from ..._maths.deterministic import InverseDistance, NearestNeighbor
from ..._maths.errors import KrigingWarning
from ..._maths.inputs.arrays import Array
from ..._maths.validation.calibration import FOLDS, Calibration, judge
from ..._maths.validation.checks import INDEPENDENT_SHARE
from ..._maths.validation.crossvalidation import cross_validate
from ..._maths.validation.result import CrossValidation
from ..._maths.validation.splits import KFold
from ..load.stations import FEWEST, distance_unit
from .fitting import Fit

#: A standardised error past this makes a station suspect.
SUSPECT = 3.0


class Exceedances(NamedTuple):
    """How many stations are above a threshold, how many the folds expected, and the spread."""

    observed: int
    expected: float
    sd: float

    @property
    def agrees(self) -> bool:
        """Whether chance explains the gap, or it is under a fifth."""
        return abs(self.observed - self.expected) <= max(2.6 * self.sd + 0.5, self.expected / 5)


@dataclass(frozen=True)
class Validation:
    """Results under the keys "kriging", "idw" and "nearest", all on the same stations.

    ``folds`` is empty if some fold could not be fitted; ``calibration`` then judges `cv`.
    """

    left_out: dict[str, CrossValidation]
    folds: dict[str, CrossValidation]
    idw: InverseDistance
    calibration: Calibration
    named: list[int]  # the rows that the fit itself found suspect

    @property
    def cv(self) -> CrossValidation:
        """Kriging's leave-one-out."""
        return self.left_out["kriging"]

    @property
    def worst(self) -> list[int]:
        """The rows judged, by decreasing standardised error."""
        size = np.abs(self.calibration.cv.standardized_errors)
        return np.argsort(-size, kind="stable")[: self.calibration.count].tolist()

    def beyond(self, limit: float) -> list[int]:
        """The first of `worst`, as far as a standardised error of ``limit``."""
        return self.worst[: int(np.sum(np.abs(self.calibration.cv.standardized_errors) > limit))]

    @property
    def suspects(self) -> list[int]:
        """Those beyond `SUSPECT`, and those that the fit named."""
        return [*dict.fromkeys(self.beyond(SUSPECT) + self.named)]

    @property
    def gross(self) -> list[int]:
        """The suspects that chance does not explain, even if all the errors are too large."""
        size = np.abs(self.calibration.cv.standardized_errors)
        usual = max(1, np.nanmedian(size) / ndtri(0.75))
        far = self.beyond(usual * self.calibration.table["high"]["largest"])
        return [*dict.fromkeys(far + self.named)]

    @property
    def clear_gap(self) -> bool:
        """Whether kriging's squared errors differ from IDW's by over two standard errors."""
        gaps = self.cv.errors**2 - self.left_out["idw"].errors ** 2
        independent = INDEPENDENT_SHARE * np.isfinite(gaps).sum()
        return bool(abs(np.nanmean(gaps)) > 2 * np.nanstd(gaps) / independent**0.5)

    def exceeding(self, threshold: float) -> Exceedances:
        """Test the probabilities of exceeding a threshold on the judged stations."""
        cv = self.calibration.cv
        p = cv._each(lambda forecast, _: forecast.probability_above(threshold))
        observed = int(np.sum((cv.observed > threshold) & ~np.isnan(p)))
        return Exceedances(observed, float(np.nansum(p)), float(np.nansum(p * (1 - p)) ** 0.5))

    @property
    def of_the_mean(self) -> CrossValidation:
        """The judged stations, each predicted by the plain mean of the other folds."""
        cv = self.calibration.cv
        sums, counts = np.bincount(cv.folds, cv.observed), np.bincount(cv.folds)
        means: Array = (sums.sum() - sums) / (counts.sum() - counts)
        return replace(cv, estimates=means[cv.folds] + 0 * cv.estimates)


def validate(points: PointData, fit: Fit, seed: int) -> Validation:
    """Leave one out with every setting held; then folds, in which all is chosen again."""
    idw = InverseDistance(power="auto", max_points="auto").fit(points.coords, points.values)
    methods = {"kriging": fit.method, "idw": idw._frozen(), "nearest": NearestNeighbor()}
    left_out = _score(methods, points, fit, None)
    if (count := int(np.isfinite(left_out["kriging"].estimates).sum())) < FEWEST:
        unit = distance_unit(points) or "the unit of x and y"
        raise ValueError(
            f"Only {count} of the {len(points)} stations have enough neighbours to be predicted. "
            f"Raise radius= (which is in {unit}) or max_points=, or leave them out."
        )
    methods |= {"kriging": fit.auto or fit.method, "idw": idw}
    named = fit.auto.suspects_.tolist() if fit.auto else []
    # A fold may be constant, or unable to settle the drift: the text then says so.
    with suppress(ValueError), warnings.catch_warnings():
        warnings.simplefilter("ignore", KrigingWarning)  # they concern fits that make no map
        folds = _score(methods, points, fit, KFold(k=FOLDS, seed=seed))
        return Validation(left_out, folds, idw, judge(folds["kriging"]), named)
    return Validation(left_out, {}, idw, judge(left_out["kriging"], fair=False), named)


def _score(
    methods: dict[str, Any], points: PointData, fit: Fit, splits: KFold | None
) -> dict[str, CrossValidation]:
    results = {}
    for name, method in methods.items():
        extra = fit.covariates if name == "kriging" else None
        results[name] = cross_validate(
            method, points.coords, points.values, covariates=extra, splits=splits, progress=False
        )
    blank = 0 * results["kriging"].estimates  # NaN where its neighbourhood was too small
    return {name: replace(cv, estimates=cv.estimates + blank) for name, cv in results.items()}

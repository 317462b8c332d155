"""Kriging against two simpler methods, on stations that each had to predict."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._data.points import PointData
from ..._maths.automatic.auto import AutoKriging
from ..._maths.deterministic import InverseDistance, NearestNeighbor
from ..._maths.drift import Drift
from ..._maths.inputs.sample import as_sample
from ..._maths.validation.crossvalidation import cross_validate
from ..._maths.validation.result import CrossValidation
from ..._maths.validation.splits import KFold
from ..load.stations import FEWEST, distance_unit
from ..options import MODEL_OPTIONS, Options
from .calibration import Calibration, calibrate, independent_share
from .fitting import Fit, transformed

FOLDS = 5
#: Below, a fold has too few stations to fit; above, reusing the model hardly flatters it.
REFITTED_SIZES = range(30, 601)
#: A standardised error past this makes a station suspect.
SUSPECT = 3.0


@dataclass(frozen=True)
class Validation:
    """Results under the keys "kriging", "idw" and "nearest", all on the same stations."""

    left_out: dict[str, CrossValidation]
    refitted: dict[str, CrossValidation]
    idw: InverseDistance
    calibration: Calibration

    @property
    def cv(self) -> CrossValidation:
        """Kriging's leave-one-out."""
        return self.left_out["kriging"]

    @property
    def worst(self) -> list[int]:
        """The rows predicted, by decreasing standardised error."""
        size = np.abs(self.cv.standardized_errors)
        return np.argsort(-size, kind="stable")[: self.calibration.count].tolist()

    @property
    def suspects(self) -> list[int]:
        """The first of `worst`, as far as `SUSPECT`."""
        return self.worst[: int(np.sum(np.abs(self.cv.standardized_errors) > SUSPECT))]

    @property
    def clear_gap(self) -> bool:
        """Whether kriging's squared errors differ from IDW's by over two standard errors."""
        gaps = self.cv.errors**2 - self.left_out["idw"].errors ** 2
        return bool(abs(np.nanmean(gaps)) > 2 * np.nanstd(gaps) / self.calibration.effective**0.5)


def validate(points: PointData, fit: Fit, options: Options) -> Validation:
    """Leave one out with every setting held; then folds in which they are fitted again."""
    idw = InverseDistance(power="auto", max_points="auto").fit(points.coords, points.values)
    methods = {"kriging": fit.method, "idw": idw._frozen(), "nearest": NearestNeighbor()}
    left_out = _score(methods, points, fit, None)
    errors = left_out["kriging"].standardized_errors
    if (count := int(np.isfinite(errors).sum())) < FEWEST:
        unit = distance_unit(points) or "the unit of x and y"
        raise ValueError(
            f"Only {count} of the {len(points)} stations have enough neighbours to be predicted. "
            f"Raise radius= (which is in {unit}) or max_points=, or leave them out."
        )
    refitted = {}
    if fit.auto is not None and len(points) in REFITTED_SIZES:
        again = AutoKriging(
            degree=options.degree,
            neighborhood=fit.kriging.neighborhood,
            families=MODEL_OPTIONS.get(type(fit.model.structures[-1]).__name__.lower()),
            anisotropy=fit.azimuth is not None,
        )
        methods |= {"kriging": transformed(again, options.power), "idw": idw}
        try:
            refitted = _score(methods, points, fit, KFold(k=FOLDS, seed=options.seed))
        except ValueError:  # a fold is constant, or cannot settle the drift: the text says so
            refitted = {}
    sample = as_sample(points.coords, fit.y, covariates=fit.covariates)
    drift = Drift.over(sample, options.degree)(sample.coords, sample.covariates)
    share = independent_share(fit.model, points.coords, drift)
    return Validation(left_out, refitted, idw, calibrate(errors, share))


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

"""The variograms, the model, and the kriging that uses it."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._data.points import PointData
from ..._maths.automatic.auto import AutoKriging
from ..._maths.automatic.neighbors import MOST_AT_ONCE, NEIGHBORS
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import OrdinaryKriging, TransformedKriging, UniversalKriging, boxcox
from ..._maths.models import VariogramModel
from ..._maths.neighborhood import Neighborhood
from ..._maths.variography.empirical import EmpiricalVariogram, empirical_variogram
from ..options import MODEL_OPTIONS, Options
from .scale import Scale

FEWEST_FOR_DIRECTIONS = 50


@dataclass(frozen=True)
class Fit:
    """The model of the transformed values ``y``; ``method`` predicts in the original units."""

    scale: Scale
    y: Array
    covariates: pd.DataFrame | None
    model: VariogramModel
    auto: AutoKriging | None
    kriging: Any
    method: Any
    variogram: EmpiricalVariogram
    directional: list[EmpiricalVariogram]
    max_lag: float | None  # if the default would not do
    azimuth: float | None  # of the model's anisotropy

    @property
    def transform(self) -> str:
        """The name of the scale that was kriged."""
        return self.scale.name

    @property
    def power(self) -> float | None:
        """Its Box-Cox power, or None for the values themselves."""
        return self.scale.power


def fit_model(points: PointData, options: Options, recorded: VariogramModel | None) -> Fit:
    """Choose the model. A ``recorded`` one replaces the same model fitted with other rounding."""
    coords, power = points.coords, options.power
    y = points.values if power is None else boxcox.forward(points.values, power)
    covariates = points.table[options.covariates] if options.covariates else None
    search = None
    if options.max_points or options.radius or len(points) > MOST_AT_ONCE:
        most = options.max_points or (NEIGHBORS if len(points) > MOST_AT_ONCE else None)
        search = Neighborhood(max_points=most, radius=options.radius)

    model, auto = options.given_model, None
    if model is None:
        auto = AutoKriging(
            degree=options.degree,
            neighborhood=search,
            families=MODEL_OPTIONS.get(options.model),
            anisotropy=options.anisotropy,
        ).fit(coords, y, covariates=covariates)
        model = auto.model_
        if recorded is not None and _agree(recorded, model, coords[:100]):
            model = recorded
    kriging: Any = OrdinaryKriging(model, neighborhood=search)
    if options.degree or options.covariates:
        kriging = UniversalKriging(model, degree=options.degree, neighborhood=search)
    method = transformed(kriging, power).fit(coords, points.values, covariates=covariates)

    azimuth = next((s.anisotropy.azimuth % 180 for s in model.structures if s.anisotropy), None)
    drift: dict[str, Any] = {"degree": options.degree, "covariates": covariates}
    directional = []
    for turn in (0, 45, 90, 135) if len(points) >= FEWEST_FOR_DIRECTIONS else ():
        with suppress(ValueError):  # sites along a line have no pair across it
            way = (round(azimuth or 0) + turn) % 180
            directional.append(empirical_variogram(coords, y, n_lags=8, azimuth=way, **drift))
    reach = None
    try:
        overall = empirical_variogram(coords, y, **drift)
    except ValueError:  # a few sites, all far apart
        reach = float(((coords.max(axis=0) - coords.min(axis=0)) ** 2).sum() ** 0.5)
        overall = empirical_variogram(coords, y, max_lag=reach, **drift)
    kriging = method if power is None else method.kriging_
    scale = Scale(options.transform)
    return Fit(
        scale, y, covariates, model, auto, kriging, method, overall, directional, reach, azimuth
    )


def transformed(kriging: Any, power: float | None) -> Any:
    """The kriging itself, or that of a Box-Cox transform."""
    return kriging if power is None else TransformedKriging(kriging, power=power)


def _agree(a: VariogramModel, b: VariogramModel, sites: Array) -> bool:
    """The same families, and semivariances within 1%."""
    if list(map(type, a.structures)) != list(map(type, b.structures)):
        return False
    return np.allclose(a.variogram_matrix(sites), b.variogram_matrix(sites), rtol=0.01, atol=0)

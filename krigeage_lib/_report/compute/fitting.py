"""The scale, the model and the neighbourhood, the kriging that uses them, and the variograms."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..._data.points import PointData
from ..._maths.automatic.auto import AutoKriging, kriging_for
from ..._maths.automatic.neighbors import MOST_AT_ONCE, NEIGHBORS, choose_neighborhood
from ..._maths.errors import KrigingWarning
from ..._maths.inputs.arrays import Array
from ..._maths.inputs.sample import as_sample
from ..._maths.kriging.boxcox import Transform
from ..._maths.models import VariogramModel
from ..._maths.neighborhood import Neighborhood
from ..._maths.variography.classes import as_max_lag
from ..._maths.variography.empirical import EmpiricalVariogram, empirical_variogram
from ..options import MODEL_OPTIONS, Options

FEWEST_FOR_DIRECTIONS, FEWEST_PAIRS = 50, 1000


@dataclass(frozen=True)
class Recipe:
    """What settles the map, besides the data and the drift. A manifest records it.

    ``exported`` is what model.json holds. A program that asked for no transform takes that for a
    model of the values themselves, so it is one even if the report chose another scale.
    """

    model: VariogramModel
    scale: Transform
    neighborhood: Neighborhood | None
    exported: VariogramModel


@dataclass(frozen=True)
class Fit:
    """``kriging`` works on the transformed values ``y``, and ``method`` in the original units."""

    recipe: Recipe
    auto: AutoKriging | None  # if it made the recipe
    y: Array
    covariates: pd.DataFrame | None
    method: Any
    variogram: EmpiricalVariogram
    directional: list[EmpiricalVariogram]
    max_lag: float | None  # if the default would not do

    @property
    def model(self) -> VariogramModel:
        """The model of ``y``."""
        return self.recipe.model

    @property
    def scale(self) -> Transform:
        """From the values to ``y``, and back."""
        return self.recipe.scale

    @property
    def transform(self) -> str:
        """The name of the scale."""
        return self.scale.name

    @property
    def power(self) -> float | None:
        """Its Box-Cox power, or None for the values themselves."""
        return self.scale.power

    @property
    def kriging(self) -> Any:
        """The kriging of ``y``."""
        return self.method.kriging_ if self.scale.nonnegative else self.method

    @property
    def azimuth(self) -> float | None:
        """That of the model's anisotropy."""
        return _azimuth(self.model)


def fit_model(points: PointData, options: Options, recorded: Recipe | None) -> Fit:
    """Make the choices. ``recorded`` ones always prevail, whatever this version would choose."""
    coords = points.coords
    covariates = points.table[options.covariates] if options.covariates else None
    auto = None
    if recorded is not None:
        recipe = replace(recorded, neighborhood=_affordable(recorded.neighborhood, len(points)))
        if options.given_model is None:
            with suppress(ValueError):  # the recorded model needs no fit
                auto = _automatic(points, options, covariates)
        auto = auto if auto is not None and _agree(recipe, auto, coords[:100]) else None
    elif (model := options.given_model) is not None:
        scale = Transform(options.power, bool(options.nonnegative))
        search = _affordable(options.neighborhood, len(points)) if options.neighborhood else None
        search = search or choose_neighborhood(model, as_sample(coords, points.values))
        recipe = Recipe(model, scale, search, model.with_power(scale.power))
    else:
        auto = plain = _automatic(points, options, covariates)
        if options.transform == "auto" and auto.transform_.power is not None:
            plain = _automatic(points, replace(options, transform="none"), covariates)
        recipe = Recipe(
            auto.model_.with_power(None), auto.transform_, auto.neighborhood_, plain.model_
        )

    external = covariates is not None
    method = kriging_for(recipe.model, recipe.scale, recipe.neighborhood, options.degree, external)
    method.fit(coords, points.values, covariates=covariates)
    y, drift = (
        recipe.scale.forward(points.values),
        {"degree": options.degree, "covariates": covariates},
    )
    return Fit(recipe, auto, y, covariates, method, *_variograms(coords, y, recipe.model, drift))


def is_signed(points: PointData, options: Options) -> bool:
    """Whether the variable is known to be one that can be negative, as in degrees Celsius."""
    if options.nonnegative is None and options.power is None:
        return points.units.casefold().replace(" ", "") in ("°c", "°f", "degc", "degf", "celsius")
    return options.nonnegative is False


def _automatic(points: PointData, options: Options, covariates: Any) -> AutoKriging:
    asked = options.neighborhood
    auto = AutoKriging(
        degree=options.degree,
        neighborhood=asked and _affordable(asked, len(points)),
        families=MODEL_OPTIONS.get(options.model),
        anisotropy=options.anisotropy,
        transform=options.transform,
        nonnegative=False if is_signed(points, options) else options.nonnegative,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", KrigingWarning)  # the report words its notes_
        return auto.fit(points.coords, points.values, covariates=covariates)


def _affordable(search: Neighborhood | None, n: int) -> Neighborhood | None:
    """Among thousands of stations, a neighbourhood needs a limit on their number."""
    if n <= MOST_AT_ONCE or (search and search.max_points):
        return search
    return Neighborhood(max_points=NEIGHBORS, radius=search.radius if search else None)


def _agree(recipe: Recipe, auto: AutoKriging, sites: Array) -> bool:
    """The same scale and families, and semivariances within 1%."""
    a, b = recipe.model, auto.model_
    if recipe.scale != auto.transform_ or [*map(type, a.structures)] != [*map(type, b.structures)]:
        return False
    return np.allclose(a.variogram_matrix(sites), b.variogram_matrix(sites), rtol=0.01, atol=0)


def _azimuth(model: VariogramModel) -> float | None:
    return next((s.anisotropy.azimuth % 180 for s in model.structures if s.anisotropy), None)


def _variograms(
    coords: Array, y: Array, model: VariogramModel, drift: dict[str, Any]
) -> tuple[EmpiricalVariogram, list[EmpiricalVariogram], float | None]:
    """In all directions; in four, from the model's long axis; and the ``max_lag`` if not usual."""
    max_lag, directional = _close_up(coords, model), []
    for turn in (0, 45, 90, 135) if len(y) >= FEWEST_FOR_DIRECTIONS else ():
        with suppress(ValueError):  # sites along a line have no pair across it
            way = (round(_azimuth(model) or 0) + turn) % 180
            directional.append(
                empirical_variogram(coords, y, n_lags=8, max_lag=max_lag, azimuth=way, **drift)
            )
    try:
        return empirical_variogram(coords, y, max_lag=max_lag, **drift), directional, max_lag
    except ValueError:  # a few sites, all far apart
        reach = float(np.linalg.norm(np.ptp(coords, axis=0)))
        return empirical_variogram(coords, y, max_lag=reach, **drift), directional, reach


def _close_up(coords: Array, model: VariogramModel) -> float | None:
    """Three ranges, if the usual classes would hide the range and shorter ones have the pairs."""
    lags = as_max_lag(coords, None) * np.geomspace(0.002, 1, 200)
    rise = model(lags, azimuth=_azimuth(model)) - model.nugget
    reach = lags[np.argmax(rise >= 0.95 * rise[-1])]
    if rise[-1] <= 0 or reach > lags[-1] / 6:
        return None
    max_lag, tree = float(f"{3 * reach:.2g}"), KDTree(coords)
    pairs = (tree.count_neighbors(tree, max_lag) - len(coords)) / 2
    return max_lag if pairs >= FEWEST_PAIRS else None

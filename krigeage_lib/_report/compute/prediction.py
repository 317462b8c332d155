"""Estimates and their uncertainty, on the grid and at the target points."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ..._data.geography.projection import unproject
from ..._data.points import PointData
from ..._maths.grid import Grid
from ..._maths.inputs.arrays import Array
from ..._maths.kriging.forecast import Forecast
from ..load.boundary import read_boundary
from ..load.covariates import Layer, find_layers, read_covariate
from ..load.inputs import Input, with_role
from ..load.stations import classes_of
from ..load.targets import read_targets
from ..options import Options
from .domain import Domain, as_lattice, choose_domain
from .fitting import Fit

BANDS = ("estimate", "standard_deviation", "lower_95", "upper_95")


@dataclass(frozen=True)
class Places:
    """Points to predict, with one column for each covariate."""

    coords: Array
    covariates: pd.DataFrame | None
    names: list[str] | None = None

    def take(self, rows: Any) -> "Places":
        """Some of them, without their names."""
        extra = None if self.covariates is None else self.covariates.iloc[rows]
        return Places(self.coords[rows], extra)


@dataclass(frozen=True)
class Plan:
    """What to predict. There is no grid if a covariate is known only at scattered targets."""

    domain: Domain
    layers: dict[str, Layer]
    grid: Grid | None
    cells: Places | None
    targets: Places | None
    unknown_classes: dict[str, list[str]]

    @property
    def own_grid(self) -> bool:
        """Whether the map is on the domain's grid, and not on the user's points."""
        return self.grid is self.domain.grid

    @property
    def cell_area(self) -> float:
        """The area for which a cell stands."""
        return (
            self.domain.cell_area if self.own_grid or not self.grid else math.prod(self.grid.step)
        )


def plan(points: PointData, inputs: list[Input], options: Options) -> Plan:
    """Find every covariate at every place, before any time is spent on a model."""
    boundaries = [read_boundary(path, points, options) for path in with_role(inputs, "boundary")]
    names, domain = options.covariates, choose_domain(points, options, *boundaries)
    layers = find_layers(points, names, inputs)
    listed = [read_targets(path, points, options) for path in with_role(inputs, "targets")]
    unknown: dict[str, list[str]] = {}

    def places(coords: Array, known: dict[str, Any], labels: list[str] | None = None) -> Places:
        values = pd.DataFrame()
        for name in names:
            if name not in known and name not in layers:
                raise ValueError(
                    f"The covariate {name!r} is known at the stations only, and the map needs it "
                    "everywhere. Give a raster of it with rasters=, or points that have this "
                    "column with targets=. (Only altitude in metres, in France, is built in.)"
                )
            values[name] = (
                known[name] if name in known else read_covariate(layers[name], coords, points, name)
            )
            if classes := classes_of(points, name):  # one that no station has gets no estimate
                unknown[name] = sorted(
                    {*unknown.get(name, ()), *values[name].dropna()} - {*classes}
                )
                values[name] = pd.Categorical(
                    values[name].where(values[name].isin(classes)), classes
                )
            if values[name].isna().all():
                raise ValueError(
                    f"The covariate {name!r} has no value at any point to predict. Check the area "
                    "and the CRS of its raster, or its column in the target points."
                    + f" The stations' classes are {', '.join(classes[:9])}."
                    * bool(classes)
                )
        return Places(coords, values if names else None, labels)

    targets = places(listed[0].coords, listed[0].covariates, listed[0].names) if listed else None
    if targets is None or set(names) <= set(layers):
        return Plan(domain, layers, domain.grid, places(domain.grid.points, {}), targets, unknown)
    if (grid := as_lattice(targets.coords)) is None:
        return Plan(domain, layers, None, None, targets, unknown)
    if domain.given:
        inside = domain.holds(Grid(grid.x, grid.y).points).reshape(grid.shape) & grid.mask
        if not inside.any():
            raise ValueError(
                "No target point is inside the boundary. Check targets= and boundary=."
            )
        grid = Grid(grid.x, grid.y, mask=inside)
    rows = KDTree(targets.coords).query(grid.points)[1]
    return Plan(
        domain, layers, grid, Places(grid.points, targets.take(rows).covariates), targets, unknown
    )


def predict(places: Places, points: PointData, fit: Fit, options: Options) -> pd.DataFrame:
    """One row for each place; its results are NaN if it lacks a covariate or neighbours."""
    covariates = pd.DataFrame(places.covariates).reset_index(drop=True)
    known = np.setdiff1d(
        np.arange(len(places.coords)), np.flatnonzero(covariates.isna().any(axis=1))
    )
    bands = _bands(places.take(known), fit, options.threshold) if len(known) else {"estimate": []}
    if np.isnan(bands["estimate"]).all():
        raise ValueError(
            "No point to predict has both its covariates and enough stations around it. "
            "Check targets= and rasters=, or raise radius=."
        )
    names = {} if places.names is None else {"name": places.names}
    table = pd.DataFrame(names | position_columns(places.coords, points.crs))
    table = table.join([covariates.add_prefix("covariate_"), pd.DataFrame(bands, index=known)])
    return table.assign(station_distance=KDTree(points.coords).query(places.coords)[0])


def _bands(places: Places, fit: Fit, threshold: float | None) -> dict[str, Any]:
    """The `BANDS`, and the probability of exceeding a threshold."""
    where, extra = places.coords, places.covariates
    y, variance = fit.kriging.predict(where, return_variance=True, covariates=extra)
    z, forecast = fit.scale.backward(y), Forecast(y, np.sqrt(variance), fit.scale)
    if fit.power is not None:
        z, variance = fit.method.predict(where, return_variance=True, covariates=extra)
    bands = dict(zip(BANDS, (z, np.sqrt(variance), *forecast.interval(0.95))))
    if threshold is not None:
        bands["probability_above"] = forecast.probability_above(threshold)
    return bands


def out_of_range(table: pd.DataFrame, points: PointData, covariate: str) -> NDArray[np.bool_]:
    """True where it lies outside the stations' range by more than half of that range."""
    if classes_of(points, covariate):
        return np.zeros(len(table), bool)
    seen = points.table[covariate].to_numpy(dtype=float)
    from_middle = table[f"covariate_{covariate}"].to_numpy() - (seen.min() + seen.max()) / 2
    return np.abs(from_middle) > np.ptp(seen)


def out_of_reach(table: pd.DataFrame, domain: Domain) -> NDArray[np.bool_]:
    """True for each place that is far from every station, and not between them."""
    places = table[["x_km", "y_km"] if "x_km" in table else ["x", "y"]].to_numpy()
    far = table["station_distance"].to_numpy() > domain.reach
    return far & ~shapely.contains_xy(domain.sampled, *places.T)


def position_columns(coords: Array, crs: Any) -> dict[str, Array]:
    """x and y; with a CRS, kilometres and degrees."""
    if crs is None:
        return dict(zip(("x", "y"), coords.T))
    both = np.column_stack([coords.round(6), unproject(coords, crs).round(7)])
    return dict(zip(("x_km", "y_km", "longitude", "latitude"), both.T))

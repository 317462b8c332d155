"""Estimates and their uncertainty, on the grid and at the target points."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ..._data.geography.projection import unproject
from ..._data.points import PointData
from ..._maths.grid import Grid
from ..._maths.inputs.arrays import Array
from ..._maths.kriging.engine import normal_quantile
from ..load.covariates import Layer, find_layers, read_layer
from ..load.inputs import Input, with_role
from ..load.targets import read_targets
from ..options import Options
from .domain import Domain, as_lattice, choose_domain
from .fitting import Fit

BANDS = ("estimate", "standard_deviation", "lower_95", "upper_95")


@dataclass(frozen=True)
class Places:
    """Points to predict, with one column for each covariate."""

    coords: Array
    covariates: Array
    names: list[str] | None = None


@dataclass(frozen=True)
class Plan:
    """What to predict. There is no grid if a covariate is known only at scattered targets."""

    domain: Domain
    layers: dict[str, Layer]
    grid: Grid | None
    cells: Places | None
    targets: Places | None

    @property
    def own_grid(self) -> bool:
        """Whether the map is on the domain's grid, and not on the user's points."""
        return self.grid is self.domain.grid


def plan(points: PointData, inputs: list[Input], options: Options) -> Plan:
    """Find every covariate at every place, before any time is spent on a model."""
    names, domain = options.covariates, choose_domain(points, options)
    layers = find_layers(points, names, inputs)
    listed = [read_targets(path, points, options) for path in with_role(inputs, "targets")]

    def places(coords: Array, known: dict[str, Array], labels: list[str] | None = None) -> Places:
        values = np.empty((len(coords), len(names)))
        for j, name in enumerate(names):
            if name not in known and name not in layers:
                raise ValueError(
                    f"The covariate {name!r} is known at the stations only, and the map needs it "
                    "everywhere. Give a raster of it with rasters=, or points that have this "
                    "column with targets=. (Only altitude in metres, in France, is built in.)"
                )
            values[:, j] = (
                known[name] if name in known else read_layer(layers[name], coords, points.crs)
            )
            if np.isnan(values[:, j]).all():
                raise ValueError(
                    f"The covariate {name!r} has no value at any point to predict. Check the area "
                    "and the CRS of its raster, or its column in the target points."
                )
        return Places(coords, values, labels)

    targets = places(listed[0].coords, listed[0].covariates, listed[0].names) if listed else None
    if targets is None or set(names) <= set(layers):
        return Plan(domain, layers, domain.grid, places(domain.grid.points, {}), targets)
    if (grid := as_lattice(targets.coords)) is None:
        return Plan(domain, layers, None, None, targets)
    rows = KDTree(targets.coords).query(grid.points)[1]
    return Plan(domain, layers, grid, Places(grid.points, targets.covariates[rows]), targets)


def predict(places: Places, points: PointData, fit: Fit, options: Options) -> pd.DataFrame:
    """One row for each place; its `BANDS` are NaN if it lacks a covariate or neighbours."""
    known = ~np.isnan(places.covariates).any(axis=1)
    bands = np.full((len(places.coords), len(BANDS)), np.nan)
    if known.any():
        where, extra = (
            places.coords[known],
            places.covariates[known] if options.covariates else None,
        )
        z, variance = fit.method.predict(where, return_variance=True, covariates=extra)
        half = normal_quantile(0.95) * np.sqrt(variance)
        ends = (z - half, z + half)
        if options.power is not None:
            ends = fit.method.predict_interval(where, covariates=extra)
        bands[known] = np.column_stack([z, np.sqrt(variance), *ends])
    if np.isnan(bands[:, 0]).all():
        raise ValueError(
            "No point to predict has both its covariates and enough stations around it. "
            "Check targets= and rasters=, or raise radius=."
        )
    table: dict[str, Any] = {} if places.names is None else {"name": places.names}
    table |= position_columns(places.coords, points.crs)
    table |= {f"covariate_{n}": v for n, v in zip(options.covariates, places.covariates.T)}
    table |= dict(zip(BANDS, bands.T))
    return pd.DataFrame(table | {"station_distance": KDTree(points.coords).query(places.coords)[0]})


def out_of_range(table: pd.DataFrame, points: PointData, covariate: str) -> NDArray[np.bool_]:
    """True where it lies outside the stations' range by more than half of that range."""
    seen = points.table[covariate].to_numpy(dtype=float)
    from_middle = table[f"covariate_{covariate}"].to_numpy() - (seen.min() + seen.max()) / 2
    return np.abs(from_middle) > np.ptp(seen)


def position_columns(coords: Array, crs: Any) -> dict[str, Array]:
    """x and y; with a CRS, kilometres and degrees."""
    if crs is None:
        return dict(zip(("x", "y"), coords.T))
    both = np.column_stack([coords.round(6), unproject(coords, crs).round(7)])
    return dict(zip(("x_km", "y_km", "longitude", "latitude"), both.T))

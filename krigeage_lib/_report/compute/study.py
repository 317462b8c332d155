"""The whole computation, with no word of prose and no picture."""

import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ..._data.notes import Note
from ..._data.points import PointData
from ..._maths.errors import KrigingWarning
from ..._maths.models import VariogramModel
from ..load.covariates import read_layer
from ..load.inputs import Input
from ..load.site_names import site_names
from ..load.stations import read_stations
from ..options import Options
from .fitting import Fit, fit_model
from .prediction import Plan, out_of_range, plan, predict
from .region import Region, summarize_region
from .validation import Validation, validate

#: Warnings that the report words itself (no structure, gaps), or that only concern IDW's tuning.
_REWORDED = re.compile("pure nugget|could not be predicted|neighbourhood is empty|^The best ")
FEW = 30


@dataclass(frozen=True)
class Study:
    """Everything that the report shows. ``cautions`` are the notes that a reader must not miss."""

    options: Options
    points: PointData
    names: list[str]
    fit: Fit
    validation: Validation
    plan: Plan
    cells: pd.DataFrame | None
    targets: pd.DataFrame | None
    region: Region | None
    cautions: list[Note] = field(default_factory=list)

    @property
    def mapped(self) -> pd.DataFrame:
        """The predictions that the maps show. Extrapolated targets would ruin their scales."""
        table = next(table for table in (self.cells, self.targets) if table is not None)
        if self.cells is None:
            sound = table[~table["extrapolated"] & table["estimate"].notna()]
            return sound if len(sound) else table
        return table


def run_study(
    inputs: list[Input],
    options: Options,
    recorded: VariogramModel | None,
    step: Callable[[str], None],
) -> Study:
    """Read, fit, validate and predict, calling ``step`` before each."""
    step("Reading the data")
    points = read_stations(inputs, options)
    where = plan(points, inputs, options)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", KrigingWarning)
        step(f"Fitting the model to {len(points):,} stations")
        fit = fit_model(points, options, recorded)
        step("Cross-validating")
        validation = validate(points, fit, options)
        step("Kriging the map")
        cells, targets = (
            None if p is None else predict(p, points, fit, options)
            for p in (where.cells, where.targets)
        )
        region = summarize_region(where, cells, points.coords, fit, options)
    if targets is not None:
        doubts = [out_of_range(targets, points, name) for name in options.covariates]
        doubts.append(_far(targets, where))
        targets["extrapolated"] = np.any(doubts, axis=0)
    names = site_names(points.table, [points.name, *options.covariates])
    study = Study(options, points, names, fit, validation, where, cells, targets, region)
    study.cautions.extend(_cautions(study))
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        if "ill-conditioned" in text:
            raise ValueError(f"{text} See model=.")
        if "blow up" in text:
            study.cautions.append(Note("", "blow_up", count=int(text.split()[0])))
        elif not _REWORDED.search(text):
            study.cautions.append(Note(text))
    return study


def _far(table: pd.DataFrame, where: Plan) -> Any:
    """True for each place that is out of the stations' reach, and not between them."""
    far = table["station_distance"].to_numpy() > where.domain.reach
    places = table[["x_km", "y_km"] if "x_km" in table else ["x", "y"]].to_numpy()
    return far & ~shapely.contains_xy(where.domain.sampled, *places.T)


def _cautions(study: Study) -> Iterator[Note]:
    """Notes made here have only a kind and facts: their sentences are in words.toml."""
    points, options, auto = study.points, study.options, study.fit.auto
    yield from (note for note in points.notes if note.warns and note.kind != "dropped")
    if len(points) < FEW:
        yield Note("", "few", count=len(points))
    for note in auto.notes_ if auto else ():
        if note.kind in ("pure_nugget", "unconverged", "ill_conditioned", "skewed"):
            yield Note(note, note.kind, **note.facts)
    for name, layer in study.plan.layers.items() if study.plan.own_grid else ():
        measured = points.table[name].to_numpy(dtype=float)
        gaps = np.abs(read_layer(layer, points.coords, points.crs) - measured)
        if np.isfinite(gaps).any() and (gap := np.nanmean(gaps)) > measured.std() / 2:
            yield Note("", "layer_differs", column=name, gap=float(gap))
    if count := len(points) - study.validation.calibration.count:
        yield Note("", "not_validated", count=count)
    for kind, table in ("blank_cells", study.cells), ("blank_targets", study.targets):
        if table is not None and (count := int(table["estimate"].isna().sum())):
            yield Note("", kind, count=count, total=len(table))
    for kind, table in ("unlike_cells", study.cells), ("unlike_targets", study.targets):
        for name in options.covariates:
            if table is not None and (count := int(out_of_range(table, points, name).sum())):
                low, high = (float(f(points.table[name])) for f in (np.min, np.max))
                yield Note("", kind, count=count, total=len(table), column=name, low=low, high=high)
    if study.targets is not None and (count := int(_far(study.targets, study.plan).sum())):
        yield Note("", "far_targets", count=count, total=len(study.targets))
    domain, cells = study.plan.domain, study.cells
    if domain.given and cells is not None and (far := _far(cells, study.plan).mean()) > 0.1:
        yield Note("", "far_cells", percent=round(100 * far))
    if cells is None and (domain.given or options.threshold is not None):
        yield Note("", "no_region")
    if options.threshold is not None:
        low, high = float(points.values.min()), float(points.values.max())
        if not low <= options.threshold <= high:
            yield Note("", "threshold_outside", low=low, high=high)
    negative = int((study.mapped["estimate"] < 0).sum())
    if negative and points.values.min() == 0 and options.power is None:
        yield Note("", "negative", count=negative)

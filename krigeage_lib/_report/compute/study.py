"""The whole computation, with no word of prose and no picture."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..._data.notes import Note
from ..._data.points import PointData
from ..._maths.errors import KrigingWarning
from ..load.inputs import Input
from ..load.site_names import site_names
from ..load.stations import read_stations
from ..options import Options
from .cautions import cautions
from .fitting import Fit, Recipe, fit_model
from .prediction import Plan, out_of_range, out_of_reach, plan, predict
from .region import Region, summarize_region
from .validation import Validation, validate

#: Warnings that the report words itself (gaps, far places), or that only concern IDW's tuning.
_REWORDED = re.compile(
    "could not be predicted|neighbourhood is empty|far from all|far outside|no-data|^The best "
)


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
    recorded: Recipe | None,
    step: Callable[[str], None],
) -> Study:
    """Read, fit, validate and predict, calling ``step`` before each."""
    step("Reading the data")
    points = read_stations(inputs, options, again=recorded is not None)
    where = plan(points, inputs, options)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", KrigingWarning)
        step(f"Fitting the model to {len(points):,} stations")
        fit = fit_model(points, options, recorded)
        step("Cross-validating, with the model chosen again in each of five folds")
        validation = validate(points, fit, options.seed)
        step("Kriging the map")
        cells, targets = (
            None if p is None else predict(p, points, fit, options)
            for p in (where.cells, where.targets)
        )
        region = summarize_region(where, cells, points.coords, fit, options)
    if targets is not None:
        doubts = [out_of_range(targets, points, name) for name in options.covariates]
        doubts.append(out_of_reach(targets, where.domain))
        targets["extrapolated"] = np.any(doubts, axis=0)
    names = site_names(points.table, [points.name, *options.covariates])
    study = Study(options, points, names, fit, validation, where, cells, targets, region)
    study.cautions.extend(cautions(study))
    collapsed = False
    for text in dict.fromkeys(str(warning.message) for warning in caught):
        if "ill-conditioned" in text:
            raise ValueError(f"{text} See model=.")
        if "blow up" in text:
            study.cautions.append(Note("", "blow_up", count=int(text.split()[0])))
        elif "fall to 0" in text:
            collapsed = True
        elif not _REWORDED.search(text):
            study.cautions.append(Note(text))
    if collapsed:
        study.cautions.append(Note("", "collapse"))
    return study

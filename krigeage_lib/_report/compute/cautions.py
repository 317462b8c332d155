"""What a reader must not miss. A note made here has no text: its sentences are in words.toml."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..._data.notes import Note
from ..load.covariates import read_covariate
from ..load.stations import classes_of
from .fitting import is_signed
from .omissions import omissions
from .prediction import out_of_range, out_of_reach

if TYPE_CHECKING:
    from .study import Study

FEW = 30
MOST_CITED = 5
#: Kriging does no better than the mean if its RMSE is above this share of the mean's.
NO_GAIN = 0.97
#: The notes of the fit that are cautions. The others belong in the section on the model.
FIT_CAUTIONS = ("pure_nugget", "unconverged", "ill_conditioned", "skewed")


def cautions(study: "Study") -> list[Note]:
    """All of them, starting with those that question the whole map."""
    return [note for find in (_of_the_method, _of_the_data, _of_the_map) for note in find(study)]


def _of_the_method(study: "Study") -> Iterator[Note]:
    validation, auto = study.validation, study.fit.auto
    cv, plain = validation.calibration.cv, validation.of_the_mean
    if cv.rmse > NO_GAIN * plain.rmse:
        order = pd.Series(cv.observed).rank().corr(pd.Series(cv.estimates).rank())
        ranked = order > max(0.25, 2.5 / len(cv.rows) ** 0.5)  # more than chance would give
        kind = "no_gain_at_extremes" if ranked else "no_gain"
        yield Note("", kind, rmse=cv.rmse, plain=plain.rmse, correlation=order)
    yield from omissions(study.points, study.fit, study.options)
    if far := validation.gross:
        stations = [(study.names[row], float(study.points.values[row])) for row in far[:MOST_CITED]]
        kind = "gross_errors" if len(far) <= MOST_CITED else "many_gross_errors"
        yield Note("", kind, count=len(far), stations=stations)
    for note in auto.notes_ if auto else ():
        if note.kind in FIT_CAUTIONS:
            yield Note(note, note.kind, **note.facts)
        if note.kind == "many_zeros":
            percents = {name: round(100 * share) for name, share in note.facts.items()}
            yield Note(note, note.kind, **percents)


def _of_the_data(study: "Study") -> Iterator[Note]:
    points, threshold = study.points, study.options.threshold
    yield from (note for note in points.notes if note.warns and note.kind != "dropped")
    if len(points) < FEW:
        yield Note("", "few", count=len(points))
    for name, layer in study.plan.layers.items() if study.plan.own_grid else ():
        mapped, measured = read_covariate(layer, points.coords, points, name), points.table[name]
        if classes_of(points, name):
            if (share := np.mean([a not in (b, None) for a, b in zip(mapped, measured)])) > 0.25:
                yield Note("", "classes_differ", column=name, percent=round(100 * share))
            continue
        gaps = np.abs(mapped - measured.to_numpy(dtype=float))
        if np.isfinite(gaps).any() and (gap := np.nanmean(gaps)) > measured.std() / 2:
            yield Note("", "layer_differs", column=name, gap=float(gap))
    if count := int(np.isnan(study.validation.cv.estimates).sum()):
        yield Note("", "not_validated", count=count)
    low, high = float(points.values.min()), float(points.values.max())
    if threshold is not None and not low <= threshold <= high:
        yield Note("", "threshold_outside", low=low, high=high)
    elif threshold is not None and not (found := study.validation.exceeding(threshold)).agrees:
        facts = {"observed": found.observed, "expected": round(found.expected)}
        yield Note("", "threshold_missed", total=study.validation.calibration.count, **facts)


def _of_the_map(study: "Study") -> Iterator[Note]:
    points, domain, cells, targets = study.points, study.plan.domain, study.cells, study.targets
    for what, table in ("cells", cells), ("targets", targets):
        if table is None:
            continue
        if count := int(table["estimate"].isna().sum()):
            yield Note("", f"blank_{what}", count=count, total=len(table))
        for name in study.options.covariates:
            if count := int(out_of_range(table, points, name).sum()):
                low, high = (float(f(points.table[name])) for f in (np.min, np.max))
                facts = {"count": count, "total": len(table), "low": low, "high": high}
                yield Note("", f"unlike_{what}", column=name, **facts)
    for name, classes in study.plan.unknown_classes.items():
        if classes:
            yield Note("", "unknown_classes", column=name, classes=classes[:9], count=len(classes))
    if targets is not None and (count := int(out_of_reach(targets, domain).sum())):
        yield Note("", "far_targets", count=count, total=len(targets))
    if cells is None and (domain.given or study.options.threshold is not None):
        yield Note("", "no_region")
    if cells is not None and domain.given and (far := out_of_reach(cells, domain).mean()) > 0.1:
        yield Note("", "far_cells", percent=round(100 * far))
    if points.values.min() >= 0 and not is_signed(points, study.options):
        if count := int((study.mapped["estimate"] < 0).sum()):
            yield Note("", "negative", count=count)
        elif study.options.transform == "auto" and (study.mapped["lower_95"] < 0).any():
            yield Note("", "negative_bounds")

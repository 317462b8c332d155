"""The report's tables: numbers in full for CSV, and a way to round each column for print."""

import math
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._maths.automatic.neighbors import MOST_AT_ONCE
from ..compute.study import Study
from ..compute.validation import FOLDS
from .naming import Naming
from .words import one_line

MOST_PRINTED = 20
Column = tuple[str, Callable[[Any], str] | None]  # a heading and a format; None for text


@dataclass(frozen=True)
class Table:
    """A table, under the name that its files take."""

    name: str
    caption: str
    columns: list[Column]
    rows: list[list[Any]]

    @property
    def frame(self) -> pd.DataFrame:
        """The unrounded cells."""
        return pd.DataFrame(self.rows, columns=[heading for heading, _ in self.columns])

    @property
    def printed(self) -> list[list[str]]:
        """The cells as text."""
        shows = [show or one_line for _, show in self.columns]
        return [["–" if pd.isna(c) else f(c) for c, f in zip(row, shows)] for row in self.rows]


def make_tables(study: Study, naming: Naming) -> dict[str, Table]:
    """All the tables that apply to this study."""
    makers = (_data, _model, _validation, _targets, _region)
    return {table.name: table for make in makers for table in make(study, naming)}


def _table(say: Any, name: str, columns: list[Column], rows: Any, **facts: Any) -> Table:
    return Table(name, say(f"table_{name}", **facts), columns, [list(row) for row in rows])


def _data(study: Study, naming: Naming) -> Iterator[Table]:
    say, points = naming.words, study.points
    if len(points.dropped):
        counts = points.dropped["reason"].value_counts(sort=False)
        rows = sorted((say.term(str(reason)), count) for reason, count in counts.items())
        yield _table(say, "dropped", [(say("reason"), None), (say("rows"), say.exact)], rows)
    z = points.values
    row = [len(z), *np.quantile(z, [0, 0.25, 0.5, 0.75, 1]), z.mean(), z.std(ddof=1)]
    keys = ("minimum", "q1", "median", "q3", "maximum", "mean", "sd")
    columns: list[Column] = [("n", say.exact), *((say(key), naming.value) for key in keys)]
    yield _table(say, "summary", columns, [row], variable=naming.variable)


def _model(study: Study, naming: Naming) -> Iterator[Table]:
    say, fit = naming.words, study.fit
    ev, tenths = fit.variogram, partial(say.fixed, decimals=1)
    columns: list[Column] = [
        (naming.with_units(say("mean_distance"), naming.distance_unit), say.number),
        (naming.with_units(say("semivariance"), naming.squared), say.number),
        (say("pairs"), say.exact),
    ]
    yield _table(say, "variogram", columns, zip(ev.distances, ev.semivariance, ev.counts))
    if fit.auto is not None:
        lowest = fit.auto.candidates_["aic"].iloc[0]
        rows: list[Any] = [
            (say.term(c.family), say("no" if c.anisotropy == "none" else "yes"))
            + (c.n_parameters, c.log_likelihood, c.aic - lowest, c.weight, say.term(c.why))
            for c in (row for _, row in fit.auto.candidates_.iterrows())
        ]
        columns = [(say("model"), None), (say("anisotropy"), None), ("k", say.exact)]
        columns += [
            ("log L", tenths),
            ("ΔAIC", tenths),
            (say("weight"), partial(say.fixed, decimals=2)),
            (say("assessment"), None),
        ]
        yield _table(say, "candidates", columns, rows)

    rows = []
    parts = fit.model.structures
    shared = len(parts) > 2 and len({part.anisotropy for part in parts[1:]}) == 1
    for part in parts:
        family = say.term(type(part).__name__)
        sizes = {"nugget": part.nugget} if type(part).__name__ == "Nugget" else {}
        for key in ("partial_sill", "scale", "practical_range", "nu", "slope", "exponent"):
            sizes |= (
                {key: getattr(part, key)} if hasattr(part, key) and "nugget" not in sizes else {}
            )
        for key in ("azimuth", "ratio") if part is parts[-1] or not shared else ():
            sizes |= {key: getattr(part.anisotropy, key)} if hasattr(part.anisotropy, key) else {}
        units = dict.fromkeys(("nugget", "partial_sill"), naming.squared) | {"azimuth": "°"}
        units |= dict.fromkeys(("scale", "practical_range"), naming.distance_unit)
        for key, value in sizes.items():
            owner = say("anisotropy") if shared and key in ("azimuth", "ratio") else family
            rows.append((owner, naming.with_units(say(key), units.get(key, "")), value))
    columns = [(say("structure"), None), (say("parameter"), None), (say("value"), say.number)]
    yield _table(say, "model", columns, rows)
    if hasattr(type(fit.kriging), "drift_") and len(study.points) <= MOST_AT_ONCE:
        labels = {"1": say("constant")} | naming.covariates
        terms = [(labels.get(t, t), *r) for t, r in fit.kriging.drift_.iterrows()]
        columns = [(say("term"), None), (say("coefficient"), partial(say.number, digits=4))]
        yield _table(say, "drift", [*columns, (say("standard_error"), say.number)], terms)


def _validation(study: Study, naming: Naming) -> Iterator[Table]:
    say, validation = naming.words, study.validation
    cv, folds = validation.calibration.cv, validation.folds
    headings = [say("me"), say("mae"), "RMSE", *[say("rmse_folds", folds=FOLDS)] * bool(folds)]
    rows: list[Any] = [
        [say(name), each.me, each.mae, each.rmse, *([folds[name].rmse] if folds else [])]
        for name, each in validation.left_out.items()
    ]
    columns: list[Column] = [(say("method"), None), *((text, naming.value) for text in headings)]
    yield _table(say, "comparison", columns, rows, variable=naming.variable)

    rows = [
        (say(f"check_{key}"), *c.iloc[:4], say("yes" if c["passes"] else "no"))
        for key, c in validation.calibration.table.iterrows()
    ]
    columns = [(say(k), partial(say.fixed, decimals=3)) for k in ("found", "ideal", "low", "high")]
    yield _table(say, "calibration", [(say("check"), None), *columns, (say("passes"), None)], rows)

    z, suspects = cv.standardized_errors, validation.suspects
    shown = min(max(len(suspects), 5), MOST_PRINTED)
    rows = [
        (study.names[i], *cv.coords[i], cv.observed[i], cv.estimates[i], z[i])
        + (say("yes" if i in suspects else "no"),)
        for i in [*dict.fromkeys(suspects + validation.worst[:5])][:shown]
    ]
    columns = [(say("station"), None), *_position(study, naming)]
    columns += [(say(key), naming.value) for key in ("observed", "predicted")]
    columns += [(say("z"), partial(say.fixed, decimals=1)), (say("suspect"), None)]
    yield _table(say, "suspects", columns, rows, count=shown, variable=naming.variable)


def _targets(study: Study, naming: Naming) -> Iterator[Table]:
    say, table = naming.words, study.targets
    if table is not None and len(table) <= MOST_PRINTED:
        keys = ["estimate", "standard_deviation", "lower_95", "upper_95"]
        columns = [(say("point"), None), *_position(study, naming)]
        columns += [(say(key), naming.value) for key in keys]
        shown = table[[*table.columns[:3], *keys]]
        if "probability_above" in table:
            columns.append((say("probability"), partial(say.fixed, decimals=2)))
            shown = shown.assign(probability=table["probability_above"])
        if table["extrapolated"].any():
            columns.append((say("extrapolated"), None))
            shown = shown.assign(flag=np.where(table["extrapolated"], say("yes"), say("no")))
        rows = shown.itertuples(index=False)
        yield _table(say, "targets", columns, rows, variable=naming.variable)


def _region(study: Study, naming: Naming) -> Iterator[Table]:
    say, region = naming.words, study.region
    if region is None:
        return
    unit, factor = naming.area_unit
    rows: list[Any] = [(naming.with_units(say("area"), unit), factor * region.area, *[None] * 3)]
    if region.mean:
        rows.append((naming.with_units(say("area_mean")), *astuple(region.mean)))
    if region.above:
        level, above = say.exact(study.options.threshold or 0), np.array(astuple(region.above))
        rows.append((naming.with_units(say("area_above", level=level), unit), *factor * above))
        rows.append((say("share_above", level=level), *100 * above / region.mapped))
    keys = ("estimate", "standard_deviation", "lower_95", "upper_95")
    columns: list[Column] = [(say("quantity"), None), *((say(key), say.number) for key in keys)]
    yield _table(say, "region", columns, rows)


def _position(study: Study, naming: Naming) -> list[Column]:
    decimals = max(0, 3 - math.floor(math.log10(np.ptp(study.points.coords, axis=0).max())))
    show = partial(naming.words.fixed, decimals=decimals)
    return [(naming.with_units(axis, naming.distance_unit), show) for axis in "xy"]

"""Join the prepared sources, check them as a whole, and place them on a plane."""

from dataclasses import replace
from typing import Any

import pandas as pd
from pyproj import CRS

from .. import limits
from ..clean import checks
from ..clean.complete import Prepared
from ..geography.crs import in_kilometers, in_meters
from ..geography.projection import unproject
from ..notes import Note
from ..points import PointData, dropped_notes, dropped_rows
from ..request import Request
from ..spelling import columns
from ..spelling.dates import DatePicker, show
from .units import convert


def merge(parts: list[Prepared], labels: list[str], request: Request) -> pd.DataFrame:
    """Move every row and note into the first part, and return the rows that were dropped."""
    main = parts[0]
    notes = [note for part in parts for note in part.sheet.notes]
    if request.date is not None:
        picker = DatePicker(request.date, request.dayfirst)
        instant = picker.the_instant(date for part in parts for date in part.dates)
        date = show(instant).removesuffix(" 00:00" if picker.whole_day else "")
        notes.append(Note(f"The rows dated {date} were taken.", "date", date=date))
        for part, file in zip(parts, labels):
            if instant not in part.dates:
                text = f"{file} has no row dated {date}."
                notes.append(Note(text, "date_absent", file=file, date=date))
    main.sheet.notes = list(dict.fromkeys(notes))
    dropped = [dropped_rows(*zip(*sorted(part.sheet.dropped))) for part in parts]
    if len(parts) == 1:
        return dropped[0]

    tables = []
    for part, file in zip(parts, labels):
        if _meaning(part) != _meaning(main):
            raise ValueError(
                f"{file} and {labels[0]} differ in their units, coordinates or dates. "
                "Read them one at a time."
            )
        same = {a: part.sheet.table[b] for a, b in zip(_roles(main), _roles(part))}
        table = part.sheet.table.copy().assign(**same)
        tables.append(table.set_axis([f"{line} of {file}" for line in table.index]))
    limits.require_rows(sum(map(len, tables)), 0)
    filled = [table.dropna(axis=1, how="all") for table in tables if len(table)] or tables[:1]
    every = list(dict.fromkeys(name for table in tables for name in table.columns))
    main.sheet.table = pd.concat(filled).reindex(columns=every)
    named = [rows.assign(file=file) for rows, file in zip(dropped, labels)]
    return pd.concat([rows for rows in named if len(rows)] or named[:1], ignore_index=True)


def _roles(part: Prepared) -> list[str]:
    return [*part.axes.names, part.value, *part.covariates, *filter(None, [part.date_column])]


def _meaning(part: Prepared) -> tuple[Any, ...]:
    measured = [part.value, *part.covariates, *([] if part.axes.lonlat else part.axes.names)]
    units = [part.sheet.units_of(name) for name in measured]
    return units, part.axes.lonlat, part.sheet.crs, len(_roles(part))


def finish(
    part: Prepared,
    dropped: pd.DataFrame,
    request: Request,
    *,
    crs: CRS | None,
    duplicates: str,
    degrees: bool,
    units: str | None,
    celsius: bool,
) -> PointData:
    """Flag what looks wrong, then build the result."""
    table, place = part.sheet.table, part.axes.names
    notes = part.sheet.notes + dropped_notes(dropped, len(table) + len(dropped))
    if table.empty:
        raise ValueError(f"No usable row is left for {part.value!r}. {notes[-1]}")
    measured = [part.value, *part.covariates]
    for column in dict.fromkeys(measured + place):
        notes += checks.sentinel_notes(table[column])
    if part.date_column:
        notes += checks.date_notes(table[part.date_column])
    notes += checks.position_notes(table[place], part.axes.lonlat, bool(crs or part.sheet.crs))
    table, repeats = checks.settle_repeats(table, place, measured, duplicates)

    # The variable and the covariates also go under the names that they were asked by.
    name = columns.split_units(request.value or part.value)[0]
    name = part.value if name != part.value and name in table.columns else name
    units = part.sheet.units_of(part.value) if units is None else units
    values, units, converted = convert(table[part.value].to_numpy(float), name, units, celsius)
    asked = {a: table[b].to_numpy() for a, b in zip(request.covariates, part.covariates)}
    table = table.copy()
    for column, cells in (asked | {name: values}).items():
        table[column] = cells
    points = _place(table, name, part, crs, degrees)
    said = (*notes, *repeats, *converted, *points.notes)
    return replace(points, units=units, notes=said, dropped=dropped)


def _place(
    table: pd.DataFrame, name: str, part: Prepared, crs: CRS | None, degrees: bool
) -> PointData:
    place, lonlat = part.axes
    layer = part.sheet.crs if tuple(place) == part.sheet.geometry else None
    if degrees and lonlat:
        points = PointData.from_table(table, value=name, coords=place)
    else:
        source = layer or crs
        if source and source.is_projected and not lonlat:  # the header may state another unit
            stated = {part.sheet.units_of(c).lower() or columns.key(c)[1:] for c in place}
            source = in_kilometers(source) if stated == {"km"} else source
            source = in_meters(source) if stated == {"m"} else source
        points = PointData.from_table(table, value=name, coords=place, lonlat=lonlat, crs=source)
    if degrees:
        if not lonlat and points.crs is None:
            raise ValueError("degrees=True needs longitude and latitude, or x and y with crs=.")
        coords = points.coords if lonlat else unproject(points.coords, points.crs)
        text = "Longitude and latitude were left in degrees, so distances are distorted."
        return replace(points, coords=coords, crs=None, notes=(Note(text, "degrees"),))
    if layer and crs and crs.is_projected:  # a layer knows its CRS: the user's is the target
        lon, lat = unproject(points.coords, points.crs).T
        moved = pd.DataFrame({"lon": lon, "lat": lat, "value": points.values})
        at = PointData.from_table(moved, value="value", coords=["lon", "lat"], lonlat=True, crs=crs)
        return replace(points, coords=at.coords, crs=at.crs, notes=at.notes)
    return points

"""Météo-France's layouts: their units, their quality codes and their lists of stations."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..notes import Note, name_lines
from ..request import Sheet
from ..spelling import columns


class Layout(NamedTuple):
    """A layout is known by its columns, the first of which holds the station's number."""

    title: str
    signature: tuple[str, ...]
    digits: int
    units: dict[str, str]  # units -> the columns in them


_CLIMATOLOGY = {
    "°C": "t td tn tx tm tntxm tampli tnsol tn50 t10 t20 t50 t100 tchaussee tmer",
    "mm": "rr rr1",
    "m/s": "ff ffm fxy fxi ff2 ff2m fxi2 fxi3s",
    "%": "u un ux um",
    "hPa": "pmer pstat pmerm pmermin tsv",
    "°": "dd dxy dxi",
    "m": "alti vv",
}
_METEONET = {
    "K": "t td",
    "mm": "precip",
    "m/s": "ff",
    "%": "hu",
    "Pa": "psl",
    "°": "dd",
    "m": "heightsta",
}
_SYNOP = {
    "K": "t td tn12 tn24 tx12 tx24 tminsol tw",
    "mm": "rr1 rr3 rr6 rr12 rr24",
    "m/s": "ff raf10 rafper",
    "%": "u n",
    "Pa": "pmer pres tend tend24",
    "°": "dd",
    "m": "vv hbas htneige",
}
LAYOUTS = (
    Layout("MeteoNet", ("numbersta", "lat", "lon", "heightsta", "date"), 8, _METEONET),
    Layout("Météo-France hourly", ("numposte", "lat", "lon", "aaaammjjhh"), 8, _CLIMATOLOGY),
    Layout("Météo-France daily", ("numposte", "lat", "lon", "aaaammjj"), 8, _CLIMATOLOGY),
    Layout("SYNOP", ("numersta", "date"), 5, _SYNOP),
)


def recognize(sheet: Sheet) -> Layout | None:
    """The layout of a table, whose units are then filled in."""
    keys = {columns.key(name): name for name in sheet.names}
    layout = next((layout for layout in LAYOUTS if keys.keys() >= set(layout.signature)), None)
    if layout:
        for units, names in layout.units.items():
            for name in (keys[key] for key in names.split() if key in keys):
                sheet.units[name] = sheet.units_of(name) or units
        text = f"The file has the {layout.title} layout."
        sheet.notes.append(Note(text, "layout", layout=layout.title))
    return layout


def add_uniform_columns(sheet: Sheet, layout: Layout) -> None:
    """Add station, name, longitude, latitude and altitude, whatever the layout calls them."""
    table = sheet.table = sheet.table.copy()
    number = columns.find(sheet.names, layout.signature[0], "station")
    station = table[number].map(lambda cell: _code(cell).zfill(layout.digits))
    for role in ("name", "longitude", "latitude", "altitude"):
        found = columns.playing(sheet.names, role)
        table[role] = table[found[0]] if found else station if role == "name" else np.nan
    table["station"] = station
    sheet.units["altitude"] = "m"


def apply_quality(sheet: Sheet, name: str, keep_doubtful: bool) -> None:
    """Drop, or else flag, the values whose quality code (column Q + name) is 2, doubtful."""
    codes = [other for other in sheet.names if columns.key(other) == "q" + columns.key(name)]
    if not codes:
        return
    doubtful = sheet.table[codes[0]].isin([2, "2"]) & sheet.table[name].notna()
    if not keep_doubtful:
        sheet.drop(doubtful.to_numpy(), "doubtful quality code")
    elif lines := sheet.table.index[doubtful].tolist():
        text = f"Météo-France marks {name} as doubtful in {name_lines(lines)}; it was kept."
        facts = {"column": name, "count": len(lines), "lines": lines[:20]}
        sheet.notes.append(Note(text, "doubtful_kept", **facts))


def join_stations(sheet: Sheet, stations: Sheet, place: list[str]) -> None:
    """Add to each row the columns of its station, among them the coordinates ``place``."""
    ours, theirs = (columns.playing(s.names, "station") for s in (sheet, stations))
    if not (ours and theirs):
        raise ValueError(
            "To use stations=, both tables need a column that identifies the station, "
            "named station, id, numer_sta or NUM_POSTE."
        )
    shared = [(a, b) for a in ours for b in theirs if columns.key(a) == columns.key(b)]
    left, right = shared[0] if shared else (ours[0], theirs[0])
    listing = stations.table.set_axis(stations.table[right].map(_code).tolist()).drop(columns=right)
    listing = listing[listing.index != ""]
    listing = listing[~listing[place].reset_index().duplicated().to_numpy()]
    if listing.index.has_duplicates:
        twice = listing.index[listing.index.duplicated()][0]
        raise ValueError(f"The list of stations gives two places for {twice}. Keep one.")
    codes = sheet.table[left].map(_code)
    known = codes.isin(listing.index).to_numpy()
    if len(known) and not known.any():
        raise ValueError(f"No {left!r} of the data, such as {codes.iloc[0]!r}, is in stations=.")
    sheet.drop(~known, "station not in the list")
    added = listing.loc[codes[known].tolist()].set_axis(sheet.table.index)
    added = added[[name for name in added.columns if name in place or name not in sheet.names]]
    sheet.table = pd.concat([sheet.table.drop(columns=place, errors="ignore"), added], axis=1)
    sheet.units |= {name: stations.units_of(name) for name in added.columns}


def _code(cell: Any) -> str:
    """A station's number without the leading zeros that spreadsheets lose."""
    text = "" if pd.isna(cell) else str(cell).strip().removesuffix(".0")
    return (text.lstrip("0") or "0") if text.isdigit() else text

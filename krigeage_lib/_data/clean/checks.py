"""Things that are probably wrong in a table that could be read."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._maths.inputs.arrays import Array
from ..notes import Note, name_lines
from ..spelling.columns import fold
from ..spelling.dates import show
from ..spelling.numerals import is_missing

_CODES = [99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 9999999]
_CODES += [8888, 32767, 32768, 65535]
_LAMBERT = re.compile("l(amb(ert)?)?93")


def looks_like_code(numbers: Array) -> NDArray[np.bool_]:
    """True for -9999 and its kin, which programs write for a missing value."""
    return np.isin(np.abs(numbers), _CODES) | (np.abs(numbers) >= 1e20)


def sentinel_notes(column: pd.Series) -> list[Note]:
    """Flag such numbers where they stand apart: an altitude of 999 m in the Alps does not."""
    numbers = column.to_numpy(dtype=float)
    suspect = looks_like_code(numbers)
    rest = numbers[~suspect]
    codes = np.unique(numbers[suspect]).tolist()
    if len(codes) > 10:  # large numbers are simply this variable's size
        return []
    notes = []
    for code in codes:
        blatant = code <= -999 or code >= 9999
        if len(rest):
            gap = max(rest.min() - code, code - rest.max())
            apart = gap > np.ptp(rest) * (0.1 if blatant else 1) and (blatant or len(rest) > 2)
        if apart if len(rest) else blatant:
            lines = column.index[numbers == code].tolist()
            text = (
                f"{column.name} is {code:.10g} in {name_lines(lines)}, which looks like a code for "
                f"a missing value. It was kept: pass missing={code:.10g} to drop it."
            )
            facts = {"column": column.name, "value": code, "count": len(lines), "lines": lines[:20]}
            notes.append(Note(text, "sentinel", **facts))
    return notes


def date_notes(column: pd.Series) -> list[Note]:
    """Flag a table that mixes dates."""
    dates = [cell for cell in column.drop_duplicates().tolist() if not is_missing(cell)]
    if len(dates) < 2:
        return []
    if all(isinstance(date, dt.datetime) for date in dates):
        dates = [show(date) for date in sorted(dates)]
    first, last = str(dates[0]), str(dates[-1])
    text = f"The rows mix {len(dates)} dates, from {first} to {last}. Pick one with date=."
    return [Note(text, "several_dates", count=len(dates), first=first, last=last)]


def position_notes(sites: pd.DataFrame, lonlat: bool, has_crs: bool) -> list[Note]:
    """Flag sites left at (0°, 0°), and plain x and y that seem to have a CRS."""
    if sites.shape[1] != 2:
        return []
    x, y = sites.to_numpy(dtype=float).T
    zero = (x == 0) & (y == 0)
    if lonlat and zero.any() and not zero.all() and np.hypot(x, y)[~zero].min() > 10:
        lines = sites.index[zero].tolist()
        text = f"Longitude and latitude are both 0 in {name_lines(lines)}: is the place unknown?"
        return [Note(text, "null_island", count=len(lines), lines=lines[:20])]
    if not (lonlat or has_crs) and all(_LAMBERT.search(fold(c)) for c in sites.columns):
        text = (
            f"{sites.columns[0]} and {sites.columns[1]} name Lambert-93, but were used as plain "
            'coordinates. To place them on the globe, pass crs="EPSG:2154".'
        )
        return [Note(text, "maybe_lambert", x=sites.columns[0], y=sites.columns[1])]
    on_globe = np.abs(x).max() <= 180 and np.abs(y).max() <= 90
    far_from_origin = np.abs(y).min() > max(15, np.ptp(y)) and (y.round(1) != y).any()
    if not (lonlat or has_crs) and on_globe and far_from_origin:
        text = (
            f"{sites.columns[0]} and {sites.columns[1]} look like longitude and latitude, but were "
            'used as plain coordinates. If they are degrees, pass crs="EPSG:4326".'
        )
        return [Note(text, "maybe_degrees", x=sites.columns[0], y=sites.columns[1])]
    return []


def settle_repeats(
    table: pd.DataFrame, place: list[str], measured: Sequence[str], duplicates: str
) -> tuple[pd.DataFrame, list[Note]]:
    """Flag, refuse or average the rows that share a site."""
    repeated = table.duplicated(place, keep=False).to_numpy()
    if not repeated.any():
        return table, []
    first = ~table.duplicated(place).to_numpy()
    lines = table.index[repeated].tolist()
    facts: dict[str, Any] = {"count": len(lines), "sites": int((repeated & first).sum())}
    sharing = f"{len(lines)} rows share {facts['sites']} site{'s' * (facts['sites'] > 1)}"
    if duplicates == "mean":
        measured = [name for name in dict.fromkeys(measured) if name not in place]
        means = table.groupby(place, sort=False)[measured].transform("mean")
        table = table.assign(**{name: means[name].to_numpy() for name in measured})
        return table[first], [Note(f"{sharing}; they were averaged.", "averaged", **facts)]
    text = (
        f"Repeated sites: {sharing}, in {name_lines(lines)}. "
        'Pass duplicates="mean" to average them.'
    )
    if duplicates == "raise":
        raise ValueError(text)
    return table, [Note(text, "repeated_sites", **facts, lines=lines[:20])]

"""Pick the rows of a long table, which holds several variables, years or depths."""

import datetime as dt
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..notes import Note
from ..request import Request, Sheet
from ..spelling import columns
from ..spelling.dates import DatePicker, read_date
from ..spelling.measures import is_unit
from ..spelling.numerals import is_missing, read_cell

_GENERIC = re.compile(
    "result|valu|valeur|valor|wert|conc|measure|mesure|teneur|mean|average", re.IGNORECASE
)


def select(sheet: Sheet, request: Request) -> str | None:
    """Keep the rows that ``where=`` asks for. If there is none, say what there is instead."""
    absent = None
    for name, wanted in request.where.items():
        column = columns.find(sheet.names, name, "where")
        codes, found = pd.factorize(sheet.table[column].astype(object), use_na_sentinel=False)
        cells = found.tolist()
        hits = [_equal(cells, each, request.dayfirst) for each in wanted]
        if cells and not any(hits):
            absent = (
                f"No row has {describe({column: wanted})}. "
                f"That column holds {columns.listed(map(str, cells), 20)}."
            )
        sheet.table = sheet.table[np.isin(codes, [i for hit in hits for i in hit])].copy()
    return absent


def describe(where: Mapping[str, tuple[Any, ...]]) -> str:
    """Write conditions as 'parameter = Pb; year = 2019, 2020'."""
    return "; ".join(f"{name} = {', '.join(map(str, wanted))}" for name, wanted in where.items())


def _equal(cells: list[Any], wanted: Any, dayfirst: bool | None) -> list[int]:
    """The cells that best answer: as spelt, then in any case, then as a number or a date."""
    text = columns.clean(wanted)
    spelt = ["" if pd.isna(cell) is True else columns.clean(cell) for cell in cells]
    if any(isinstance(cell, dt.datetime) for cell in cells) and any(read_date(wanted)):
        picker = DatePicker(wanted, dayfirst)
        return [i for i, cell in enumerate(cells) if any(map(picker.suits, read_date(cell)))]
    exact = [i for i, cell in enumerate(spelt) if cell == text]
    number = next((n for n in read_cell(wanted) if n is not None), None)
    if number is not None and not is_missing(wanted) and len(text) < 16:
        return exact + [i for i, cell in enumerate(cells) if _number(cell) == number]
    # Co is not CO: another case counts only where nothing else of the kind is in the column.
    loose = [i for i, cell in enumerate(spelt) if cell.casefold() == text.casefold()]
    return loose if len(text) > 2 else exact or loose


def _number(cell: Any) -> float | None:
    point, comma = read_cell(cell)
    return comma if point is None else point


def take_units(sheet: Sheet, value: str) -> None:
    """Beside a column such as 'result', the units are in a column of their own."""
    named = [n for n in sheet.names if re.search("unit|einheit|unidad", columns.key(n))]
    if sheet.units_of(value) or not _GENERIC.search(value):
        return
    for name in named:
        cells = [str(cell) for cell in sheet.table[name].unique() if not is_missing(cell)]
        units = list({cell.casefold(): cell for cell in cells}.values())
        if any(is_unit(unit) or is_unit(unit.split()[0]) for unit in units):
            if len(units) == 1:
                sheet.units[value] = units[0]
                return
            text = (
                f"{value} is in several units ({columns.listed(units, 6)} in column {name!r}). "
                "If it is one variable, convert it to one unit; if not, pick one with where=."
            )
            sheet.notes.append(Note(text, "mixed_units", column=value, units=units[:20]))
            return

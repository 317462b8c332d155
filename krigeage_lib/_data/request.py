"""What the user asked of a file, and the table of cells that comes back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from pyproj import CRS

from .notes import Note
from .spelling import columns
from .spelling.dates import DatePicker


@dataclass(frozen=True)
class Request:
    """The options of `read_points` that the steps of reading share."""

    value: str | None = None
    x: str | None = None
    y: str | None = None
    z: str | None = None
    covariates: tuple[str, ...] = ()
    date: Any = None
    date_column: str | None = None
    dayfirst: bool | None = None
    missing: tuple[Any, ...] = ()
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    @property
    def names(self) -> list[str]:
        """The columns asked for by name."""
        return [name for name in (self.value, self.x, self.y, self.z, *self.covariates) if name]

    @property
    def markers(self) -> set[str]:
        """The user's own words for a missing value."""
        return {m.strip().casefold() for m in self.missing if isinstance(m, str)}

    def find_date(self, names: Sequence[str]) -> str | None:
        """The column of dates, which must exist if a date was asked for."""
        if self.date_column:
            return columns.find(names, self.date_column, "date_column")
        taken = [column for name in self.names for column in columns.matches(names, name)]
        found = [name for name in columns.playing(names, "date") if name not in taken]
        if not found and self.date is not None:
            raise ValueError(
                f"date= was given but no column holds dates among {columns.listed(names)}. "
                "Name it with date_column=."
            )
        return found[0] if found else None


@dataclass
class Sheet:
    """A table on its way from a file to `PointData`. Its index is the line in the file."""

    table: pd.DataFrame
    notes: list[Note] = field(default_factory=list)
    picker: DatePicker | None = None  # has seen the dates of the rows that were passed over
    semicolons: bool = False  # the separator that usually goes with decimal commas
    geometry: tuple[str, str] | None = None  # the columns made from a GIS layer's points
    crs: CRS | None = None  # and their CRS
    units: dict[str, str] = field(default_factory=dict)
    dropped: list[tuple[Any, str]] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        """The names of the columns."""
        return list(self.table.columns)

    def drop(self, rows: Any, reason: str) -> None:
        """Leave out the rows of a boolean mask, and remember why."""
        if rows.any():
            self.dropped += [(line, reason) for line in self.table.index[rows].tolist()]
            self.table = self.table[~rows].copy()

    def units_of(self, name: str) -> str:
        """A column's units, from the layout, a row of units or brackets in its name."""
        units = self.units.get(name) or columns.split_units(name)[1]
        return "" if units.startswith("column ") else units

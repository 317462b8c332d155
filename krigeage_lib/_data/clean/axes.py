"""Decide which columns hold the coordinates, and which the variable."""

from typing import NamedTuple

from ..request import Request, Sheet
from ..spelling import columns

_DEGREES = {"deg", "degree", "degrees", "degre", "degres", "dd", "decimaldegrees"}


class Axes(NamedTuple):
    """The coordinate columns, and whether they are longitude and latitude."""

    names: list[str]
    lonlat: bool

    @property
    def angles(self) -> dict[str, str]:
        """For each column, the letters that may follow its numbers."""
        return dict(zip(self.names, ("EWO", "NS") if self.lonlat else ("", "", "")))


def find_axes(sheet: Sheet, request: Request, geographic: bool = False) -> Axes:
    """The columns asked for, else a layer's geometry, else longitude and latitude, else x and y."""
    if sheet.geometry and not (request.x or request.y or request.z):
        return Axes(list(sheet.geometry), sheet.crs.is_geographic if sheet.crs else geographic)
    x, y, z = (
        columns.find(sheet.names, name, option) if name else None
        for option, name in (("x", request.x), ("y", request.y), ("z", request.z))
    )
    value = columns.matches(sheet.names, request.value) if request.value else []
    free = [name for name in sheet.names if name not in (*value, x, y, z)]
    for east, north in (("longitude", "latitude"), ("x", "y")):
        xs = [x] if x else columns.playing(free, east)
        ys = [y] if y else columns.playing(free, north)
        if east == "longitude" and not (x and y):  # never pair an easting with a latitude
            xs, ys = columns.playing(xs, east), columns.playing(ys, north)
        if xs and ys:
            if len(xs) > 1 or len(ys) > 1:
                raise ValueError(
                    f"Several columns could be the coordinates: {columns.listed(xs + ys)}. "
                    "Choose two with x= and y=."
                )
            return _checked(sheet, [xs[0], ys[0], *filter(None, [z])], geographic)
    alone = [x] if x else columns.playing(free, "x") if len(sheet.names) == 2 else []
    if alone and not (y or z or columns.playing(alone, "longitude")):
        return Axes(alone, False)
    raise ValueError(
        f"No pair of coordinates was found among the columns {columns.listed(sheet.names)}. "
        "Name them with x= and y=, or give a list of stations with stations=."
    )


def _checked(sheet: Sheet, names: list[str], geographic: bool) -> Axes:
    x, y = names[:2]
    if len(set(names)) < len(names):
        raise ValueError(f"The coordinates must be different columns, not {columns.listed(names)}.")
    if columns.playing([x], "latitude") or columns.playing([y], "longitude"):
        raise ValueError(f"x={x!r} and y={y!r} are swapped: x is the longitude, y the latitude.")
    named = bool(columns.playing([x], "longitude") or columns.playing([y], "latitude"))
    in_degrees = all("°" in u or columns.fold(u) in _DEGREES for u in map(sheet.units_of, (x, y)))
    lonlat = geographic or named or in_degrees
    if lonlat and len(names) == 3:
        raise ValueError("z= needs plain x and y in the same unit. Use altitude as a covariate.")
    return Axes(names, lonlat)


def only_variable(sheet: Sheet, taken: list[str]) -> str:
    """The variable when none was named: there must be one possible column only."""
    for role in ("station", "date", "name", "longitude", "latitude", "x", "y"):
        taken = taken + columns.playing(sheet.names, role)
    others = [name for name in sheet.names if name not in taken and not name.startswith("column ")]
    numeric = [name for name in others if sheet.table[name].dtype.kind in "iuf"]
    if len(others) != 1:
        raise ValueError(
            f"Name the variable with value=, among {columns.listed(numeric or sheet.names)}."
        )
    return others[0]

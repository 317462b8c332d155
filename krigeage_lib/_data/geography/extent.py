"""Does this extent make sense for this CRS?"""

import numpy as np
from pyproj import CRS, Transformer

from ..._maths.inputs.arrays import Array
from ..notes import Note
from .crs import crs_name, in_meters, meters_per_unit
from .projection import WGS84

_MARGIN = 3  # degrees: grids are often used a little beyond their area


def in_area(sites: Array, crs: CRS) -> bool:
    """Whether the middle of some sites, in the CRS's unit, is where the CRS is meant for."""
    x, y = np.median(sites, axis=0)
    return _covers(crs, *Transformer.from_crs(crs, WGS84, always_xy=True).transform(x, y))


def misfit_notes(sites: Array, names: list[str], crs: CRS) -> list[Note]:
    """Flag x and y that fall in a projection's area if they are read in another way."""
    code = in_meters(crs).to_epsg() or crs.to_epsg()
    if code is None:
        return []
    x, y = names
    unit, fits = crs.axis_info[0].unit_name, in_area(sites, crs)
    # An origin may lie in the area, so that small numbers fit too; but surveys are not made there.
    with np.errstate(over="ignore"):
        small = np.abs(sites).max() * meters_per_unit(crs) < 20_000
    if small and np.abs(sites).max() <= 180 and _covers(crs, *np.median(sites, axis=0), margin=0):
        cause, reading, remedy = "degrees", "as longitude and latitude", 'crs="EPSG:4326"'
    elif small and in_area(sites * 1000 / meters_per_unit(crs), crs):
        cause, reading, remedy = "km", "as kilometres", f'crs="EPSG:{code} (km)"'
    elif not fits and in_area(sites[:, ::-1], crs):
        cause, reading, remedy = "swapped", "with the axes exchanged", f'x="{y}", y="{x}"'
    else:
        return []
    where = "next to its origin" if fits else "outside its area"
    text = (
        f"Read in {crs_name(crs)} (unit: {unit}), {x} and {y} span "
        f"{np.ptp(sites, axis=0).max():.4g} units {where}; they make sense {reading}. "
        f'Pass {remedy}, or crs="EPSG:{code} ({unit})" if they were read rightly.'
    )
    return [Note(text, "crs_misfit", crs=crs_name(crs), cause=cause)]


def _covers(crs: CRS, lon: float, lat: float, margin: float = _MARGIN) -> bool:
    code = in_meters(crs).to_epsg() or crs.to_epsg()
    area = CRS.from_epsg(code).area_of_use if code else None
    if area is None or not np.isfinite([lon, lat]).all():
        return False
    width = (area.east - area.west) % 360 or 360
    along = (lon - area.west + margin) % 360 <= width + 2 * margin
    return bool(along and area.south - margin <= lat <= area.north + margin)

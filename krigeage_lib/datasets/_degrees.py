"""Move between a map's coordinates and the degrees in which outlines and relief are stored."""

from functools import lru_cache
from typing import Any

import numpy as np
from pyproj import CRS, Transformer

from .._data.geography.crs import as_crs, in_kilometers
from .._maths.inputs.arrays import Array


def map_crs(crs: Any) -> CRS:
    """The CRS of a map's axes: degrees if it is geographic, kilometres otherwise."""
    if crs is None:
        raise ValueError(
            "crs is None: plain x and y have no place on the globe, so no coast or land. "
            "Pass the data's crs, or 'EPSG:4326' for longitude and latitude."
        )
    given = as_crs(crs)
    return given if given.is_geographic else in_kilometers(given)


def to_degrees(points: Array, crs: CRS) -> Array:
    """Rows of (longitude, latitude); NaN for a point off the globe."""
    return _transform(points, crs, "INVERSE")


def from_degrees(points: Array, crs: CRS) -> Array:
    """Rows of (x, y); NaN for a point that the projection cannot show."""
    return _transform(points, crs, "FORWARD")


def wrap(longitude: Array, center: float = 0) -> Array:
    """Bring longitudes to within 180 degrees of ``center``."""
    return (longitude - center + 180) % 360 - 180 + center


@lru_cache(maxsize=16)
def _transformer(crs: CRS) -> Transformer:
    return Transformer.from_crs("EPSG:4326", crs, always_xy=True)


def _transform(points: Array, crs: CRS, direction: str) -> Array:
    x, y = points.T if len(points) > 1 else points.T.tolist()  # pyproj takes (1,) for a scalar
    result = np.column_stack(_transformer(crs).transform(x, y, direction=direction))
    result[~np.isfinite(result).all(axis=1)] = np.nan
    return result

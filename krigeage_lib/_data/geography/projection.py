"""From longitude and latitude to kilometres on a plane, and back."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS, Proj, Transformer

from ..._maths.errors import warn
from ..._maths.inputs.arrays import Array, as_coords, as_values, name_rows
from ..notes import Note
from .crs import as_crs, crs_name, in_kilometers, in_meters

WGS84 = "EPSG:4326"
MAX_DISTORTION = 0.02

# A loose (longitude, latitude) outline of mainland France, Corsica and the sea between.
_FRANCE = np.array([
    (-5.4, 48.7), (-2.0, 49.9), (1.2, 50.4), (2.4, 51.2), (4.2, 50.3), (4.9, 50.2), (5.9, 49.6),
    (8.3, 49.0), (7.6, 47.5), (7.0, 47.3), (6.1, 46.4), (6.9, 46.4), (7.2, 45.4), (7.0, 44.4),
    (7.8, 44.1), (9.7, 43.1), (9.7, 41.3), (8.4, 41.3), (2.0, 42.3), (-0.7, 42.7), (-1.9, 43.3),
    (-2.5, 46.5), (-5.2, 47.8),
])  # fmt: skip


class Projected(NamedTuple):
    """Coordinates (n, 2) in kilometres, and the CRS that describes them."""

    coords: Array
    crs: CRS


def project(lon: ArrayLike, lat: ArrayLike, crs: Any = None) -> Projected:
    """Project longitude and latitude (WGS 84 degrees) to kilometres.

    A degree of longitude measures about ``111 cos(latitude)`` km, so distances in raw degrees
    are wrong by a factor that depends on direction.

    Parameters
    ----------
    lon, lat : array_like, shape (n,)
        Degrees east and north.
    crs : str, int or pyproj.CRS, optional
        The projection. By default, Lambert-93 in mainland France and Corsica, and elsewhere an
        azimuthal equidistant projection centred on the points. To place targets on the same
        plane as some data, pass the data's ``crs``.

    Returns
    -------
    coords : ndarray, shape (n, 2)
        Easting and northing, in kilometres.
    crs : pyproj.CRS
        The projection, with the kilometre as its unit.

    Warns
    -----
    KrigingWarning
        If the projection stretches or shrinks distances by more than 2% at some point.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> coords, crs = kl.project([3.0], [46.5])
    >>> coords.round(1).tolist(), "Lambert-93" in crs.name
    ([[700.0, 6600.0]], True)
    """
    result = to_plane(lon, lat, crs)
    for note in distortion_notes(*result):
        warn(note)
    return result


def unproject(coords: ArrayLike, crs: Any) -> Array:
    """Turn kilometres in the projection ``crs`` into rows of (longitude, latitude).

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> kl.unproject([[700, 6600]], "EPSG:2154").round(6).tolist()
    [[3.0, 46.5]]
    """
    if crs is None:
        raise ValueError("crs is None: plain x and y have no longitude and latitude.")
    return _transform(as_coords(coords, dim=2), in_kilometers(crs), as_crs(WGS84))


def to_plane(lon: ArrayLike, lat: ArrayLike, crs: Any = None, source: Any = WGS84) -> Projected:
    """`project` without its warning, from any geographic CRS."""
    east = as_values(lon, name="lon")
    degrees = np.column_stack([east, as_values(lat, len(east), "lat")])
    if len(outside := np.flatnonzero(off_the_globe(degrees))):
        raise ValueError(
            f"Longitude must lie in [-180, 360] and latitude in [-90, 90]: see "
            f"{name_rows(outside)}. Check that they are in degrees, and not swapped."
        )
    if as_crs(source) != as_crs(WGS84):
        degrees = _transform(degrees, as_crs(source), as_crs(WGS84))
    plane = in_kilometers(_choose(degrees) if crs is None else crs)
    return Projected(_transform(degrees, as_crs(WGS84), plane), plane)


def off_the_globe(degrees: Array) -> Any:
    """True for each (longitude, latitude) row that cannot be one."""
    return (degrees[:, 0] < -180) | (degrees[:, 0] > 360) | (np.abs(degrees[:, 1]) > 90)


def distortion(coords: Array, crs: CRS) -> float:
    """The largest relative error on distances at the points, in any direction.

    Three small steps on the map, measured on the ellipsoid, give the metric tensor. The roots of
    its eigenvalues are the true lengths of a unit of the map along Tissot's two axes.
    """
    extremes = coords[np.r_[coords.argmin(axis=0), coords.argmax(axis=0)]]
    probes = np.vstack([extremes, coords[:: len(coords) // 2000 + 1]])
    projection, globe, step = Proj(in_meters(crs)), crs.get_geod(), 100.0
    assert globe is not None
    x, y = 1000 * probes.T
    with np.errstate(all="ignore"):  # outside the projection's domain, nothing is finite
        start, *ends = (
            projection(x + step * dx, y + step * dy, inverse=True)
            for dx, dy in ((0, 0), (1, 0), (0, 1), (1, 1))
        )
        east, north, both = ((globe.inv(*start, *end)[2] / step) ** 2 for end in ends)
        spread = np.hypot(east - north, both - east - north)
        scales = np.sqrt(2 / np.r_[east + north + spread, east + north - spread])
    return float(np.abs(np.nan_to_num(scales, nan=np.inf) - 1).max().clip(max=9.99))


def distortion_notes(coords: Array, crs: CRS) -> list[Note]:
    """Flag a projection whose scale is off by more than 2% at one of the points."""
    error = distortion(coords, crs) if len(coords) else 0.0
    if error <= MAX_DISTORTION:
        return []
    text = (
        f"The data are too wide for one projection, or outside the area of {crs_name(crs)}: "
        f"distances are wrong by {'up to' if error < 9.99 else 'over'} {error:.0%}. "
        "Study one region at a time, with bounds=(west, south, east, north) or "
        'bounds="france" in read_points, or check the CRS.'
    )
    return [Note(text, "too_wide", distortion=round(100 * error), crs=crs_name(crs))]


def _choose(degrees: Array) -> CRS:
    if len(degrees) == 0:
        raise ValueError("There are no points to choose a projection for: give crs.")
    lon, lat = (degrees[:, 0] + 180) % 360 - 180, degrees[:, 1]
    near = (lon > -9.9) & (lon < 10.4) & (lat > 40.9) & (lat < 52.1)
    if near.all() and _in_france(float(np.median(lon)), float(np.median(lat))):
        return CRS.from_epsg(2154)
    # The mean of unit vectors knows neither the antimeridian nor the poles.
    lam, phi = np.radians([lon, lat])
    x, y, z = np.mean([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=1)
    lon0, lat0 = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).round(2) + 0.0
    local = CRS(f"+proj=aeqd +lon_0={lon0} +lat_0={lat0} +datum=WGS84").to_json_dict()
    local["name"] = (
        f"Azimuthal equidistant at {abs(lat0):g}{'NS'[int(lat0 < 0)]} "
        f"{abs(lon0):g}{'EW'[int(lon0 < 0)]}"
    )
    return CRS.from_json_dict(local)


def _in_france(lon: float, lat: float) -> bool:
    """A point is inside an outline that winds once around it."""
    corners = (_FRANCE - (lon, lat)) @ (1, 1j)
    return bool(abs(np.angle(np.roll(corners, 1) * corners.conj()).sum()) > np.pi)


def _transform(points: Array, source: CRS, target: CRS) -> Array:
    transformer = Transformer.from_crs(source, target, always_xy=True)
    x, y = points.T if len(points) > 1 else points.T.tolist()  # pyproj takes (1,) for a scalar
    result = np.column_stack(transformer.transform(x, y))
    if len(lost := np.flatnonzero(~np.isfinite(result).all(axis=1))):
        raise ValueError(
            f"Cannot convert {name_rows(lost)} from {source.name} to {target.name}: "
            "outside the projection's domain. Check the CRS and the units."
        )
    return result

"""The study area: the polygons of a GIS layer, as one shape on the stations' plane."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer

from ..._data import limits
from ..._data.geography.crs import as_crs, in_meters
from ..._data.geography.projection import WGS84, off_the_globe
from ..._data.optional import require
from ..._data.points import PointData
from ..options import Options

#: Formats that hold their shapes. A .vrt only points to files that no checksum would cover.
SUFFIXES = (
    *(".shp", ".zip", ".gpkg", ".geojson", ".json", ".kml", ".kmz", ".gml", ".fgb", ".sqlite"),
    *(".tab", ".mif"),
)


def read_boundary(path: Path, points: PointData, options: Options) -> Any:
    """The union of a layer's polygons, in the coordinates of ``points``."""
    shape, declared = _read_polygons(path, options.boundary_layer)
    span = np.ptp(points.coords, axis=0).max()
    around = shapely.box(
        *points.coords.min(axis=0) - span / 10, *points.coords.max(axis=0) + span / 10
    )
    for source in _possible_systems(shape, declared, points, options):
        placed = _projected(shape, source, points.crs) if source and points.crs else shape
        if placed is not None and placed.intersects(around):
            return placed
    remedy = "Check the CRS of the layer, and crs=."
    if declared is None and points.crs is not None:
        remedy = "The layer states no CRS: save it with one (a shapefile needs its .prj)."
    elif declared is not None and points.crs is None:
        remedy = "The stations have plain x and y: give their CRS with crs=."
    west, south, east, north = shape.bounds
    raise ValueError(
        f"The boundary {path.name} (x from {west:.7g} to {east:.7g}, y from {south:.7g} to "
        f"{north:.7g}) is nowhere near the stations. {remedy}"
    )


def _read_polygons(path: Path, layer: str | None) -> tuple[Any, CRS | None]:
    pyogrio = require("pyogrio", "Reading a boundary")
    if path.suffix.lower() not in SUFFIXES:
        raise ValueError(
            f"boundary= takes a polygon layer ({' '.join(SUFFIXES)}), not {path.name}."
        )
    limits.require_bytes(path.stat().st_size, limits.MAX_BYTES)
    settings = {"WRITE_GFS": "NO"} if path.suffix.lower() == ".gml" else {}
    try:
        layer = _choose_layer(path, dict(pyogrio.list_layers(path)), layer)
        about, _, cells, _ = pyogrio.raw.read(path, layer, columns=[], force_2d=True, **settings)
        shapes = shapely.from_wkb([] if cells is None else cells, on_invalid="ignore")
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError):
        raise ValueError(
            f"The boundary {path.name} cannot be read as a GIS layer. Export it again; a "
            "shapefile needs its .shx beside it, and a zip must hold the layer at its top."
        ) from None
    if (shape := merged(shapes)).is_empty:
        raise ValueError(
            f"The boundary {path.name} holds no polygon. If the outline is drawn as a line, "
            'convert it first (in QGIS, "Lines to polygons").'
        )
    crs = CRS(about["crs"]) if about["crs"] else None
    if crs is None or crs.is_engineering:
        return shape, None
    corners = np.reshape(shape.bounds, (2, 2))
    assumed = crs.is_geographic and off_the_globe(corners).any()  # as for any GeoJSON with no CRS
    return shape, None if assumed else as_crs(crs)


def _choose_layer(path: Path, layers: dict[str, str | None], asked: str | None) -> str | None:
    if asked in layers:
        return asked
    usable = [name for name, kind in layers.items() if kind and "Point" not in kind]
    usable = [name for name in usable if "Line" not in str(layers[name])]
    if asked is not None or len(usable) > 1:
        raise ValueError(
            f"{path.name} has the layers {', '.join(map(repr, usable or layers))}. "
            "Name the study area with boundary_layer=."
        )
    return next(iter(usable or layers), None)


def merged(shapes: Any) -> Any:
    """One valid shape that covers all the polygons. Points and lines are left out."""
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes)))
    return shapely.union_all([part for part in parts if part.geom_type == "Polygon"])


def _possible_systems(
    shape: Any, declared: CRS | None, points: PointData, options: Options
) -> Iterator[CRS | None]:
    """What the layer's coordinates may be in, likeliest first. None is "as they are"."""
    if points.crs is None:
        yield None
    elif declared is not None:
        yield declared
    else:
        if options.crs is not None:
            yield options.crs
        yield from (in_meters(points.crs), as_crs(WGS84), None)


def _projected(shape: Any, source: CRS, plane: CRS) -> Any:
    """None if it has no place on the plane. Long edges are cut first, since they will bend."""
    move = Transformer.from_crs(source, plane, always_xy=True).transform
    dense = shapely.segmentize(shape, shape.envelope.length / 400)
    placed = shapely.transform(dense, lambda xy: np.column_stack(move(*xy.T)))
    return merged([placed]) if np.isfinite(shapely.get_coordinates(placed)).all() else None

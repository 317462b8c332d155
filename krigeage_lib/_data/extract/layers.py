"""Tables that are already structured: GeoJSON, DataFrames and GeoDataFrames."""

import json
from typing import Any

import pandas as pd

from .. import limits
from ..geography.crs import as_crs
from ..geography.projection import WGS84
from ..request import Sheet
from ..spelling import columns


def read_geojson(text: str) -> Sheet:
    """Read point features, or a plain list of records. A "line" is a feature, counted from 1."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"The file is not valid JSON: {error}.") from None
    try:
        features = data if isinstance(data, list) else data.get("features", [data])
        limits.require_rows(len(features), 0)
        if isinstance(data, list) and not any("geometry" in record for record in features):
            return _records(features)
        sheet = _records([feature.get("properties") or {} for feature in features])
        points = [_point(feature["geometry"], n) for n, feature in enumerate(features, 1)]
        declared = data.get("crs") if isinstance(data, dict) else None
        crs = declared["properties"]["name"] if declared else WGS84
    except (AttributeError, KeyError, TypeError):
        raise ValueError(
            "The JSON is not a GeoJSON collection of features, each with a geometry."
        ) from None
    return _with_geometry(sheet, points, crs)


def read_frame(frame: pd.DataFrame) -> Sheet:
    """Copy a DataFrame or a GeoDataFrame. A "line" is a position, counted from 0."""
    limits.require_rows(len(frame), 0)
    shapes = [name for name, dtype in frame.dtypes.items() if dtype.name == "geometry"]
    table = pd.DataFrame(frame.drop(columns=shapes))
    named = [name for name in table.index.names if name is not None and name not in table.columns]
    table = (table.reset_index(named) if named else table).reset_index(drop=True)
    table.columns = pd.Index(columns.unique_names(table.columns))
    if not shapes:
        return Sheet(table)
    geometry: Any = frame[shapes[0]] if len(shapes) == 1 else frame.geometry
    points = [
        _point(getattr(shape, "__geo_interface__", None), n) for n, shape in enumerate(geometry)
    ]
    return _with_geometry(Sheet(table), points, geometry.array.crs)


def _records(records: list[dict[str, Any]]) -> Sheet:
    keys = list(dict.fromkeys(key for record in records for key in record.keys()))  # noqa: SIM118
    limits.require_rows(len(records), len(keys))
    rows = [[record.get(key) for key in keys] for record in records]
    rows = [[json.dumps(c) if isinstance(c, dict | list) else c for c in row] for row in rows]
    index = range(1, len(rows) + 1)
    return Sheet(pd.DataFrame(rows, index, columns.unique_names(keys), dtype=object))


def _point(geometry: dict[str, Any] | None, number: int) -> list[Any]:
    if not geometry:
        return [None, None]
    position = geometry.get("coordinates") or []
    if geometry["type"] == "MultiPoint" and len(position) == 1:
        position = position[0]
    elif geometry["type"] != "Point":
        raise ValueError(
            f"Feature {number} is a {geometry['type']}, not a Point. "
            "Keep the points only, or replace each shape by its centroid."
        )
    return [*position, None, None][:2]


def _with_geometry(sheet: Sheet, points: list[list[Any]], crs: Any) -> Sheet:
    sheet.crs = None if crs is None else as_crs(crs)
    x, y = ("longitude", "latitude") if sheet.crs and sheet.crs.is_geographic else ("x", "y")
    if x in sheet.names or y in sheet.names:
        x, y = "geometry_x", "geometry_y"
    for axis, name in enumerate((x, y)):
        cells = [point[axis] for point in points]
        sheet.table[name] = pd.Series(cells, sheet.table.index, dtype=object)
    sheet.geometry = x, y
    return sheet

"""The contour lines of the estimate: their levels, and a copy of them for a GIS."""

import json
from typing import Any

import numpy as np
import shapely
from contourpy import contour_generator

from ..._maths.inputs.arrays import Array
from ...datasets._degrees import to_degrees
from ...plot._boundary import as_outline, cells_kept, fill_to_edge
from ...plot._contours import contour_levels, out_to_edges
from ..compute.study import Study
from .naming import Naming

COUNTS = (10, 6, 3)  # of levels, tried in turn
MOST_LINES = 45  # met on a way across the whole map, were it all like the mapped part
#: GeoJSON is in degrees unless it says otherwise. GDAL, and so QGIS, obey this older member.
PLAIN = {"type": "name", "properties": {"name": 'LOCAL_CS["Plain x and y",UNIT["unknown",1]]'}}


def outline_of(study: Study) -> Any:
    """The polygon that the maps are cut to. Maps of the user's own points have none."""
    return study.plan.domain.outline if study.plan.own_grid else None


def estimate_levels(study: Study, naming: Naming) -> Array:
    """Round levels, spread like the map's colours, and fewer if the lines would be a tangle."""
    if study.plan.grid is None:
        return np.empty(0)
    estimate = study.plan.grid.unflatten(study.mapped["estimate"])
    for count in COUNTS:
        levels = contour_levels(estimate, count, naming.color_scale)
        band = np.where(np.isnan(estimate), np.nan, np.searchsorted(levels, estimate))
        crossed = np.abs(np.r_[np.diff(band, axis=0).ravel(), np.diff(band, axis=1).ravel()])
        if np.nansum(crossed) * max(band.shape) <= MOST_LINES * np.isfinite(crossed).sum():
            break
    return levels


def make_geojson(study: Study, naming: Naming) -> str:
    """One feature for each level, cut to the outline, in longitude and latitude if possible."""
    grid, crs, outline = study.plan.grid, study.points.crs, outline_of(study)
    assert grid is not None
    z = grid.unflatten(study.mapped["estimate"])
    if outline is not None:
        z = fill_to_edge(z, cells_kept(grid, as_outline(outline), z))
    features = []
    for level in estimate_levels(study, naming):
        traced = contour_generator(*out_to_edges(grid, z), line_type="Separate").lines(level)
        shape = shapely.MultiLineString([line for line in traced if len(line) > 1])
        if outline is not None:
            shape = shape.intersection(outline)
        lines = [shapely.get_coordinates(part) for part in shapely.get_parts(shape)]
        if lines := _placed([line for line in lines if len(line) > 1], crs, min(grid.step)):
            properties = {"level": level, "variable": naming.name, "units": naming.units}
            geometry = {"type": "MultiLineString", "coordinates": lines}
            features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    layer = {"type": "FeatureCollection", **({"crs": PLAIN} if crs is None else {})}
    return json.dumps(layer | {"features": features}, separators=(",", ":")) + "\n"


def _placed(lines: list[Array], crs: Any, step: float) -> list[Any]:
    """Lists of positions, good to a thousandth of a cell, none across the 180th meridian."""
    if crs is not None and lines:
        degrees, step = to_degrees(np.vstack(lines), crs), step / 111
        jumps = np.flatnonzero(np.abs(np.diff(degrees[:, 0])) > 180) + 1
        lines = np.split(degrees, np.union1d(np.cumsum([len(line) for line in lines]), jumps))
    decimals = 3 - int(np.floor(np.log10(step)))
    return [line.round(decimals).tolist() for line in lines if len(line) > 1]

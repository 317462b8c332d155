"""What the maps and the charts share: the page's width, a map's view, the variable's colours."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from ...._maths.inputs.arrays import Array
from ....plot import CMAPS
from ...compute.study import Study
from ..naming import Naming

WIDTH = 6.3  # inches
_RAIN = re.compile(r"\b(rain|pluie|pluvio|pr[ée]cip|rr\d*\b)", re.IGNORECASE)


def frame(study: Study, naming: Naming) -> dict[str, Any]:
    """The keywords that label a map's axes and give it coasts."""
    x, y = (naming.words(key) for key in ("easting", "northing"))
    if study.points.crs is None:
        x, y = (naming.with_units(axis, naming.distance_unit) for axis in "xy")
    return {"xlabel": x, "ylabel": y, "crs": study.points.crs}


def view_of(places: Array) -> Bbox:
    """A box around some places, with a margin, that keeps a transect from becoming a sliver."""
    span = np.ptp(places, axis=0)
    middle = places.min(axis=0) + span / 2
    half = np.maximum(span, 0.4 * span.max()) / 2 + 0.04 * span.max()
    return Bbox([middle - half, middle + half])


def show(ax: Axes, view: Bbox) -> None:
    """Fix the view."""
    ax.set(xlim=view.intervalx, ylim=view.intervaly)


def value_colors(values: Array, naming: Naming) -> dict[str, Any]:
    """The keywords that colour the variable: as the course does for temperature and rain."""
    cmap = CMAPS["rain"] if _RAIN.search(naming.name.replace("_", " ")) else "viridis"
    if naming.units in ("°C", "°F", "K"):
        cmap = CMAPS["temperature"]
    style: dict[str, Any] = {"cmap": cmap, "transform": naming.color_scale}
    if naming.color_scale != "none" and np.nanmin(values) <= 0:
        style["vmin"] = 0 if naming.color_scale == "sqrt" else values[values > 0].min()
    return style

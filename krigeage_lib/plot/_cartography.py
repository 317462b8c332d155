"""What turns a picture into a map: scale bar, north arrow, graticule and credit."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.offsetbox import AnchoredOffsetbox, AuxTransformBox, DrawingArea
from matplotlib.patches import Polygon, Rectangle
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, blended_transform_factory
from pyproj import CRS

from .._maths.inputs.arrays import Array
from ..datasets._degrees import from_degrees, map_crs, to_degrees
from ._axes import literal, points_per_unit
from ._graticule import draw_graticule
from ._style import INK

#: The attribution that the terms of ``datasets.relief("france")`` ask of a map made with it.
RELIEF_CREDIT = (
    "Relief: Mapzen terrain tiles. Produced using Copernicus data and information funded by the "
    "European Union (EU-DEM layers); SRTM and GMTED2010 courtesy of the U.S. Geological Survey; "
    "ETOPO1: NOAA; © Environment Agency 2015; © offene Daten Österreichs."
)
CORNERS = {"lower left": (0, 0), "lower right": (1, 0), "upper right": (1, 1), "upper left": (0, 1)}
KM_PER_DEGREE = 111.2


def cartography(
    ax: Axes,
    crs: Any = None,
    *,
    scale_bar: bool = True,
    north_arrow: bool = True,
    graticule: bool = True,
    credit: str = "",
    distance_unit: str = "km",
) -> Axes:
    """Finish a map that is already drawn. Call it last, once the view is settled.

    The scale bar and the north arrow go to the corners where they hide the least.

    Parameters
    ----------
    crs : optional
        The map's CRS. With a projection, the graticule gives longitude and latitude and the
        arrow points to true north. With none, there is no graticule and north is up.
    credit : str
        Small print under the map, such as `RELIEF_CREDIT`.
    distance_unit : str
        The unit of the coordinates, for the scale bar. On a map in degrees the bar is in
        kilometres, and true at the middle latitude.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> stations = kl.datasets.france_temperature()
    >>> ax = kl.plot.points(stations, ax=Figure().subplots())
    >>> top = kl.plot.cartography(ax, stations.crs).child_axes[1]
    >>> [label.get_text() for label in top.get_xticklabels()]
    ['5°W', '0°', '5°E', '10°E']
    """
    if not isinstance(ax, Axes) or (not ax.has_data() and ax.get_autoscale_on()):
        raise ValueError("Draw the map first, then pass its axes: cartography(kl.plot.field(...)).")
    crs = None if crs is None else map_crs(crs)
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    free, shown = list(CORNERS), _occupied(ax)
    if scale_bar:
        per_unit, unit = 1.0, distance_unit
        if crs is not None and crs.is_geographic:
            per_unit, unit = KM_PER_DEGREE * np.cos(np.radians(np.mean(ax.get_ylim()))), "km"
        corner = _emptiest(ax, shown, free, (0.3 * ax.viewLim.width * points_per_unit(ax)[0], 26))
        free.remove(corner)
        _anchor(ax, _scale_bar(ax, per_unit, unit), corner, "scale bar")
    if north_arrow:
        corner = _emptiest(ax, shown, free[::-1], (28, 42))
        _anchor(ax, _north_arrow(_north(ax, crs, CORNERS[corner])), corner, "north arrow")
    if graticule and crs is not None and crs.is_projected:
        draw_graticule(ax, crs)
    if credit:
        width = max(40, int(ax.viewLim.width * points_per_unit(ax)[0] / 2.6))
        style: dict[str, Any] = {"xycoords": ("axes fraction", ax.xaxis.label), "gid": "credit"}
        style |= {"textcoords": "offset points", "va": "top", "fontsize": 5, "color": "#555555"}
        ax.annotate(literal(textwrap.fill(credit, width)), (0, 0), (0, -3), **style)
    return ax


def _occupied(ax: Axes) -> Array:
    """Places where the map shows something, as fractions of the axes."""
    places = [np.asarray(c.get_offsets()) for c in ax.collections if isinstance(c, PathCollection)]
    for image in (image for image in ax.images if image.get_gid() == "values"):
        west, east, south, north = image.get_extent()
        known = ~np.ma.getmaskarray(np.ma.asarray(image.get_array()))
        shares = (np.argwhere(known) + 0.5) / known.shape
        places.append((west, south) + shares[:, ::-1] * (east - west, north - south))
    return (np.vstack([np.empty((0, 2)), *places]) - ax.viewLim.p0) / ax.viewLim.size


def _emptiest(ax: Axes, shown: Array, corners: list[str], size: tuple[float, float]) -> str:
    share = size / np.abs(ax.viewLim.size * points_per_unit(ax))
    return min(corners, key=lambda c: (np.abs(shown - CORNERS[c]) < share).all(axis=1).sum())


def _anchor(ax: Axes, child: Any, corner: str, name: str) -> None:
    box = AnchoredOffsetbox(
        corner, child=child, pad=0.3, borderpad=0.45, prop=FontProperties(size=8)
    )
    box.patch.set(facecolor="white", alpha=0.7, linewidth=0)
    box.set(zorder=5, gid=name, in_layout=False)
    ax.add_artist(box)


def _scale_bar(ax: Axes, per_unit: float, unit: str) -> AuxTransformBox:
    """A round length, in data units across and in points upwards."""
    most = 0.26 * abs(ax.viewLim.width) * per_unit
    power = 10 ** np.floor(np.log10(most))
    length = max(m * power for m in (1, 2, 5) if m * power <= most * (1 + 1e-9))
    text = f"{1000 * length:g} m" if unit == "km" and length < 1 else f"{length:.10g} {unit}"
    upwards = Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans
    box = AuxTransformBox(blended_transform_factory(ax.transData, upwards))
    half = length / per_unit / 2
    for start, fill in ((0, INK), (half, "white")):
        box.add_artist(Rectangle((start, 0), half, 2.5, facecolor=fill, edgecolor=INK, lw=0.5))
    box.add_artist(Text(half, 5, literal(text.strip()), ha="center", fontsize=7, color=INK))
    return box


def _north(ax: Axes, crs: CRS | None, corner: tuple[int, int]) -> float:
    """The angle from the top of the page to true north near a corner, anticlockwise."""
    if crs is None or crs.is_geographic:
        return 0.0
    here = ax.viewLim.p0 + ax.viewLim.size * (0.05 + 0.9 * np.array([corner]))
    dx, dy = (here - from_degrees(to_degrees(here, crs) - (0, 1e-4), crs))[0]
    return float(np.nan_to_num(np.arctan2(-dx, dy)))


def _north_arrow(angle: float) -> DrawingArea:
    area, turn = DrawingArea(16, 28), Affine2D().rotate(angle).translate(8, 13)
    for side, fill in ((-4, INK), (4, "white")):
        corners = turn.transform([(0, 6), (side, -12), (0, -8)])
        area.add_artist(Polygon(corners, facecolor=fill, edgecolor=INK, lw=0.5, joinstyle="round"))
    x, y = turn.transform((0, 11))
    area.add_artist(Text(x, y, "N", ha="center", va="center", fontsize=7.5, color=INK))
    return area

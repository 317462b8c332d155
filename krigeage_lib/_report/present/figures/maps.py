"""The maps of the estimate, of its standard deviation and of the probability above a threshold."""

from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox

from .... import plot
from ...._maths.inputs.arrays import Array
from ....plot._sites import MOST_NAMED, mark_sites, name_sites
from ...compute.cautions import MOST_CITED
from ...compute.study import Study
from ..contours import estimate_levels, outline_of
from ..naming import Naming
from .layout import WIDTH, frame, show, value_colors, view_of
from .lettering import drawable
from .sheets import LETTERS, sheets_of

#: Each figure's column of the predictions.
MAPS = {
    "estimate": "estimate",
    "uncertainty": "standard_deviation",
    "probability": "probability_above",
}
LARGEST = np.array([4.9, 4.7])  # the frame's width and height, in inches
SCALE_BAR_HEIGHT, NORTH_ARROW = 0.38, np.array([0.4, 0.6])  # inches
TAIL = 0.003  # this share of the cells may pass each end of the colour bar, which then has an arrow
PROBABILITIES = [0.1, 0.5, 0.9]
GROSS: dict[str, Any] = {"marker": "D", "s": 14, "color": "red", "ec": "white", "lw": 0.6}
GROSS |= {"zorder": 4, "gid": "gross"}


def draw_map(band: str, study: Study, naming: Naming) -> Figure:
    """The frame has its final size from the start, so labels are placed as they will print."""
    grid, crs, sites = study.plan.grid, study.points.crs, study.points.coords
    places, values = mapped_places(study), study.mapped[band].to_numpy()
    outline = outline_of(study)
    edge = sites if outline is None else shapely.get_coordinates(outline)
    sheets = sheets_of(study)
    view = _with_room(np.vstack([places, edge]), [sheet.get_points() for sheet in sheets])
    figure = Figure(figsize=tuple(view.size * min(LARGEST / view.size)))
    ax = figure.add_axes((0, 0, 1, 1))
    show(ax, view)
    style: dict[str, Any] = frame(study, naming) | _colors(band, values, naming) | {"ax": ax}
    names = [drawable(name, 24) for name in station_names(study)]
    gross = study.validation.gross if band == "estimate" else []
    for row in gross[:MOST_CITED]:  # a smooth map hides them
        names[row] = f"{drawable(study.names[row], 24)} ({naming.value(study.points.values[row])})"
    if grid is None:
        plot.points(places, values, **style)
        mark_sites(ax, sites)
        name_sites(ax, sites, names)
    else:
        contours: Any = PROBABILITIES if band == "probability_above" else None
        if band == "estimate":
            contours = estimate_levels(study, naming)
        shape = {"stations": sites, "names": names, "contours": contours, "boundary": outline}
        plot.field(grid, values, extent=(*view.intervalx, *view.intervaly), **shape, **style)
        ax.images[0].set_interpolation("bilinear" if study.plan.own_grid else "nearest")
    if gross:
        ax.scatter(*sites[gross].T, **GROSS)
    for letter, sheet in zip(LETTERS, sheets if band == "estimate" else ()):
        ax.add_artist(Rectangle((sheet.x0, sheet.y0), *sheet.size, fill=False, lw=0.4, ls="--"))
        ax.annotate(letter, (sheet.x0, sheet.y1), (2, -2), textcoords="offset points", va="top")
    unit = naming.distance_unit or naming.words("units")
    plot.cartography(ax, crs, credit=_credit(study, naming), distance_unit=unit)
    return figure


def draw_sheets(figure: Figure, study: Study, naming: Naming) -> None:
    """The estimate again, enlarged sheet by sheet, with the whole map's colours and contours."""
    grid, sheets, values = study.plan.grid, sheets_of(study), study.mapped["estimate"].to_numpy()
    assert grid is not None
    down = (len(sheets) + 1) // 2
    figure.set_size_inches(WIDTH, 2.7 * down + 0.2)
    style = frame(study, naming) | _colors("estimate", values, naming)
    style |= {"stations": study.points.coords, "boundary": outline_of(study), "colorbar": False}
    style |= {"contours": estimate_levels(study, naming)}
    figure.supxlabel(style["xlabel"], fontsize="medium")
    figure.supylabel(style["ylabel"], fontsize="medium")
    style |= {"xlabel": "", "ylabel": ""}
    for k, sheet in enumerate(sheets):
        ax = figure.add_subplot(down, 2, k + 1)
        plot.field(grid, values, extent=(*sheet.intervalx, *sheet.intervaly), ax=ax, **style)
        ax.images[0].set_interpolation("bilinear")
        credit = _credit(study, naming) if k == 2 * down - 2 else ""
        plot.cartography(
            ax, study.points.crs, graticule=False, credit=credit, distance_unit=naming.distance_unit
        )
    plot.colorbar(figure.axes, label=style["label"])


def _credit(study: Study, naming: Naming) -> str:
    """A layer of None is the bundled relief."""
    return naming.words("relief_credit") if None in study.plan.layers.values() else ""


def mapped_places(study: Study) -> Array:
    """The coordinates of the rows of ``study.mapped``."""
    return study.mapped[["x", "y"] if study.points.crs is None else ["x_km", "y_km"]].to_numpy()


def station_names(study: Study) -> list[str]:
    """What to write beside each station: "" if they are many, or for a mere rank."""
    few = len(study.names) <= MOST_NAMED
    return [name if few and name != f"#{k}" else "" for k, name in enumerate(study.names, 1)]


def _colors(band: str, values: Array, naming: Naming) -> dict[str, Any]:
    say = naming.words
    if band == "estimate":
        style = value_colors(values, naming) | {"label": drawable(naming.variable)}
        low, high = np.nanquantile(values, [TAIL, 1 - TAIL], method="nearest")
        worthwhile = np.nanstd(values) < high - low < 0.8 * (np.nanmax(values) - np.nanmin(values))
        return {"vmin": low, "vmax": high} | style if worthwhile else style
    if band == "probability_above":
        label = drawable(say("probability_of", threshold=naming.threshold), 60)
        return {"cmap": plot.CMAPS["probability"], "vmin": 0, "vmax": 1, "label": label}
    label = drawable(naming.with_units(say("kriging_sd")))
    short_of_black = colormaps[plot.CMAPS["standard_deviation"]](np.linspace(0, 0.8, 256))
    style = {"cmap": ListedColormap(short_of_black), "label": label}
    if naming.transform == "log" and (values > 0).any():  # it is in proportion to the estimate
        style |= {"transform": "log", "vmin": np.quantile(values[values > 0], 0.002)}
    return style


def _with_room(places: Array, boxes: list[Array]) -> Bbox:
    """A view of places and boxes, widened until the scale bar and north arrow hide no place."""
    view = view_of(np.vstack([places, *boxes]))
    corners = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])
    for _ in range(12):
        inches = view.size * min(LARGEST / view.size)
        gaps = [np.abs((places - view.p0) / view.size - corner) * inches for corner in corners]
        bar, arrow = (
            {k for k, gap in enumerate(gaps) if not (gap < size).all(axis=1).any()}
            for size in (np.array([0.3 * inches[0], SCALE_BAR_HEIGHT]), NORTH_ARROW)
        )
        if bar and arrow - {min(bar)}:
            break
        growth = 0.02 * max(view.size)
        view = Bbox(view.get_points() + ([(0, 0), (growth, 0)] if bar else [(0, -growth), (0, 0)]))
    return view

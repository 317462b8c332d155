"""The report's figures, sized for the width of a page."""

from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ... import plot
from ...plot._axes import literal, marker_area
from ...plot._style import COLORS, INK, STYLE
from ..compute.study import Study
from .lettering import drawable, fonts_for, use_decimal_commas
from .naming import Naming

WIDTH = 6.3  # inches
PRINT: dict[Any, Any] = {
    **dict.fromkeys(("font.size", "axes.titlesize"), 8.5),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 7.5),
    "axes.formatter.limits": (-5, 8),
    "axes.titlelocation": "left",
    "figure.constrained_layout.use": False,
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}


def write_figures(folder: Path, study: Study, naming: Naming) -> None:
    """Save each figure as PDF and PNG, whatever the user's Matplotlib settings."""
    folder.mkdir()
    fonts = fonts_for("".join([naming.variable, *naming.covariates.values()]))
    with mpl.style.context(["default", STYLE, PRINT, {"font.family": fonts}]):
        for name, draw in FIGURES.items():
            figure = Figure()
            draw(figure, study, naming)
            if naming.words.french:
                use_decimal_commas(figure)
            if len(figure.axes) > 1:
                for letter, ax in zip("abcdefghijklmnopqrstuvwxyz", figure.axes):
                    ax.set_title(f"({letter})")
            ConstrainedLayoutEngine(wspace=0.06).execute(figure)  # once, for both files
            box = figure.get_tightbbox().padded(0.04)
            figure.savefig(folder / f"{name}.png", dpi=200, bbox_inches=box)
            undated = {"CreationDate": None}
            figure.savefig(folder / f"{name}.pdf", dpi=300, bbox_inches=box, metadata=undated)


def _frame(study: Study, naming: Naming) -> dict[str, Any]:
    x, y = (naming.words(key) for key in ("easting", "northing"))
    if study.points.crs is None:
        x, y = (naming.with_units(axis, naming.distance_unit) for axis in "xy")
    return {"xlabel": x, "ylabel": y, "crs": study.points.crs}


def _show(ax: Any, points: Any) -> None:
    """Fit the view to some points, but keep a transect from becoming a sliver."""
    span = np.ptp(points, axis=0)
    middle, half = points.min(axis=0) + span / 2, np.maximum(span, 0.4 * span.max()) / 2
    low, high = middle - half - 0.04 * span.max(), middle + half + 0.04 * span.max()
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))


def _map_height(study: Study, width: float) -> float:
    across, up = np.ptp(study.points.coords, axis=0)
    return width * float(np.clip(up / max(across, 1e-9 * up), 0.45, 1.15))


def _data(figure: Figure, study: Study, naming: Naming) -> None:
    points, label = study.points, drawable(naming.variable)
    figure.set_size_inches(WIDTH, max(2.6, _map_height(study, 2.7) + 0.65))
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    size = marker_area(len(points)) / 2
    _show(left, points.coords)
    plot.points(
        points.coords, points.values, size=size, label=label, ax=left, **_frame(study, naming)
    )
    bins = int(np.clip(len(points) ** 0.5, 6, 30))
    right.hist(points.values, bins, color=COLORS["sky"], edgecolor="white", linewidth=0.5)
    right.set(xlabel=literal(label), ylabel=naming.words("station_count"))
    right.locator_params(axis="y", integer=True)
    right.locator_params(axis="x", nbins=4)


def _trends(figure: Figure, study: Study, naming: Naming) -> None:
    points, frame = study.points, _frame(study, naming)
    against: list[Any] = [
        (frame["xlabel"], points.coords[:, 0]),
        (frame["ylabel"], points.coords[:, 1]),
    ]
    against += [(label, points.table[name]) for name, label in naming.covariates.items()]
    across = 2 if len(against) in (2, 4) else 3
    down = -(-len(against) // across)
    figure.set_size_inches(WIDTH, 2.3 * down)
    for k, (name, x) in enumerate(against):
        ax = figure.add_subplot(down, across, k + 1)
        size = marker_area(len(points)) / 2.5
        ax.scatter(x, points.values, s=size, color=COLORS["blue"], alpha=0.7, linewidths=0)
        ax.set_xlabel(literal(drawable(name)))
        ax.set_ylabel("" if k % across else literal(drawable(naming.variable)))
        ax.locator_params(axis="x", nbins=4)


def _variogram(figure: Figure, study: Study, naming: Naming) -> None:
    say, fit = naming.words, study.fit
    figure.set_size_inches(WIDTH if fit.directional else 4.2, 2.9)
    axes = figure.subplots(1, 1 + bool(fit.directional), sharey=True, squeeze=False)[0]
    end = 1.06 * fit.variogram.distances.max()
    shared: dict[str, Any] = {
        "xlabel": naming.with_units(say("distance"), naming.distance_unit),
        "max_lag": end,
    }
    ylabel = drawable(naming.with_units(say("semivariance"), naming.squared))
    ways = [None] if fit.azimuth is None else [fit.azimuth, (fit.azimuth + 90) % 180]
    lags = np.linspace(1e-9 * end, end, 300)
    for way, color, dashes in zip(ways, ("blue", "green"), ("-", "--")):
        label = say("model") if way is None else say("model_along", azimuth=round(way) % 180)
        axes[0].plot(lags, fit.model(lags, azimuth=way), dashes, color=COLORS[color], label=label)
    plot.variogram(
        {say("experimental"): fit.variogram}, counts=False, ylabel=ylabel, ax=axes[0], **shared
    )
    if fit.directional:
        model = None if fit.azimuth is None else fit.model
        plot.variogram(fit.directional, model, counts=False, ylabel="", ax=axes[1], **shared)
    axes[0].set_ylim(0, 1.12 * max(ax.dataLim.y1 for ax in axes))
    for line in (line for ax in axes for line in ax.lines):
        line.set_markersize(4)


def _map(figure: Figure, study: Study, naming: Naming, band: str, cmap: str) -> None:
    figure.set_size_inches(5.2, _map_height(study, 3.8) + 0.5)
    ax, values = figure.subplots(), study.mapped[band].to_numpy()
    label = naming.variable if band == "estimate" else naming.with_units(naming.words("kriging_sd"))
    style: dict[str, Any] = _frame(study, naming) | {
        "label": drawable(label),
        "cmap": cmap,
        "ax": ax,
        "crs": None,
    }
    if study.plan.grid is not None:
        plot.field(study.plan.grid, values, **style)
        _show(ax, np.reshape(study.plan.grid.extent, (2, 2)).T)
        if study.points.crs is not None:
            plot.outlines(study.points.crs, ax=ax)
    size = marker_area(len(study.points)) / 5
    edge = 0.3 * (len(study.points) < 1000)
    x, y = study.points.coords.T
    ax.scatter(x, y, s=size, color=INK, edgecolors="white", linewidths=edge, zorder=4)
    if study.plan.grid is None and study.plan.targets is not None:
        style["crs"] = study.points.crs
        plot.points(study.plan.targets.coords[study.mapped.index], values, **style)


def _validation(figure: Figure, study: Study, naming: Naming) -> None:
    say, cv = naming.words, study.validation.cv
    figure.set_size_inches(WIDTH, 5.6)
    a, b, c, d = figure.subplots(2, 2).flat
    x, y = (drawable(naming.with_units(say(key))) for key in ("predicted", "observed"))
    plot.observed_vs_predicted(cv, ax=a, xlabel=x, ylabel=y)
    a.collections[0].set_sizes([marker_area(len(cv.rows)) / 2.5])
    a.locator_params(nbins=5)
    limit = float(np.clip(np.ceil(np.nanmax(np.abs(cv.standardized_errors))), 4, 8))
    plot.standardized_errors(
        cv, limit=limit, ax=b, xlabel=say("standardized"), ylabel=say("density")
    )
    plot.coverage(cv, ax=c, xlabel=say("nominal"), ylabel=say("covered"))
    style = {"label": say("standardized"), "vmax": 3, "size": marker_area(len(cv.rows)) / 2}
    _show(d, cv.coords)
    plot.error_map(cv, standardized=True, ax=d, **style, **_frame(study, naming))


FIGURES: dict[str, Any] = {
    "data": _data,
    "trends": _trends,
    "variogram": _variogram,
    "estimate": partial(_map, band="estimate", cmap="viridis"),
    "uncertainty": partial(_map, band="standard_deviation", cmap="magma_r"),
    "validation": _validation,
}

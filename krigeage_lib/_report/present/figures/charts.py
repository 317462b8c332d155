"""The figures of the data, the variogram and the cross-validation."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, NullLocator, StrMethodFormatter
from pandas import CategoricalDtype

from .... import plot
from ...._maths.inputs.arrays import Array
from ....plot._axes import literal, marker_area
from ....plot._boundary import as_outline, draw_outline
from ....plot._scales import make_norm, round_values
from ....plot._sites import CROWD
from ....plot._style import COLORS
from ...compute.study import Study
from ..naming import Naming
from .layout import WIDTH, frame, show, value_colors, view_of
from .lettering import drawable


def draw_data(figure: Figure, study: Study, naming: Naming) -> None:
    points, label = study.points, drawable(naming.variable)
    across, up = view_of(points.coords).size
    figure.set_size_inches(WIDTH, max(2.6, 2.7 * float(np.clip(up / across, 0.45, 1.15)) + 0.65))
    left, right = figure.subplots(1, 2, width_ratios=(3, 2))
    size = marker_area(len(points)) / 2
    show(left, view_of(points.coords))
    style = frame(study, naming) | value_colors(points.values, naming)
    order = np.argsort(points.values, kind="stable")  # where marks overlap, high values show
    plot.points(
        points.coords[order], points.values[order], size=size, label=label, ax=left, **style
    )
    _thin_edges(left, len(points))
    if study.plan.domain.given:
        draw_outline(left, as_outline(study.plan.domain.outline))
    bins: Any = int(np.clip(len(points) ** 0.5, 6, 30))
    right.locator_params(axis="x", nbins=4)
    if naming.color_scale == "log":
        bins = np.geomspace(points.values.min(), points.values.max(), bins + 1)
        right.set_xscale("log")
        _mark_round(right.xaxis, points.values)
    right.hist(points.values, bins, color=COLORS["sky"], edgecolor="white", linewidth=0.5)
    right.set(xlabel=literal(label), ylabel=naming.words("station_count"))
    right.locator_params(axis="y", integer=True)


def _mark_round(axis: Axis, values: Array) -> None:
    """On a logarithmic axis, plain round numbers in place of powers of ten."""
    ticks = round_values(make_norm(values.min(), values.max(), "log"), 4)
    axis.set_major_locator(FixedLocator(ticks.tolist()))
    axis.set_major_formatter(StrMethodFormatter("{x:.7g}"))
    axis.set_minor_locator(NullLocator())


def draw_trends(figure: Figure, study: Study, naming: Naming) -> None:
    points, labels = study.points, frame(study, naming)
    against: list[Any] = [
        (labels["xlabel"], points.coords[:, 0]),
        (labels["ylabel"], points.coords[:, 1]),
    ]
    against += [(label, points.table[name]) for name, label in naming.covariates.items()]
    across = 2 if len(against) in (2, 4) else 3
    down = -(-len(against) // across)
    figure.set_size_inches(WIDTH, 2.3 * down)
    for k, (name, x) in enumerate(against):
        ax = figure.add_subplot(down, across, k + 1)
        size = marker_area(len(points)) / 2.5
        if isinstance(x.dtype, CategoricalDtype):
            names = [literal(drawable(label[:16])) for label in x.cat.categories]
            ax.set_xticks(range(len(names)), names, rotation=45 * (len("".join(names)) > 24))
            ax.set_xlim(-0.5, len(names) - 0.5)
            x = x.cat.codes + np.resize(np.linspace(-0.15, 0.15, 7), len(x))
        else:
            ax.locator_params(axis="x", nbins=4)
        ax.scatter(x, points.values, s=size, color=COLORS["blue"], alpha=0.7, linewidths=0)
        if naming.color_scale == "log":
            ax.set_yscale("log")
            _mark_round(ax.yaxis, points.values)
        ax.set_xlabel(literal(drawable(name)))
        ax.set_ylabel("" if k % across else literal(drawable(naming.variable)))


def draw_variogram(figure: Figure, study: Study, naming: Naming) -> None:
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


def draw_validation(figure: Figure, study: Study, naming: Naming) -> None:
    say, cv = naming.words, study.validation.calibration.cv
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
    show(d, view_of(cv.coords))
    plot.error_map(cv, standardized=True, ax=d, **style, **frame(study, naming))
    _thin_edges(d, len(cv.rows))


def _thin_edges(ax: Axes, count: int) -> None:
    """In a crowd, the outlines of the marks would hide their colours."""
    for marks in ax.collections:
        if count > CROWD and marks.get_gid() == "values":
            marks.set_linewidth(0.05)

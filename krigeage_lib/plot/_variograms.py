"""Experimental variograms, their models, clouds and maps."""

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes

from .._maths.inputs.arrays import as_number
from ._axes import Labels, distance_label, fix_limits, get_axes, label_axes, legend_label
from ._maps import field
from ._style import GRAY, INK, color

MARKERS = "osD^vP"
DASHES = ("-", "--", "-.", ":")
MOST_PAIRS = 20_000
BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.3}


def variogram(
    ev: Any = None,
    models: Any = None,
    *,
    max_lag: float | None = None,
    azimuth: float | None = None,
    counts: bool | None = None,
    sill: bool = False,
    ax: Axes | None = None,
    **labels: Unpack[Labels],
) -> Axes:
    """Draw experimental variograms as dots and models as curves.

    A nugget is drawn as the jump that it is: a full dot at γ(0) = 0, and a hollow one where
    the curve starts.

    Parameters
    ----------
    ev, models : optional
        Each is one object, a list, or a dictionary from legend label to object. With
        directional variograms, a single model is drawn along each of their azimuths.
    max_lag : float, optional
        Where the axis ends. By default, past the last class or the longest range.
    azimuth : float, optional
        The direction in which to read the models.
    counts : bool, optional
        Write each class's number of pairs. By default, for one variogram of up to 20 classes.
    sill : bool
        Mark each model's sill with a dotted line.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> model = kl.Nugget(1) + kl.Spherical(partial_sill=10, scale=3)
    >>> ax = kl.plot.variogram(models={"Spherical": model}, max_lag=5, ax=Figure().subplots())
    >>> float(ax.lines[0].get_ydata()[-1])
    11.0
    """
    samples, curves = _labelled(ev), _labelled(models)
    if not (samples or curves) or not all(hasattr(e, "semivariance") for _, e in samples):
        raise ValueError("Give an experimental variogram first, and variogram models as models=.")
    if not all(callable(model) for _, model in curves):
        raise ValueError("models must be variogram models. For a fit, pass its .model.")
    end = (
        _reach(samples, curves)
        if max_lag is None
        else as_number(max_lag, "max_lag", 0, strict=True)
    )
    ax = get_axes(ax, labels)
    directions = [getattr(sample, "azimuth", None) for _, sample in samples]
    for i, ((name, sample), direction) in enumerate(zip(samples, directions)):
        if name is None and direction is not None and len(samples) > 1:
            name = f"{direction:g}°"
        style: dict[str, Any] = {"color": color(i) if len(samples) > 1 else INK, "label": name}
        if len(samples) > 1 and not curves:
            style.update(linestyle="-", linewidth=0.8)
        marker = MARKERS[i % len(MARKERS)]
        ax.plot(sample.distances, sample.semivariance, marker, markersize=5, zorder=3, **style)
        if counts or (counts is None and len(samples) == 1 and len(sample.counts) <= 20):
            for h, gamma, count in zip(sample.distances, sample.semivariance, sample.counts):
                style = {"textcoords": "offset points", "ha": "center", "color": "#555555"}
                ax.annotate(f"{count:.0f}", (h, gamma), (0, 6), fontsize=7, bbox=BACKING, **style)

    if azimuth is None and len(curves) == 1 and len(set(directions)) > 1:
        curves, along = [(None, curves[0][1])] * len(samples), directions
    elif azimuth is None and len(curves) == len(samples) > 1:
        along = directions
    else:
        along = [directions[0] if azimuth is None and len(set(directions)) == 1 else azimuth] * len(
            curves
        )
    lags = np.linspace(0, end, 401)
    lags[0] = 1e-9 * end
    for i, ((name, model), direction) in enumerate(zip(curves, along)):
        gamma = model(lags) if direction is None else model(lags, azimuth=direction)
        if name is None and len(curves) > 1 and along is not directions:
            name = _family(model)
        ax.plot(lags, gamma, color=color(i), linestyle=DASHES[i % len(DASHES)], label=name)
        if nugget := getattr(model, "nugget", 0):
            for height, face in (0, color(i)), (nugget, "white"):
                ax.plot(0, height, "o", ms=5, mec=color(i), mfc=face, clip_on=False, zorder=4)
        if sill and np.isfinite(getattr(model, "sill", np.inf)):
            ax.axhline(model.sill, color=color(i), linestyle=":", linewidth=1)
    top = 1.12 * ax.dataLim.y1
    fix_limits(ax, (0, end), (0, top if top > 0 else 1))
    if max_lag is not None or len(ax.get_shared_x_axes().get_siblings(ax)) == 1:
        ax.set_xlim(0, end)  # over a cloud, say, the view is the variogram's
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="best")
    return label_axes(ax, labels, distance_label("Distance h", labels), "Semivariance γ(h)")


def cloud(cloud: Any, *, ax: Axes | None = None, **labels: Unpack[Labels]) -> Axes:
    """Draw half the squared difference of every pair of sites against their distance.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> ax = kl.plot.cloud(kl.variogram_cloud([0, 1, 3], [1, 2, 5]), ax=Figure().subplots())
    >>> sorted(ax.lines[0].get_ydata().tolist())
    [0.5, 4.5, 8.0]
    """
    ax = get_axes(ax, labels)
    count = max(len(cloud.distances), 1)
    size, alpha = np.clip(25 / count**0.28, 1.5, 5), np.clip(20 / count**0.5, 0.08, 0.9)
    style: dict[str, Any] = {"ms": size, "alpha": alpha, "mew": 0, "rasterized": count > MOST_PAIRS}
    ax.plot(cloud.distances, cloud.semivariance, "o", color=color(0), **style)
    right, top = (1.05 * np.max(a, initial=0) or 1 for a in (cloud.distances, cloud.semivariance))
    fix_limits(ax, (0, right), (0, top))
    return label_axes(ax, labels, distance_label("Distance h", labels), "Half squared difference")


def variogram_map(vm: Any, *, ax: Axes | None = None, **options: Any) -> Axes:
    """Map the semivariance of each lag vector. The options are those of `field`.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> rain = kl.datasets.sic97("all")
    >>> vm = kl.variogram_map(rain.coords, rain.values)
    >>> kl.plot.variogram_map(vm, ax=Figure().subplots()).get_xlabel()
    'Lag eastwards (km)'
    """
    unit: Labels = {"distance_unit": options.get("distance_unit", "km")}
    for key, name in ("xlabel", "Lag eastwards"), ("ylabel", "Lag northwards"):
        if options.get(key) is None:
            options[key] = distance_label(name, unit)
    ax = field(vm.grid, vm.semivariance, ax=ax, **{"label": "Semivariance", "vmin": 0, **options})
    ax.plot(0, 0, "+", color=GRAY)
    return ax


def _labelled(items: Any) -> list[tuple[str | None, Any]]:
    if isinstance(items, Mapping):
        return [(legend_label(name), item) for name, item in items.items()]
    if type(items) not in (list, tuple):
        items = [] if items is None else [items]
    return [(None, item) for item in items]


def _family(model: Any) -> str:
    return " + ".join(type(part).__name__ for part in getattr(model, "structures", [model]))


def _reach(samples: list[Any], curves: list[Any]) -> float:
    if samples:
        return 1.06 * max(float(np.max(sample.distances)) for _, sample in samples)
    parts = [part for _, model in curves for part in getattr(model, "structures", [model])]
    ranges = [getattr(part, "practical_range", 0) for part in parts]
    return 1.4 * max((r for r in ranges if np.isfinite(r)), default=0) or 1.0

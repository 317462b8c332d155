"""Pictures of a cross-validation. Sites with no estimate are left out."""

from typing import Any, Unpack

import numpy as np
from matplotlib.axes import Axes
from scipy.special import bdtr

from .._maths.inputs.arrays import Array, as_number
from ._axes import Labels, fix_limits, get_axes, label_axes, legend_label, marker_area
from ._maps import points
from ._style import COLORS, GRAY, INK, color


def observed_vs_predicted(cv: Any, *, ax: Axes | None = None, **labels: Unpack[Labels]) -> Axes:
    """Draw each observation against its prediction, with the line of equality.

    Predictions are on the x axis: a cloud flatter or steeper than the line is conditional bias.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> cv = kl.cross_validate(kl.NearestNeighbor(), [0, 1, 3], [1, 2, 5])
    >>> kl.plot.observed_vs_predicted(cv, ax=Figure().subplots()).get_xlabel()
    'Predicted'
    """
    ax = get_axes(ax, labels, square=True)
    area = marker_area(len(cv.observed)) * 0.7
    ax.scatter(cv.estimates, cv.observed, s=area, color=COLORS["blue"], alpha=0.75, linewidths=0)
    low, high = np.nanmin([cv.estimates, cv.observed]), np.nanmax([cv.estimates, cv.observed])
    pad = 0.05 * (high - low or abs(high) or 1)
    limits = (low - pad, high + pad)
    ax.axline((limits[0], limits[0]), slope=1, color=GRAY, linewidth=1, linestyle="--", zorder=0)
    fix_limits(ax, limits, limits)
    ax.set_aspect("equal")
    return label_axes(ax, labels, "Predicted", "Observed")


def standardized_errors(
    cv: Any, *, limit: float | None = None, ax: Axes | None = None, **labels: Unpack[Labels]
) -> Axes:
    """Draw the histogram of the standardised errors over the density of N(0, 1).

    The axis spans ``-limit`` to ``limit``, by default at least 4 and enough for every error.
    Errors beyond a given limit are counted in the corner.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> cv = kl.cross_validate(kl.OrdinaryKriging(kl.Power(slope=1)), [0, 1, 2], [1, 2, 5])
    >>> kl.plot.standardized_errors(cv, ax=Figure().subplots()).get_xlabel()
    'Standardised error'
    """
    errors = _standardized(cv)
    if limit is None:
        limit = max(4.0, float(np.ceil(np.abs(errors).max())))
    limit = as_number(limit, "limit", 0, strict=True)
    ax = get_axes(ax, labels)
    edges = np.linspace(-limit, limit, 2 * int(np.clip(2 * limit, 8, 30)) + 1)
    width = edges[1] - edges[0]
    density = np.histogram(errors, edges)[0] / (len(errors) * width)
    ax.bar(edges[:-1], density, width, align="edge", color=COLORS["sky"], edgecolor="white")
    u = np.union1d(np.linspace(-limit, limit, 101), np.linspace(-1, 1, 161) * min(limit, 4))
    ax.plot(u, np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi), color=INK, label="N(0, 1)")
    if beyond := int((np.abs(errors) > limit).sum()):
        count = f"|u| > {limit:g}: {beyond} / {len(errors)}"
        ax.text(0.02, 0.97, count, transform=ax.transAxes, va="top")
    fix_limits(ax, x=(-limit, limit))
    ax.legend(loc="upper right")
    return label_axes(ax, labels, "Standardised error", "Density")


def error_map(
    cv: Any, *, standardized: bool = False, ax: Axes | None = None, **options: Any
) -> Axes:
    """Map the errors: red where the observation is above its prediction, blue where below.

    The options are those of `points`, such as ``crs``, ``label`` and ``vmax``.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> cv = kl.cross_validate(kl.NearestNeighbor(), [[0, 0], [1, 0], [3, 1]], [1, 2, 5])
    >>> kl.plot.error_map(cv, ax=Figure().subplots()).collections[0].get_clim()
    (-3.0, 3.0)
    """
    if standardized:
        _standardized(cv)
    errors = cv.standardized_errors if standardized else cv.errors
    label = "Standardised error" if standardized else "Observed − predicted"
    return points(cv.coords, errors, ax=ax, **{"label": label, "center": 0, **options})


def coverage(
    cv: Any, *, label: str | None = None, ax: Axes | None = None, **labels: Unpack[Labels]
) -> Axes:
    """Draw the share of observations inside their prediction interval against its level.

    A curve under the diagonal is overconfident. The grey band is where a right model would
    stay, 95 times in 100 at each level, if the errors were independent. To compare models,
    call again with the same ``ax`` and a legend ``label`` for each.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> from matplotlib.figure import Figure
    >>> cv = kl.cross_validate(kl.OrdinaryKriging(kl.Power(slope=1)), [0, 1, 2], [1, 2, 5])
    >>> kl.plot.coverage(cv, ax=Figure().subplots()).get_xlabel()
    'Nominal level (%)'
    """
    n = len(_standardized(cv))
    levels = np.r_[0.01, np.arange(1, 20) / 20, 0.975, 0.99]
    shares = np.array([cv.coverage(level) for level in levels])
    ax = get_axes(ax, labels, square=True)
    drawn = sum(line.get_gid() == "coverage" for line in ax.lines)
    if not drawn:
        below = bdtr(np.arange(n + 1)[:, None], n, levels)  # the binomial distribution function
        low, high = (100 * (below < tail).sum(axis=0) / n for tail in (0.025, 0.975))
        ax.fill_between(100 * levels, low, high, color=GRAY, alpha=0.18, linewidth=0)
        ax.plot([0, 100], [0, 100], color=GRAY, linewidth=1, linestyle="--")
    name = None if label is None else legend_label(label)
    ax.plot(100 * levels, 100 * shares, "o-", ms=3, color=color(drawn), label=name, gid="coverage")
    ax.set(xlim=(0, 100), ylim=(0, 101), aspect="equal")
    if label:
        ax.legend(loc="upper left")
    return label_axes(ax, labels, "Nominal level (%)", "Observations in the interval (%)")


def _standardized(cv: Any) -> Array:
    if getattr(cv, "variances", None) is not None:
        errors = np.ravel(cv.standardized_errors)
        if np.isfinite(errors).any():
            return errors[np.isfinite(errors)]
    raise ValueError("This picture needs prediction variances: cross-validate a kriging method.")

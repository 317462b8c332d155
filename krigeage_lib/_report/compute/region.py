r"""The mean over the mapped area, and the area above a threshold, by conditional simulation.

A realisation is the kriged map plus a draw of its errors, on the scale that was kriged. With
:math:`K` the kriging matrix and :math:`b_i` its right-hand side at node :math:`i`, two errors have
the covariance :math:`C(x_i - x_j) - b_i^T K^{-1} b_j`. The nugget is not drawn: it varies within
any cell, so each node counts for its average over the nugget.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..._maths.drift import Drift
from ..._maths.inputs.arrays import Array
from ..._maths.inputs.sample import as_sample
from ..._maths.inputs.targets import as_targets
from ..._maths.kriging.boxcox import moment
from ..._maths.kriging.forecast import Forecast
from ..._maths.models.kernel import Kernel
from ..._maths.simulation.cholesky import symmetric_root
from ..options import Options
from .fitting import Fit
from .prediction import Places, Plan

REALISATIONS = 1000
MOST_NODES = 1500
#: Past this many stations, a random share of them gives the correlation of the errors.
MOST_STATIONS = 3000


@dataclass(frozen=True)
class Summary:
    """An estimate, with the standard deviation and the 95% interval of the realisations."""

    value: float
    sd: float
    low: float
    high: float


@dataclass(frozen=True)
class Region:
    """``mean`` and ``above`` concern the ``mapped`` part of the ``area``, which has estimates."""

    area: float
    mapped: float = 0.0
    nodes: int = 0
    mean: Summary | None = None
    above: Summary | None = None
    #: For a check that needs no model, the share of the cells to which each station is nearest.
    weights: Array | None = None


def summarize_region(
    plan: Plan, cells: pd.DataFrame | None, coords: Array, fit: Fit, options: Options
) -> Region | None:
    """The mean if there is a boundary, and the area above the threshold if there is one."""
    domain, threshold = plan.domain, options.threshold
    if cells is None or plan.cells is None:
        return Region(domain.outline.area) if domain.given else None
    if not domain.given and threshold is None:
        return None
    known = np.flatnonzero(cells["estimate"].notna())
    mapped = len(known) * plan.cell_area
    order = known[KDTree(plan.cells.coords[known], leafsize=1).indices]  # neighbours follow
    count = min(len(order), MOST_NODES)
    nodes = plan.cells.take(order[(2 * np.arange(count) + 1) * len(order) // (2 * count)])
    fields = realisations(nodes, coords, fit, options.degree, options.seed)

    mean = above = None
    if domain.given:
        draws = _over_the_nugget(fields, fit).mean(axis=1)
        mean = _summary(float(cells["estimate"].mean()), draws, positive=fit.scale.nonnegative)
    if threshold is not None:
        shares = Forecast(fields, np.sqrt(fit.model.nugget), fit.scale).probability_above(threshold)
        expected = mapped * float(cells["probability_above"].mean())
        above = _summary(expected, mapped * shares.mean(axis=1), positive=True, most=mapped)
    area = domain.outline.area if domain.given or plan.own_grid else mapped
    nearest = KDTree(coords).query(plan.cells.coords[known])[1]
    weights = np.bincount(nearest, minlength=len(coords)) / len(known)
    return Region(area, mapped, count, mean, above, weights)


def realisations(nodes: Places, coords: Array, fit: Fit, degree: int, seed: int) -> Array:
    """One row for each realisation of the modelled variable, less its nugget."""
    rng = np.random.default_rng(seed)
    y, variance = fit.kriging.predict(
        nodes.coords, return_variance=True, covariates=nodes.covariates
    )
    sample = as_sample(coords, fit.y, covariates=fit.covariates)
    targets = as_targets(nodes.coords, sample, nodes.covariates)
    drift = Drift.over(sample, degree)
    if len(sample) > MOST_STATIONS:
        sample = sample.take(rng.choice(len(sample), MOST_STATIONS, replace=False))
    F, f0 = drift(sample.coords, sample.covariates), drift(targets.coords, targets.covariates)
    F, f0 = (matrix[:, np.ptp(F, axis=0) + (np.arange(F.shape[1]) == 0) > 0] for matrix in (F, f0))

    C = Kernel.over(fit.model, np.vstack([sample.coords, nodes.coords]))
    unit = C.variance  # keeps the two blocks of K alike in size
    K = np.block([[C(sample.coords, sample.coords) / unit, F], [F.T, np.zeros((F.shape[1],) * 2)]])
    b = np.vstack([C(sample.coords, nodes.coords, nugget=False) / unit, f0.T])
    covariance = C(nodes.coords, nodes.coords, nugget=False) / unit - b.T @ np.linalg.solve(K, b)
    root = symmetric_root(*np.linalg.eigh(covariance))
    # With all the stations this changes nothing. With a neighbourhood, it gives the map's variance.
    sd = np.sqrt(np.maximum(variance - fit.model.nugget, 0))
    root *= sd / np.maximum(np.linalg.norm(root, axis=0), 1e-12)
    return y + rng.standard_normal((REALISATIONS, len(y))) @ root


def _over_the_nugget(y: Array, fit: Fit) -> Array:
    """The mean, in the original units, of the values that the nugget scatters around ``y``."""
    if fit.power is None:
        return fit.scale.backward(y)
    knots = np.linspace(y.min(), y.max(), 2000)
    return np.interp(y, knots, moment(knots, np.full(2000, fit.model.nugget), fit.power))


def _summary(value: float, draws: Array, *, positive: bool, most: float = np.inf) -> Summary:
    """Centre the draws, which come from the nodes, on the value that all the cells give."""
    if positive and draws.mean() > 0:
        draws = np.minimum(draws * (value / draws.mean()), most)
    else:
        draws = draws + (value - draws.mean())
    low, high = np.quantile(draws, [0.025, 0.975]).tolist()
    return Summary(value, float(draws.std()), min(low, value), max(high, value))

"""Fitting a model to an experimental variogram by weighted least squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import nnls

from ..inputs.arrays import Array
from ..models import VariogramModel
from ..variography.empirical import EmpiricalVariogram
from .descent import find_minimum
from .lag_table import LagTable
from .notes import FitNote, announce, landing_notes
from .request import Family, Fixed
from .template import Template, assemble


@dataclass(frozen=True)
class VariogramFit:
    """The ``model``, its weighted sum of squared errors ``sse``, and ``notes`` about the fit."""

    model: VariogramModel
    sse: float
    notes: tuple[FitNote, ...]

    def __repr__(self) -> str:
        return f"VariogramFit({self.model}, sse={self.sse:.4g})"


def fit_variogram(
    empirical: EmpiricalVariogram | Sequence[EmpiricalVariogram],
    family: Family,
    *,
    weights: Literal["gstat", "counts", "cressie", "equal"] | ArrayLike = "gstat",
    at: Literal["distances", "centers"] = "distances",
    fixed: Fixed = None,
) -> VariogramFit:
    r"""Fit a nugget and a structure by minimising :math:`\sum_k w_k (\hat\gamma_k-\gamma(h_k))^2`.

    For given ranges the model is linear in its sills, which non-negative least squares finds
    exactly. Only the ranges are searched, from the shortest lag to 20 times the longest, so no
    starting values are needed.

    Parameters
    ----------
    empirical : EmpiricalVariogram, or a list of them
        With several directions, a geometric anisotropy is fitted too. It takes three to find its
        azimuth; with two, the long axis is put along one of them.
    family : class, list of classes, or model
        Such as ``Spherical``, or ``[Spherical, Gaussian]`` for a nested model. A model stands for
        its families, and keeps its anisotropy and Matérn ``nu``.
    weights : {"gstat", "counts", "cressie", "equal"} or array_like
        :math:`N/h^2`; :math:`N/\max N`; :math:`N/\gamma(h)^2`, with the model refitted until it
        settles; 1; or one number for each class.
    at : {"distances", "centers"}
        Where each class stands: at the mean distance of its pairs, or at its centre.
    fixed : dict, optional
        Values to hold, among ``nugget``, ``partial_sill``, ``scale``, ``practical_range``, ``nu``,
        ``slope``, ``exponent``, ``azimuth`` and ``ratio``. For a nested model, give a list with
        None where the parameter is free.

    Returns
    -------
    VariogramFit
        With ``model``, whose first structure is the nugget, ``sse`` and ``notes``: sentences, each
        with a ``kind``. Landing on a pure nugget or on a bound also warns.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> rain = kl.datasets.precipitation()
    >>> ev = kl.empirical_variogram(rain.coords, rain.values, n_lags=12, max_lag=75)
    >>> kl.fit_variogram(ev, kl.Gaussian).model
    Nugget(9.362) + Gaussian(partial_sill=93.22, scale=44.28)
    """
    table = LagTable(empirical, at)
    w = table.weights(weights)
    fit = _fit_directions(table, family, fixed, w)
    if isinstance(weights, str) and weights == "cressie":
        fit = _reweight(table, family, fixed, fit)
    announce(fit.notes)
    return fit


def _fit(table: LagTable, template: Template, w: Array) -> VariogramFit:
    free = np.array([sill is None for sill in template.sills])
    held = np.array([sill or 0.0 for sill in template.sills])
    if (needed := free.sum() + len(template.unknowns)) > np.count_nonzero(w):
        raise ValueError(
            f"{np.count_nonzero(w)} lag class(es) cannot settle {needed} parameters. "
            "Use more classes, hold some parameters with fixed=, or use fit_reml."
        )
    total = float(w @ table.gamma**2)
    root = np.sqrt(w / total)  # so that errors are relative, whatever the units

    def best_sills(point: Array, free: NDArray[np.bool_] = free) -> tuple[Array, float]:
        design = np.column_stack([root * table.curve(shape) for shape in template.shapes(point)])
        sills, target = held.copy(), root * table.gamma
        if free.any():
            norms = np.linalg.norm(design[:, free], axis=0)
            norms[norms == 0] = 1
            shares = nnls(design[:, free] / norms, target - design @ held, maxiter=100)[0]
            sills[free] = np.where(shares > 1e-10, shares, 0) / norms
        return sills, float(np.sum((target - design @ sills) ** 2))

    guesses = template.guesses()
    point = find_minimum(
        lambda point: math.log(best_sills(point)[1] + 1e-12),
        template.unknowns,
        tries=100,
        descents=3,
        tolerance=1e-8,
        starts=[np.array([guesses.get((u.name, u.part), 0) for u in template.unknowns])],
    )
    sills, error = best_sills(point)
    for k in range(len(free) - 1, 0, -1):  # drop any structure that only mimics another
        fewer = free & (np.arange(len(free)) != k)
        if (simpler := best_sills(point, fewer))[1] <= error + 1e-12:
            (sills, error), free = simpler, fewer
    model = assemble(template.shapes(point), sills)
    return VariogramFit(model, error * total, tuple(landing_notes(template, point, model)))


def _fit_directions(table: LagTable, family: Family, fixed: Fixed, w: Array) -> VariogramFit:
    """Fit, trying each of two directions as the long axis, since two cannot reveal a third."""
    oriented = 2 if len(table.azimuths) > 1 else 0
    template = Template(family, fixed, table.h.min(), table.h.max(), oriented)
    if len(table.azimuths) != 2 or not any(u.name == "cosine" for u in template.unknowns):
        return _fit(table, template, w)
    fits = {
        azimuth: _fit_directions(table, family, {**(fixed or {}), "azimuth": azimuth}, w)
        for azimuth in table.azimuths
    }
    azimuth = min(fits, key=lambda azimuth: fits[azimuth].sse)
    text = f"Two directions cannot locate the long axis: it is assumed at azimuth {azimuth:g}."
    note = FitNote(text, "assumed_azimuth", azimuth=azimuth)
    return replace(fits[azimuth], notes=(*fits[azimuth].notes, note))


def _reweight(table: LagTable, family: Family, fixed: Fixed, fit: VariogramFit) -> VariogramFit:
    """Refit with Cressie's weights, which depend on the model, until it no longer moves."""
    gamma = table.curve(fit.model)
    for step in range(40):
        w = table.counts / np.maximum(gamma, 1e-9 * table.gamma.max()) ** 2
        fit = _fit_directions(table, family, fixed, w)
        change = table.curve(fit.model) - gamma
        if np.all(np.abs(change) <= 1e-5 * gamma):
            return fit
        gamma = gamma + change / (1 if step < 5 else 2)  # half steps break a cycle
    text = "Cressie's weights did not settle, so the fit is approximate. Try weights='gstat'."
    return replace(fit, notes=(*fit.notes, FitNote(text, "unconverged")))

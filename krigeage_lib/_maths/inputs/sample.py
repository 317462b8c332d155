"""The checked data that every method starts from, and the rule for repeated sites."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Indices, as_coords, as_covariates, as_values, name_rows, require_option
from .labels import column_names, warn_if_misaligned

Duplicates = Literal["raise", "mean"]


@dataclass(frozen=True, eq=False)
class Sample:
    """Sites (n, d), values (n,), covariates (n, k) and measurement-error variances (n,)."""

    coords: Array
    values: Array
    covariates: Array
    error_variance: Array
    covariate_names: tuple[str, ...] = ()
    coord_names: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: Any) -> "Sample":
        """Keep some rows, given as indices or as a boolean mask."""
        arrays = ("coords", "values", "covariates", "error_variance")
        return replace(self, **{name: getattr(self, name)[rows] for name in arrays})


def as_sample(
    coords: ArrayLike,
    values: ArrayLike,
    *,
    covariates: ArrayLike | None = None,
    error_variance: ArrayLike = 0.0,
    duplicates: Duplicates = "raise",
) -> Sample:
    """Check the data, and refuse or average error-free values that share a site."""
    require_option(duplicates, "duplicates", "raise", "mean")
    sites = as_coords(coords)
    n = len(sites)
    if n == 0:
        raise ValueError("There are no data: coords is empty.")
    errors = as_values(error_variance, n if np.ndim(error_variance) else 1, "error_variance")
    if (errors < 0).any():
        raise ValueError(
            f"error_variance is negative in {name_rows(np.flatnonzero(errors < 0))}. "
            "Give the variance of each measurement: the square of its standard error."
        )
    extra = as_covariates(covariates, n)
    names = _covariate_names(covariates, extra.shape[1]), column_names(coords)
    sample = Sample(sites, as_values(values, n), extra, errors + np.zeros(n), *names)
    warn_if_misaligned(
        coords=coords, values=values, covariates=covariates, error_variance=error_variance
    )

    site = _first_row_at_same_site(sites)
    if duplicates == "mean":
        return _average(sample, site)
    exact = sample.error_variance == 0
    clashing = np.flatnonzero(exact & (np.bincount(site, weights=exact)[site] > 1))
    if len(clashing):
        raise ValueError(
            f"Repeated sites: the same coordinates appear more than once, in "
            f"{name_rows(clashing)} (counting from 0). "
            'Pass duplicates="mean" to average them, or drop the extra rows.'
        )
    return sample


def _covariate_names(covariates: Any, k: int) -> tuple[str, ...]:
    if hasattr(covariates, "columns"):
        return tuple(map(str, covariates.columns))
    if k == 1:
        return (str(getattr(covariates, "name", None) or "covariate"),)
    return tuple(f"covariate {j + 1}" for j in range(k))


def _first_row_at_same_site(coords: Array) -> Indices:
    site = np.arange(len(coords))
    if np.diff(np.sort(coords[:, 0])).all():  # the usual case: no two share even an x
        return site
    order = np.lexsort(coords.T)
    starts = np.r_[True, np.diff(coords[order], axis=0).any(axis=1)]
    site[order] = order[starts][np.cumsum(starts) - 1]
    return site


def _average(sample: Sample, site: Indices) -> Sample:
    first, group, count = np.unique(site, return_inverse=True, return_counts=True)
    columns = np.column_stack([sample.values, sample.error_variance, sample.covariates])
    means = np.zeros((len(first), columns.shape[1]))
    np.add.at(means, group, columns / count[group, None])
    return replace(
        sample.take(first),
        values=means[:, 0],
        covariates=means[:, 2:],
        error_variance=means[:, 1] / count,
    )

"""Where to predict: loose points or a grid, flattened on the way in and restored on the way out."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from ..grid import Grid
from .arrays import Array, as_coords, as_covariates, as_floats
from .labels import in_fitted_order, warn_if_misaligned
from .sample import Sample


@dataclass(frozen=True, eq=False)
class Targets:
    """Target sites (m, d), their covariates (m, k), and the grid they came from, if any."""

    coords: Array
    covariates: Array
    grid: Grid | None = None

    def __len__(self) -> int:
        return len(self.coords)

    def restore(self, flat: Array) -> Array:
        """Give results of shape (..., m) the shape that the user expects."""
        return flat if self.grid is None else self.grid.unflatten(flat)


def as_targets(targets: ArrayLike | Grid, sample: Sample, covariates: Any = None) -> Targets:
    """Check targets and their covariates against the data that were fitted."""
    grid = targets if isinstance(targets, Grid) else None
    points = targets.points if isinstance(targets, Grid) else targets
    points = in_fitted_order(points, sample.coord_names, "targets")
    coords = as_coords(points, "targets", sample.coords.shape[1])
    warn_if_misaligned(targets=targets, covariates=covariates)
    covariates = in_fitted_order(covariates, sample.covariate_names, "covariates")
    if grid is not None and covariates is not None:
        covariates = as_floats(covariates, "covariates")
        if covariates.shape[:2] == grid.shape:
            covariates = covariates[grid.mask]
    extra = as_covariates(covariates, len(coords))
    if extra.shape[1] != sample.covariates.shape[1]:
        raise ValueError(
            f"fit was given {sample.covariates.shape[1]} covariate(s) but the targets have "
            f"{extra.shape[1]}. Pass the same variables as covariates= to both."
        )
    return Targets(coords, extra, grid)

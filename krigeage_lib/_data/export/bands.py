"""Named maps on a grid, checked before they leave the library."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._maths.grid import Grid
from ..._maths.inputs.arrays import Array, as_floats
from ..._maths.inputs.rasters import aligned
from ..geography.crs import crs_name, in_kilometers

#: No projection of the Earth has coordinates past the first, or a width past the second, in km.
FARTHEST, WIDEST = 100_000, 41_000


def as_images(grid: Grid, bands: Mapping[str, ArrayLike], crs: Any) -> dict[str, Array]:
    """Return each band as an array (ny, nx) that is NaN outside the grid's mask."""
    if not isinstance(grid, Grid):
        raise ValueError(f"grid must be a Grid, not {type(grid).__name__}.")
    if not isinstance(bands, Mapping) or not bands:
        raise ValueError('bands must name its arrays, as in {"estimate": estimate}.')
    if crs is not None:
        _require_kilometers(grid, crs)
    images = {}
    for name, band in bands.items():
        image = as_floats(aligned(band, grid.x, grid.y, f"band {name!r}"), f"band {name!r}")
        if image.shape != grid.shape:
            raise ValueError(
                f"Band {name!r} has shape {image.shape} but the grid has (ny, nx) = {grid.shape}."
            )
        images[str(name)] = np.where(grid.mask, image, np.nan)
    return images


def _require_kilometers(grid: Grid, crs: Any) -> None:
    plane = in_kilometers(crs)
    corners = np.array([grid.x[[0, -1]], grid.y[[0, -1]]]).T
    if np.abs(corners).max() > FARTHEST or np.ptp(corners, axis=0).max() > WIDEST:
        raise ValueError(
            f"{grid} does not fit {crs_name(plane)} when read in kilometres, as it must be with "
            "a crs. If it is in metres, give Grid(grid.x / 1000, grid.y / 1000)."
        )

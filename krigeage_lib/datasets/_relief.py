"""Altitude from the bundled relief models."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RegularGridInterpolator

from .._maths.grid import Grid
from .._maths.inputs.arrays import Array, as_coords, name_rows, require_option
from ._degrees import map_crs, to_degrees
from ._files import LAMBERT_93, read_arrays


def relief(
    name: Literal["france", "switzerland"], where: ArrayLike | Grid, *, crs: Any = None
) -> Array:
    """Altitude in metres, interpolated bilinearly in a relief model. The sea is at 0.

    Parameters
    ----------
    name : {"france", "switzerland"}
        ``"france"`` has cells of about 6 x 9 km, which smooth away peaks and valleys; it
        spans 9°W to 13°E and 39°N to 54°N. ``"switzerland"`` is the 1 km model of `sic97`.
    where : array_like of shape (m, 2), or Grid
        In the coordinates of `france_temperature` (Lambert-93 km) or of `sic97`.
    crs : str, int or pyproj.CRS, optional
        For France, another CRS of ``where``: kilometres if projected, or ``"EPSG:4326"``.

    Returns
    -------
    ndarray
        Shape (m,), or (ny, nx) with NaN in the masked cells: ready for ``covariates=``.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> atlantic, alps = kl.datasets.relief("france", [[-4, 46], [6.8, 45.3]], crs="EPSG:4326")
    >>> float(atlantic), bool(alps > 2000)
    (0.0, True)
    """
    require_option(name, "name", "france", "switzerland")
    points = where.points if isinstance(where, Grid) else as_coords(where, "where", dim=2)
    if name == "france":
        points = to_degrees(points, map_crs(LAMBERT_93 if crs is None else crs))
    elif crs is not None:
        raise ValueError("The Swiss relief has no CRS: use the coordinates of sic97, without crs.")
    model = read_arrays(f"{name}_relief")
    x, y = model["x"], model["y"]
    surface = RegularGridInterpolator((x, y), model["altitude"].T.astype(float), bounds_error=False)
    altitude = surface(points)
    if len(outside := np.flatnonzero(np.isnan(altitude))):
        unit = "degrees" if name == "france" else "km"
        raise ValueError(
            f"The relief of {name.title()} spans {x[0]:.0f} to {x[-1]:.0f} {unit} east and "
            f"{y[0]:.0f} to {y[-1]:.0f} {unit} north, which leaves out {name_rows(outside)}. "
            "Check that the points are in the data set's kilometres, or use a smaller grid."
        )
    return where.unflatten(altitude) if isinstance(where, Grid) else altitude

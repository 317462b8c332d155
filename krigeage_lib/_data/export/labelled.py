"""Maps as a labelled xarray grid."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from ..._maths.grid import Grid
from ..geography.crs import in_kilometers
from ..optional import require
from .bands import as_images


def to_xarray(grid: Grid, bands: Mapping[str, ArrayLike], crs: Any = None) -> Any:
    """Return maps on a grid as an ``xarray.Dataset`` with dimensions ``(y, x)``.

    The coordinates are the grid's own. The CRS, whose unit is the kilometre, is in the coordinate
    ``spatial_ref``, where the CF conventions and rioxarray look for it.

    Parameters
    ----------
    grid, bands, crs
        As for `write_geotiff`.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> grid = kl.Grid([700, 710], [6600, 6610])
    >>> maps = kl.to_xarray(grid, {"estimate": [[1, 2], [3, 4]]}, "EPSG:2154")
    >>> maps["estimate"].sel(x=700, y=6610).item()
    3.0
    """
    xarray = require("xarray", "A labelled grid", "xarray")
    images = as_images(grid, bands, crs)
    coords: dict[str, Any] = {"y": grid.y, "x": grid.x}
    mapping = {}
    if crs is not None:
        for name, axis in list(coords.items()):
            attributes = {"units": "km", "standard_name": f"projection_{name}_coordinate"}
            coords[name] = (name, axis, attributes | {"axis": name.upper()})
        coords["spatial_ref"] = ((), 0, {"crs_wkt": in_kilometers(crs).to_wkt()})
        mapping = {"grid_mapping": "spatial_ref"}
    return xarray.Dataset({name: (("y", "x"), z, mapping) for name, z in images.items()}, coords)

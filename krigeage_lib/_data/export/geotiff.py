"""Maps as GeoTIFF rasters, for QGIS and other GIS programs."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._maths.grid import Grid
from ..geography.crs import in_meters
from ..optional import require
from .bands import as_images
from .saving import new_file


def write_geotiff(
    path: str | os.PathLike[str],
    grid: Grid,
    bands: Mapping[str, ArrayLike],
    crs: Any,
    *,
    overwrite: bool = False,
) -> Path:
    """Write maps on a grid as one GeoTIFF, north up, with NaN as its no-data value.

    Parameters
    ----------
    path : path
    grid : Grid
        Cell centres, in kilometres if there is a ``crs``.
    bands : dict of str to array_like, shape (ny, nx)
        Each band's name and values, as ``predict(grid)`` returns them.
    crs : pyproj.CRS, str, int or None
        The projection, usually ``points.crs``. The file is in that projection's metres
        (EPSG:2154 for France). With None, the grid's coordinates are written as they are.
    overwrite : bool
        Replace an existing file.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import krigeage_lib as kl
    >>> grid = kl.Grid([700, 710], [6600, 6610])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "map.tif")
    ...     kl.write_geotiff(path, grid, {"estimate": [[1, 2], [3, 4]]}, "EPSG:2154").name
    'map.tif'
    """
    rasterio = require("rasterio", "Writing a GeoTIFF", "report")
    images = as_images(grid, bands, crs)
    scale = 1 if crs is None else 1000
    (west, _, _, north), (dx, dy) = scale * np.array(grid.extent), scale * np.array(grid.step)
    profile = {
        "driver": "GTiff",
        "height": grid.shape[0],
        "width": grid.shape[1],
        "count": len(images),
        "dtype": "float64",
        "nodata": np.nan,
        "compress": "deflate",
        "crs": None if crs is None else in_meters(crs).to_wkt(),
        "transform": rasterio.Affine(dx, 0, west, 0, -dy, north),
    }
    target = Path(path).expanduser()
    with new_file(target, overwrite) as draft:
        with rasterio.open(draft, "w", **profile) as raster:
            for number, (name, image) in enumerate(images.items(), 1):
                raster.write(image[::-1], number)
                raster.set_band_description(number, name)
        # GDAL keeps beside the file a CRS that GeoTIFF cannot hold, and cached statistics.
        written, former = (Path(f"{file}.aux.xml") for file in (draft, target))
        if written.exists():
            written.replace(former)
        elif overwrite:
            former.unlink(missing_ok=True)
    return target

"""Files in and out: reading points, projections, downloads, rasters and saved models."""

from .download.cache import download_meteonet
from .export.geotiff import write_geotiff
from .export.labelled import to_xarray
from .export.model_files import load_model, save_model
from .geography.projection import project, unproject
from .points import PointData
from .reading import read_points

__all__ = [
    "PointData",
    "download_meteonet",
    "load_model",
    "project",
    "read_points",
    "save_model",
    "to_xarray",
    "unproject",
    "write_geotiff",
]

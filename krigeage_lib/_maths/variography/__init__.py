"""Estimating a variogram from data."""

from .cloud import variogram_cloud
from .covariance import empirical_covariance
from .empirical import empirical_variogram
from .map import variogram_map

__all__ = [
    "empirical_covariance",
    "empirical_variogram",
    "variogram_cloud",
    "variogram_map",
]

"""Fitting a variogram model: to an experimental variogram, or straight to the data."""

from .least_squares import fit_variogram
from .reml import fit_reml

__all__ = ["fit_reml", "fit_variogram"]

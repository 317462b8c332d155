"""Several variables at once: cross-variograms, their model, its fit, and cokriging."""

from .cokriging import Cokriging
from .coregionalization import Coregionalization
from .cross_variograms import cross_variograms
from .fit import CoregionalizationFit, fit_coregionalization

__all__ = [
    "Cokriging",
    "Coregionalization",
    "CoregionalizationFit",
    "cross_variograms",
    "fit_coregionalization",
]

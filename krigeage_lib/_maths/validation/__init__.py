"""Cross-validation."""

from .calibration import Calibration, check_uncertainty
from .comparison import compare
from .crossvalidation import cross_validate
from .splits import HoldOut, KFold, SpatialBlocks

__all__ = [
    "Calibration",
    "check_uncertainty",
    "HoldOut",
    "KFold",
    "SpatialBlocks",
    "compare",
    "cross_validate",
]

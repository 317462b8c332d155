"""The whole distribution of a variable: declustering, normal scores and indicator kriging."""

from .declustering import declustering_weights
from .indicator import IndicatorKriging
from .normal_scores import NormalScores

__all__ = ["IndicatorKriging", "NormalScores", "declustering_weights"]

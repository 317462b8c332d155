"""The fast engine. Read `krigeage_lib.textbook` first, then `equations`: the rest feeds it."""

from ..neighborhood import Neighborhood
from .block import Block
from .ordinary import OrdinaryKriging
from .simple import SimpleKriging
from .transformed import TransformedKriging
from .universal import UniversalKriging

__all__ = [
    "Block",
    "Neighborhood",
    "OrdinaryKriging",
    "SimpleKriging",
    "TransformedKriging",
    "UniversalKriging",
]

"""What the notebooks stand on: explorers for the chapters, checks for the practicals."""

from ._checking.checks import check, hint, passed, progress
from ._explorers.controls import Choice, Slider, Toggle
from ._explorers.explorer import explore
from ._explorers.places import Direction, Point
from ._labs.widget import lab
from ._setup import setup

__all__ = [
    "Choice",
    "Direction",
    "Point",
    "Slider",
    "Toggle",
    "check",
    "explore",
    "hint",
    "lab",
    "passed",
    "progress",
    "setup",
]

"""What the notebooks stand on: explorers for the chapters, checks for the practicals."""

from ._checking.commands import assigned, check, hint, passed, progress
from ._checking.commands import register_magic as _register_magic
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
    "assigned",
    "check",
    "explore",
    "hint",
    "lab",
    "passed",
    "progress",
    "setup",
]

_register_magic()

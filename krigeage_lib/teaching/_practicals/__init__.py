"""The checks and hints of each practical: `pNN.py` defines `EXERCISES` for chapter NN."""

import importlib
import pkgutil

from .._checking.compare import as_numbers
from .._checking.exercises import Custom, Exercise, Function, MultipleChoice, Value, Written

__all__ = ["Custom", "Exercise", "Function", "MultipleChoice", "Value", "Written", "as_numbers"]


def numbers() -> list[str]:
    """The practicals that exist: "01", "02"..."""
    return sorted(module.name[1:] for module in pkgutil.iter_modules(__path__))


def load(practical: str) -> dict[str, Exercise]:
    """The exercises of one practical, by number."""
    if practical not in numbers():
        raise ValueError(
            f"There is no practical {practical!r}. Write its number as in the heading, "
            'with two digits and quotes: "08" for a practical, "08.3" for an exercise.'
        )
    return importlib.import_module(f"{__name__}.p{practical}").EXERCISES


def checked(practical: str) -> list[str]:
    """The numbers of a practical's exercises that have a check."""
    return [number for number, kind in load(practical).items() if not isinstance(kind, Written)]

"""What the user asks a fit for: which structures, and which of their parameters are held."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..inputs.arrays import as_number
from ..models import Matern, Nugget, Power, VariogramModel
from ..models.anisotropy import as_anisotropy
from ..models.bounded import Bounded

Family = type[VariogramModel] | VariogramModel | Sequence[type[VariogramModel] | VariogramModel]
Fixed = Mapping[str, Any] | None


@dataclass
class Part:
    """One structure to fit: its class, its held parameters, and a first guess at its range."""

    family: Any
    held: dict[str, Any]
    guess: float | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """The parameters that can be held; the first multiplies the whole structure."""
        if issubclass(self.family, Power):
            return "slope", "exponent"
        return "partial_sill", "scale", "practical_range", *self.family._shape_parameters


def read_request(family: Family, fixed: Fixed) -> tuple[list[Part], dict[str, float]]:
    """Return the structures, then what is held of ``nugget``, ``azimuth`` and ``ratio``."""
    parts = _parts(family)
    if not isinstance(fixed, Mapping | None):
        raise TypeError(f'fixed must be a dictionary, such as {{"nugget": 0}}, not {fixed!r}.')
    shared = {}
    for name, value in (fixed or {}).items():
        owners = [part for part in parts if name in part.names]
        if name in ("nugget", "azimuth", "ratio"):
            shared[name] = as_number(value, name, -np.inf if name == "azimuth" else 0)
        elif not owners:
            known = dict.fromkeys(["nugget", *(n for part in parts for n in part.names)])
            raise ValueError(f"This model has no {name!r} to fix. It has: {', '.join(known)}.")
        else:
            each = list(value) if np.ndim(value) else [value] * len(owners)
            if len(each) != len(owners):
                raise ValueError(
                    f"fixed[{name!r}] must be a number, or a list of {len(owners)} with None "
                    "for the structures where it is free."
                )
            for part, number in zip(owners, each):
                if number is not None:
                    part.held[name] = as_number(number, name, 0)
    return parts, shared


def with_anisotropy(family: Family, anisotropy: object, keep: bool = False) -> Any:
    """The family with this anisotropy held in each structure that may not ``keep`` its own."""
    held = {"anisotropy": as_anisotropy(anisotropy)}
    parts = _parts(family)
    return [
        Part(p.family, held | p.held if keep else p.held | held, p.guess) for p in parts
    ] or Nugget


def _parts(item: Any) -> list[Part]:
    if isinstance(item, list | tuple) and item:
        return [part for each in item for part in _parts(each)]
    if isinstance(item, Part):
        return [Part(item.family, dict(item.held), item.guess)]
    if item is Nugget:
        return []
    if isinstance(item, type) and issubclass(item, Bounded | Power):
        return [Part(item, {})]
    if not isinstance(item, VariogramModel):
        raise TypeError(
            f"family must be a model class such as Spherical, a list of them, or a model, "
            f"not {item!r}."
        )
    parts = []
    for structure in item.structures:
        if not isinstance(structure, Nugget):
            held = {"nu": structure.nu} if isinstance(structure, Matern) else {}
            if structure.anisotropy is not None:
                held["anisotropy"] = structure.anisotropy
            parts.append(Part(type(structure), held, getattr(structure, "practical_range", None)))
    return parts

"""A model with blanks: from a vector of unknowns to structures, for both ways of fitting."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from ..inputs.arrays import Array
from ..models import Anisotropy, BoundedLinear, Matern, Nugget, Power, Spherical, VariogramModel
from ..models.base import Nested, Structure
from .descent import Unknown
from .request import Family, Fixed, Part, read_request

#: The search for a practical range ends at this many times the longest lag.
FARTHEST = 20
#: The search for an anisotropy ends at this logarithm of long range over short.
MOST_ELONGATED = 3.0


class Template:
    """A nugget and some structures, whose shapes are set by `unknowns`, and whose sills are not.

    Ranges are searched by their logarithm, which makes a fit indifferent to units. Where
    ``oriented`` is 2 or 3, the structures share an anisotropy to be found in that many dimensions.
    """

    def __init__(
        self, family: Family, fixed: Fixed, shortest: float, longest: float, oriented: int = 0
    ) -> None:
        self.parts, self.shared = read_request(family, fixed)
        self.oriented = oriented if any("anisotropy" not in p.held for p in self.parts) else 0
        if not self.oriented and self.shared.keys() & {"azimuth", "ratio"}:
            raise ValueError(
                "azimuth and ratio can be fixed only where an anisotropy is being fitted. "
                "To hold both, give a model that has that anisotropy as the family."
            )
        #: The nugget, then each partial sill or slope: a number where it is held, or None.
        self.sills = [self.shared.get("nugget"), *(p.held.get(p.names[0]) for p in self.parts)]
        self._longest = longest
        self.unknowns = [*self._shape_unknowns(shortest / longest), *self._direction_unknowns()]

    def shapes(self, point: Array) -> list[Structure]:
        """The nugget and the structures, each with a sill or slope of 1."""
        found = {(u.name, u.part): float(value) for u, value in zip(self.unknowns, point)}
        anisotropy = self._anisotropy({name: value for (name, _), value in found.items()})
        shapes: list[Structure] = [Nugget(1)]
        for k, part in enumerate(self.parts, 1):
            settings: dict[str, Any] = {"anisotropy": anisotropy, **part.held, part.names[0]: 1}
            for name in ("nu", "exponent"):
                if (name, k) in found:
                    settings[name] = math.exp(found[name, k])
            if ("range", k) in found:
                reach = self._longest * math.exp(found["range", k])
                if anisotropy is not None and "anisotropy" not in part.held:
                    reach /= math.sqrt(anisotropy.ratio)  # the unknown is the mean of both axes
                if "nu" in settings:  # near enough for a search, and much quicker
                    settings["scale"] = reach / (3 * (2 * settings["nu"]) ** 0.42)
                else:
                    settings["practical_range"] = reach
            shapes.append(part.family(**settings))
        return shapes

    def guesses(self) -> dict[tuple[str, int], float]:
        """The unknowns for which a model given as the family suggests a value."""
        ranges = enumerate((part.guess for part in self.parts), 1)
        return {("range", k): math.log(guess / self._longest) for k, guess in ranges if guess}

    def _shape_unknowns(self, shortest: float) -> Iterator[Unknown]:
        for k, part in enumerate(self.parts, 1):
            if _is_free(part, "scale") and _is_free(part, "practical_range"):
                low, rough = math.log(shortest), issubclass(part.family, Spherical | BoundedLinear)
                yield Unknown("range", k, low, math.log(FARTHEST), (low, math.log(3)), rough)
            if issubclass(part.family, Matern) and _is_free(part, "nu"):
                yield Unknown("nu", k, math.log(0.1), math.log(10), (-1.2, 1.2))
            if issubclass(part.family, Power) and _is_free(part, "exponent"):
                yield Unknown("exponent", k, math.log(0.02), math.log(1.98), (-1.2, 0.6))

    def _direction_unknowns(self) -> Iterator[Unknown]:
        free = {"azimuth", "ratio"} - self.shared.keys() if self.oriented else set()
        if len(free) == 2:  # the elongation times cos and sin of 2 * azimuth: smooth at isotropy
            for name in ("cosine", "sine"):
                yield Unknown(name, 0, -MOST_ELONGATED, MOST_ELONGATED, (-1.3, 1.3))
        elif "ratio" in free:
            yield Unknown("elongation", 0, 0, MOST_ELONGATED, (0, 2))
        elif "azimuth" in free and self.shared["ratio"] != 1:
            yield Unknown("angle", 0, -2 * math.pi, 3 * math.pi, (0, math.pi))
        if self.oriented == 3:
            yield Unknown("vertical", 0, math.log(1e-4), math.log(1e3), (-4, 1))

    def _anisotropy(self, found: dict[str, float]) -> Anisotropy | None:
        if not self.oriented:
            return None
        if "cosine" in found:
            found["elongation"] = math.hypot(found["cosine"], found["sine"])
            found["angle"] = math.atan2(found["sine"], found["cosine"]) / 2
        ratio = self.shared.get("ratio", math.exp(-found.get("elongation", 0)))
        azimuth = self.shared.get("azimuth", math.degrees(found.get("angle", 0)) % 180)
        vertical = math.exp(found["vertical"]) * math.sqrt(ratio) if "vertical" in found else 1
        return Anisotropy(azimuth=azimuth, ratio=ratio, vertical_ratio=vertical)


def assemble(shapes: Sequence[Structure], sills: Any) -> VariogramModel:
    """The sum of the shapes, each multiplied by its sill."""
    parts = tuple(shape._times(float(sill)) for shape, sill in zip(shapes, sills))
    return parts[0] if len(parts) == 1 else Nested(parts)


def _is_free(part: Part, name: str) -> bool:
    return name in part.names and name not in part.held

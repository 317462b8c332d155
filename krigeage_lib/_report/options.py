"""Every choice that shapes a report, in a form that JSON holds exactly."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from pyproj import CRS

from .._data.geography.crs import as_crs, is_plain
from .._maths.inputs.arrays import as_count, as_number
from .._maths.kriging.boxcox import NAMED_POWERS, Transform
from .._maths.models import Exponential, Gaussian, Matern, Power, Spherical, VariogramModel
from .._maths.models.records import from_dict, to_dict
from .._maths.neighborhood import Neighborhood

MODEL_OPTIONS: dict[str, Any] = {
    "spherical": Spherical,
    "exponential": Exponential,
    "gaussian": Gaussian,
    "matern": Matern(partial_sill=1, scale=1, nu=1.5),
    "power": Power,
}
DRIFTS = ("constant", "linear", "quadratic")
LANGUAGES = ("en", "fr")
CHOICES = {
    "drift": DRIFTS,
    "transform": ("auto", *NAMED_POWERS),
    "nonnegative": (None, True, False),
    "lang": LANGUAGES,
    "outline": ("smooth", "discs"),
}
#: What is handed on to `read_points`.
READING = (
    *("value", "x", "y", "crs", "bounds", "covariates", "date", "duplicates", "units", "celsius"),
    *("missing", "keep_doubtful", "date_column", "dayfirst", "decimal", "separator", "encoding"),
    *("sheet", "where", "below_limit", "classes"),
)


@dataclass(frozen=True, kw_only=True)
class Options:
    """See `report`. Manifests hold these names, so they never change."""

    reading: dict[str, Any] = field(default_factory=dict)
    model: Any = "auto"  # a family's name, or the dictionary of a model
    anisotropy: bool = True
    drift: str = "constant"
    transform: str = "auto"
    nonnegative: bool | None = None
    max_points: int | None = None
    radius: float | None = None
    resolution: float | None = None
    max_distance: float | None = None
    land_mask: bool = True
    lang: str = "en"
    title: str | None = None
    label: str | None = None
    seed: int = 0
    threshold: float | None = None
    boundary_layer: str | None = None
    outline: str = "smooth"  # "discs" in the manifests of version 1

    def __post_init__(self) -> None:
        for name in self.reading:
            if name not in READING:
                raise TypeError(f"A report has no option {name!r}: see help(kl.report).")
        checked: dict[str, Any] = {
            "reading": {k: _plain(k, v) for k, v in self.reading.items() if v is not None},
            "model": _as_model(self.model),
            "anisotropy": bool(self.anisotropy),
            "land_mask": bool(self.land_mask),
            "seed": as_count(self.seed, "seed=", 0),
        }
        for name, allowed in CHOICES.items():
            if (given := getattr(self, name)) not in allowed:
                raise ValueError(f"{name}= takes {', '.join(map(str, allowed))}; not {given!r}.")
        for name in ("radius", "resolution", "max_distance"):
            if (given := getattr(self, name)) is not None:
                checked[name] = as_number(given, f"{name}=", 0, strict=True)
        if self.threshold is not None:
            checked["threshold"] = as_number(self.threshold, "threshold=")
        if self.max_points is not None:
            checked["max_points"] = as_count(self.max_points, "max_points=")
        if isinstance(checked["model"], dict):
            checked["transform"] = _scale_of(checked["model"].pop("power", None), self.transform)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.nonnegative is False and self.power is not None:
            raise ValueError(f'transform="{self.transform}" rules out nonnegative=False.')

    @property
    def covariates(self) -> list[str]:
        """The columns of the external drift."""
        return [
            *dict.fromkeys(self.reading.get("covariates", []) + self.reading.get("classes", []))
        ]

    @property
    def crs(self) -> CRS | None:
        """The CRS that the user gave for x and y."""
        given = self.reading.get("crs")
        return None if given is None or is_plain(given) else as_crs(given)

    @property
    def degree(self) -> int:
        """The degree of the polynomial drift."""
        return DRIFTS.index(self.drift)

    @property
    def power(self) -> float | None:
        """The Box-Cox power that was asked for, if any."""
        return NAMED_POWERS.get(self.transform)

    @property
    def neighborhood(self) -> Neighborhood | None:
        """The one that was asked for, if any."""
        if self.max_points is None and self.radius is None:
            return None
        return Neighborhood(max_points=self.max_points, radius=self.radius)

    @property
    def given_model(self) -> VariogramModel | None:
        """The model, if it is not to be fitted."""
        return from_dict(self.model) if isinstance(self.model, dict) else None


def _as_model(model: Any) -> Any:
    if isinstance(model, VariogramModel):
        return to_dict(model)
    if isinstance(model, dict):
        return to_dict(from_dict(model))
    name = model.__name__ if isinstance(model, type) else model
    if isinstance(name, str) and (key := name.lower().replace("é", "e")) in (
        "auto",
        *MODEL_OPTIONS,
    ):
        return key
    raise ValueError(
        f"model= takes auto, {', '.join(MODEL_OPTIONS)}, or a saved model file; "
        f"{str(model)!r} is none of these."
    )


def _scale_of(power: float | None, asked: str) -> str:
    """A supplied model is used on the scale that it states; else on the one asked for, or raw."""
    if power is None:
        return "none" if asked == "auto" else asked
    own = Transform(power).name
    if own not in NAMED_POWERS:
        raise ValueError(
            f"The model describes a Box-Cox transform of power {power:g}, and a report takes only "
            "the logarithm or the square root. Leave out model= to have one fitted."
        )
    if asked not in ("auto", own):
        raise ValueError(
            f'The model describes the {own} of the values, so transform="{asked}" would give a '
            "wrong map. Leave out transform=, or model= to have one fitted."
        )
    return own


def _plain(name: str, value: Any) -> Any:
    """Strings, numbers and lists, so that a rerun reads exactly what the first run read."""
    if name == "where":
        if not isinstance(value, Mapping):
            raise ValueError('where= names columns and their values, as in {"parameter": "Pb"}.')
        return {str(k): "" if v is None else _plain("", v) for k, v in value.items()}
    if name == "crs" and not is_plain(value):
        as_crs(value)
        return value if isinstance(value, str) else as_crs(value).to_string()
    if name in ("covariates", "classes"):
        return list(dict.fromkeys(map(str, [value] if isinstance(value, str) else value)))
    if isinstance(value, list | tuple | set | range | np.ndarray):
        return [_plain("", item) for item in value]
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    return value if isinstance(value, numbers.Real) and np.isfinite(float(value)) else str(value)

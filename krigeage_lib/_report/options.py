"""Every choice that shapes a report, in a form that JSON holds exactly."""

import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS

from .._data.export.model_files import load_model
from .._data.geography.crs import as_crs, is_plain
from .._maths.inputs.arrays import as_count, as_number
from .._maths.models import Exponential, Gaussian, Matern, Power, Spherical, VariogramModel
from .._maths.models.records import from_dict, to_dict

MODEL_OPTIONS: dict[str, Any] = {
    "spherical": Spherical,
    "exponential": Exponential,
    "gaussian": Gaussian,
    "matern": Matern(partial_sill=1, scale=1, nu=1.5),
    "power": Power,
}
DRIFTS = ("constant", "linear", "quadratic")
POWERS = {"none": None, "log": 0.0, "sqrt": 0.5}
LANGUAGES = ("en", "fr")
CHOICES = {
    "drift": DRIFTS,
    "transform": tuple(POWERS),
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
    transform: str = "none"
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
                raise ValueError(f"{name}= takes {', '.join(allowed)}; not {given!r}.")
        for name in ("radius", "resolution", "max_distance"):
            if (given := getattr(self, name)) is not None:
                checked[name] = as_number(given, f"{name}=", 0, strict=True)
        if self.threshold is not None:
            checked["threshold"] = as_number(self.threshold, "threshold=")
        if self.max_points is not None:
            checked["max_points"] = as_count(self.max_points, "max_points=")
        for name, value in checked.items():
            object.__setattr__(self, name, value)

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
        """The Box-Cox power, or None for no transform."""
        return POWERS[self.transform]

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
    if isinstance(model, str | os.PathLike) and Path(model).expanduser().is_file():
        return to_dict(load_model(model))
    raise ValueError(
        f"model= takes auto, {', '.join(MODEL_OPTIONS)}, or a saved model file; "
        f"{str(model)!r} is none of these."
    )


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

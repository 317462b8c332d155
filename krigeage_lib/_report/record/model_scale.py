"""The scale of a model file, which only some files state."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..._data.export.model_files import load_model
from ..._maths.errors import warn
from ..options import MODEL_OPTIONS
from .manifest import read_manifest


def with_its_scale(model: Any, transform: str) -> Any:
    """Load ``model`` if it names a file. The manifest beside it may tell its scale."""
    if model in ("auto", *MODEL_OPTIONS):
        return model
    if not (isinstance(model, str | os.PathLike) and (path := Path(model).expanduser()).is_file()):
        return model
    loaded, transformed, beside = load_model(path), transform in ("log", "sqrt"), None
    if loaded.power is not None:
        return loaded
    with suppress(ValueError, OSError):
        beside = read_manifest(path.parent).recipe.exported
    if beside is None or beside.with_power(None) != loaded:
        if transformed:
            warn(
                f"{path.name} does not say which scale it describes. It is taken to be a model of "
                f"the {transform} of the values: check that it was fitted to those."
            )
        return loaded
    if transformed and beside.power is None:
        raise ValueError(
            f"{path.name} describes the values themselves, not their {transform}. Leave out "
            f"transform=, or give a model of that scale, such as a report's model_{transform}.json."
        )
    return beside

"""The record of a report: what went in, what came out, and with which software."""

import os
import platform
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from ..._data.export.versioned import read_versioned
from ..._maths.kriging.boxcox import NAMED_POWERS, Transform
from ..._maths.models import Anisotropy
from ..._maths.models.records import from_dict, to_dict
from ..._maths.neighborhood import Neighborhood
from ..._version import __version__
from ..compute.fitting import Recipe
from ..load.inputs import Input, checksum
from ..options import Options

NAME = "manifest.json"
FORMAT = "krigeage-report"
VERSION = 2
MAX_BYTES = 5_000_000
PACKAGES = (
    *("numpy", "scipy", "pandas", "pyproj", "matplotlib", "shapely", "rasterio", "jinja2"),
    *("python-docx", "openpyxl"),
)
ROLES = ("data", "stations", "targets", "boundary", "raster")


@dataclass(frozen=True)
class Manifest:
    """A manifest as read; ``inputs`` pairs each file with its checksum and its companions'."""

    folder: Path
    version: int
    inputs: list[tuple[Input, list[str]]]
    options: Options
    recipe: Recipe
    versions: dict[str, str]
    files: dict[str, str]


def versions() -> dict[str, str]:
    """The software now in use."""
    found = {"krigeage": __version__, "python": platform.python_version()}
    return found | {name: metadata.version(name) for name in PACKAGES}


def make_record(inputs: list[Input], options: Options, recipe: Recipe, out: Path) -> dict[str, Any]:
    """A manifest, but for the checksums of the report's own files."""
    listed = []
    for item in inputs:
        path = f"input/{item.path.name}" if item.copied else _relative(item.path, out)
        entry: dict[str, Any] = {"role": item.role, "path": path, "sha256": checksum(item.path)}
        entry |= {"covariate": item.covariate} if item.covariate else {}
        if companions := {path.name: checksum(path) for path in item.companions}:
            entry["companions"] = companions
        listed.append(entry | ({"copied": True} if item.copied else {}))
    return {
        "format": FORMAT,
        "version": VERSION,
        "inputs": listed,
        "options": asdict(options),
        "model": to_dict(recipe.exported),
        "kriging": {
            "model": to_dict(recipe.model),
            "transform": recipe.scale.name,
            "nonnegative": recipe.scale.nonnegative,
            "neighborhood": recipe.neighborhood and asdict(recipe.neighborhood),
        },
        "versions": versions(),
    }


def checksums(folder: Path) -> dict[str, str]:
    """Those of all the files under a folder."""
    found = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {name: checksum(found[name]) for name in sorted(found) if found[name].is_file()}


def read_manifest(path: Path) -> Manifest:
    """Read a manifest, or the one in a report's folder. Nothing in it is executed."""
    path = path / NAME if path.is_dir() else path
    if not path.is_file():
        raise FileNotFoundError(f"There is no manifest {path}.")
    record = read_versioned(path, "the manifest of a report", FORMAT, VERSION, MAX_BYTES)
    folder = path.parent.resolve()
    try:
        inputs = [
            (_as_input(entry, folder), [entry["sha256"], *entry.get("companions", {}).values()])
            for entry in record["inputs"]
        ]
        if not any(item.role == "data" for item, _ in inputs):
            raise ValueError("it names no data file.")
        now = _from_version_1(record) if record["version"] == 1 else record
        software, files = {**record["versions"]}, {**record["files"]}
        options, recipe = Options(**now["options"]), _as_recipe(now)
        return Manifest(folder, record["version"], inputs, options, recipe, software, files)
    except KeyError as error:
        raise ValueError(f"{path} is damaged: it lacks {error}.") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise ValueError(f"{path} is damaged: {error}") from None


def _from_version_1(record: dict[str, Any]) -> dict[str, Any]:
    """Its one model is on the scale of its options, and its outline is made of discs."""
    options = {"transform": "none", "outline": "discs"} | record["options"]
    asked = Options(**options)
    kriging = {
        "model": record["model"],
        "transform": asked.transform,
        "nonnegative": False,
        "neighborhood": asked.neighborhood and asdict(asked.neighborhood),
    }
    return {
        "options": options,
        "model": record["model"] | {"power": asked.power},
        "kriging": kriging,
    }


def _as_recipe(record: dict[str, Any]) -> Recipe:
    kriging = record["kriging"]
    if search := kriging["neighborhood"]:
        ellipse = search["anisotropy"] and Anisotropy(**search["anisotropy"])
        search = Neighborhood(**search | {"anisotropy": ellipse})
    scale = Transform(NAMED_POWERS[kriging["transform"]], kriging["nonnegative"])
    return Recipe(from_dict(kriging["model"]), scale, search, from_dict(record["model"]))


def _as_input(entry: dict[str, Any], folder: Path) -> Input:
    if entry["role"] not in ROLES:
        raise ValueError(f"an input's role must be among {', '.join(ROLES)}.")
    path = Path(os.path.normpath(folder / entry["path"]))
    return Input(entry["role"], path, entry.get("covariate"), bool(entry.get("copied")))


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # another drive, on Windows
        return path.as_posix()

"""The record of a report: what went in, what came out, and with which software."""

import os
import platform
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from ..._data.export.versioned import read_versioned
from ..._maths.models import VariogramModel
from ..._maths.models.records import from_dict, to_dict
from ..._version import __version__
from ..load.inputs import Input, checksum
from ..options import Options

NAME = "manifest.json"
FORMAT = "krigeage-report"
VERSION = 1
MAX_BYTES = 5_000_000
PACKAGES = ("numpy", "scipy", "pandas", "pyproj", "matplotlib", "shapely", "rasterio", "jinja2")
ROLES = ("data", "stations", "targets", "boundary", "raster")


@dataclass(frozen=True)
class Manifest:
    """A manifest as read; ``inputs`` pairs each file with the checksum that it had."""

    folder: Path
    inputs: list[tuple[Input, str]]
    options: Options
    model: VariogramModel
    versions: dict[str, str]
    files: dict[str, str]


def versions() -> dict[str, str]:
    """The software now in use."""
    found = {"krigeage": __version__, "python": platform.python_version()}
    return found | {name: metadata.version(name) for name in PACKAGES}


def make_record(
    inputs: list[Input], options: Options, model: VariogramModel, out: Path
) -> dict[str, Any]:
    """A manifest, but for the checksums of the report's own files."""
    listed = []
    for item in inputs:
        path = f"input/{item.path.name}" if item.copied else _relative(item.path, out)
        entry: dict[str, Any] = {"role": item.role, "path": path, "sha256": checksum(item.path)}
        entry |= {"covariate": item.covariate} if item.covariate else {}
        listed.append(entry | ({"copied": True} if item.copied else {}))
    return {
        "format": FORMAT,
        "version": VERSION,
        "inputs": listed,
        "options": asdict(options),
        "model": to_dict(model),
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
        inputs = [(_as_input(entry, folder), str(entry["sha256"])) for entry in record["inputs"]]
        if not any(item.role == "data" for item, _ in inputs):
            raise ValueError("it names no data file.")
        options, model = (
            Options(**{"outline": "discs"} | record["options"]),
            from_dict(record["model"]),
        )
        return Manifest(folder, inputs, options, model, {**record["versions"]}, {**record["files"]})
    except KeyError as error:
        raise ValueError(f"{path} is damaged: it lacks {error}.") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise ValueError(f"{path} is damaged: {error}") from None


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

"""Make a report again from its manifest, and say what has changed since."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

from .build import build
from .load.inputs import Input, checksum, existing
from .record.manifest import Manifest, read_manifest, versions
from .result import Report


def rebuild(earlier: Manifest, source: Any, draft: Path, out: Path, **how: bool) -> Report:
    """Redo the study, and compare its tables with the checksums recorded."""
    inputs = _locate(earlier, source, draft)
    changes = [
        f"The input {name} has changed since the report was made: its checksum differs."
        for name in changed_inputs(earlier, inputs)
    ]
    recorded = None if changes else earlier.recipe
    result = build(draft, out, inputs, earlier.options, recorded=recorded, **how)
    now = versions()
    moved = [f"{k} {v} is now {now[k]}" for k, v in earlier.versions.items() if now.get(k, v) != v]
    if moved:
        changes.append(f"Package versions have changed: {', '.join(moved)}.")
    if recorded and earlier.options.given_model is None and "candidates" not in result.tables:
        changes.append("A new fit would choose another model. The map uses the recorded one.")
    before, after = (
        {name: sha for name, sha in files.items() if _compared(name, earlier.version)}
        for files in (earlier.files, read_manifest(out).files)
    )
    differing = sorted(name for name in before | after if before.get(name) != after.get(name))
    outcome = "Every table is identical to the original's, byte for byte."
    if earlier.version == 1:
        outcome = (
            "The map and the predictions are identical to the original's, byte for byte. The "
            "checks around them are those of this version."
        )
    if differing:
        outcome = "The tables are not those of the original."
        changes.append(f"These files differ from the original's: {', '.join(differing)}.")
    return replace(
        result,
        cautions=(*changes, *result.cautions),
        summary=f"{result.summary}\n{outcome}",
        reproduced=not differing,
    )


def changed_inputs(earlier: Manifest, inputs: list[Input]) -> list[str]:
    """The names of those that differ, or whose companions do. Version 1 recorded no companions."""
    changed = []
    for item, (_, before) in zip(inputs, earlier.inputs):
        files = [item.path, *(item.companions if earlier.version > 1 else ())]
        if [*map(checksum, files)] != before:
            changed.append(item.path.name)
    return changed


def _compared(name: str, version: int) -> bool:
    """Whether a file is expected to come out the same."""
    if version == 1:  # its other tables hold a model choice and checks that are made otherwise
        return name in ("grid.csv", "predictions.csv", "tables/summary.csv")
    return name.endswith(".csv") or "tables/" in name


def _locate(earlier: Manifest, source: Any, draft: Path) -> list[Input]:
    """Look for each input where it was, then by its name beside the report and inside it."""
    given = [] if source is None else list(source) if isinstance(source, list | tuple) else [source]
    count = sum(item.role == "data" for item, _ in earlier.inputs)
    if given and len(given) != count:
        raise ValueError(f"The report was made from {count} data file(s), not {len(given)}.")
    inputs = []
    for item, _ in earlier.inputs:
        if item.role == "data" and given:
            inputs.append(Input("data", existing(given.pop(0))))
            continue
        name = item.path.name
        places = (item.path, earlier.folder.parent / name, earlier.folder / name)
        path = next((place for place in places if place.is_file()), None)
        if path is None:
            raise FileNotFoundError(
                f"The input {name} is no longer at {item.path}. Put it back, or beside the "
                "report's folder"
                + (", or give its new path with source=." if item.role == "data" else ".")
            )
        if item.copied:
            (draft / "input").mkdir(exist_ok=True)
            path = Path(shutil.copyfile(path, draft / "input" / name))
        inputs.append(replace(item, path=path))
    return inputs

"""Lay out the course's notebooks and exercises in a folder, keeping any file you changed."""

import argparse
import hashlib
import importlib.util
import json
import os
from collections.abc import Iterator
from pathlib import Path

from .._data.export.saving import new_file

# Remembers each file as it was laid out, which tells an old edition from a student's work.
RECORD = ".krigeage-course.json"
FIRST_NOTEBOOK = "notebooks/00_start_here.ipynb"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of ``krigeage course``."""
    parser.add_argument("folder", type=Path, help="where to put the course; created if need be")
    parser.add_argument("--solutions", action="store_true", help="add the worked practicals")


def run(args: argparse.Namespace) -> int:
    """Copy what is missing, update what is untouched, and name what was kept."""
    folder: Path = args.folder
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give the name of a folder.")
    files = dict(course_files(solutions=args.solutions))
    folder.mkdir(parents=True, exist_ok=True)
    record = read_record(folder / RECORD)
    outcomes: dict[str, list[str]] = {"added": [], "updated": [], "up to date": [], "kept": []}
    try:
        for name, source in files.items():
            content = source.read_bytes()
            outcome = place(content, folder / name, laid_out=record.get(name))
            outcomes[outcome].append(name)
            if outcome != "kept":
                record[name] = digest(content)
    finally:
        write_whole(folder / RECORD, json.dumps(record, indent=1, sort_keys=True).encode())

    counts = ", ".join(f"{len(names)} {outcome}" for outcome, names in outcomes.items() if names)
    print(f"Course files in {folder}: {counts}.")
    if outcomes["kept"]:
        print("Kept, because they differ from the course's (rename one and run again to get both):")
        print("\n".join(f"  {name}" for name in outcomes["kept"]))
    if importlib.util.find_spec("jupyterlab") is None:
        print('The notebooks need JupyterLab: install this project with its "course" extra.')
    print(f"To begin, go to that folder, run `jupyter lab` and open {FIRST_NOTEBOOK}.")
    return 0


def course_files(*, solutions: bool) -> Iterator[tuple[str, Path]]:
    """Each file's name in the laid-out course, with the bundled file that it copies."""
    from .._data.resources import bundled

    for part in ["notebooks", "exercises", *(["solutions"] if solutions else [])]:
        root = bundled(part)
        for path in sorted(root.rglob("*")):
            inside = path.relative_to(root)
            hidden = any(name.startswith(".") or name == "__pycache__" for name in inside.parts)
            if path.is_file() and not hidden:
                yield f"{part}/{inside.as_posix()}", path


def place(content: bytes, target: Path, *, laid_out: str | None) -> str:
    """Write `content` unless that would lose work; `laid_out` is the digest last written there."""
    if not os.path.lexists(target):
        write_whole(target, content)
        return "added"
    if not target.is_file():
        return "kept"
    present = target.read_bytes()
    if present == content:
        return "up to date"
    if digest(present) != laid_out or target.is_symlink():
        return "kept"
    write_whole(target, content)
    return "updated"


def read_record(path: Path) -> dict[str, str]:
    """The digests of the last run. Without them, every file that differs is kept."""
    try:
        record = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}


def write_whole(path: Path, content: bytes) -> None:
    """Write through a temporary file: half a notebook would later pass for a student's work."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with new_file(path, overwrite=True) as draft:
        draft.write_bytes(content)


def digest(content: bytes) -> str:
    """A fingerprint of a file's content."""
    return hashlib.sha256(content).hexdigest()

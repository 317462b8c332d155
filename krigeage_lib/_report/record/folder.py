"""Put a finished report in place, whole or not at all, and lose nothing of the user's."""

import contextlib
import itertools
import os
import shutil
from pathlib import Path

from ..._data.export.saving import scratch_folder
from ..load.inputs import Input, checksum
from .manifest import NAME, read_manifest


def require_free(out: Path, overwrite: bool, inputs: list[Input]) -> dict[str, str]:
    """Refuse a folder that may not be written; return the checksums of the report that it holds."""
    nearest = next(path for path in (out, *out.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise NotADirectoryError(f"{nearest} is not a folder. Choose another name with out=.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise PermissionError(f"You may not write in {nearest}. Choose another folder with out=.")
    if not out.exists() or not any(out.iterdir()):
        return {}
    try:
        earlier = read_manifest(out).files
    except (ValueError, FileNotFoundError):
        raise FileExistsError(
            f"The folder {out} exists and is not a report that this version can replace, so it "
            "was left alone. Choose another with out=."
        ) from None
    if not overwrite:
        raise FileExistsError(
            f"The folder {out} already holds a report. Choose another with out=, or pass "
            "overwrite=True to replace it."
        )
    _protect(inputs, [out / name for name in earlier])
    return earlier


def _protect(inputs: list[Input], paths: list[Path]) -> None:
    for item, path in itertools.product(inputs, paths):
        if not item.copied and path.exists() and path.samefile(item.path):
            raise FileExistsError(
                f"The input {item.path} has the name of one of the report's own files, and would "
                "be replaced. Move it, or choose another folder with out=."
            )


def install(draft: Path, out: Path, overwrite: bool, inputs: list[Input]) -> dict[str, str]:
    """Move the draft to ``out``. Return the new names of any files of the user's in its way."""
    earlier = require_free(out, overwrite, inputs)  # again: the study took a while
    new = sorted(p.relative_to(draft).as_posix() for p in draft.rglob("*") if p.is_file())
    _protect(inputs, [out / name for name in new])
    out.parent.mkdir(parents=True, exist_ok=True)
    beside = out if out.exists() else out.parent
    with scratch_folder(beside) as scratch:
        staged = Path(scratch, "new")
        for name in new:  # not copytree, which would keep a temporary folder's private mode
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(draft / name, staged / name)
        if not out.exists():
            staged.rename(out)
            return {}
        moves, renamed = [], {}
        present = [p.relative_to(out).as_posix() for p in out.rglob("*")]
        for number, name in enumerate(sorted({*new, *(n for n in present if n in earlier)})):
            path = out / name
            ours = path.is_file() and not path.is_symlink()
            if ours and (name == NAME or checksum(path) == earlier.get(name)):
                moves.append((path, Path(scratch, f"old-{number}")))
            elif name in new and os.path.lexists(path):
                spare = (path.with_stem(f"{path.stem}.yours-{k}") for k in itertools.count(1))
                moves.append((path, next(p for p in spare if not os.path.lexists(p))))
                renamed[name] = moves[-1][1].relative_to(out).as_posix()
        _move_all(moves + [(staged / name, out / name) for name in new])
    return renamed


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or undo those made."""
    with contextlib.ExitStack() as undo:
        for source, target in moves:
            if not target.parent.is_dir():
                target.parent.mkdir()
                undo.callback(target.parent.rmdir)
            undo.callback(_move_back, source, target)
            shutil.move(source, target)
        undo.pop_all()


def _move_back(source: Path, target: Path) -> None:
    if not os.path.lexists(source):
        shutil.move(target, source)

"""Run handed-in practicals, and so the students' code, and write a CSV of checks passed."""

import argparse
import csv
import math
from pathlib import Path
from typing import TYPE_CHECKING

from .._data.export.saving import new_file
from .._data.export.spreadsheets import as_text
from .._data.optional import require

if TYPE_CHECKING:
    from ..teaching._grading import Outcome

CAUTION = (
    "This runs the students' code with your permissions: it can read or change your files, "
    "and a determined student could forge a result. Use a spare account or a virtual machine "
    "for notebooks that you do not trust."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``krigeage grade``."""
    parser.epilog = CAUTION
    parser.add_argument("folder", type=Path, help="the notebooks; subfolders are searched too")
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("grades.csv"), help="default: grades.csv"
    )
    parser.add_argument(
        "--timeout",
        type=float,
        default=300,
        metavar="SECONDS",
        help="time limit for each notebook (default: 300)",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace an existing CSV")


def run(args: argparse.Namespace) -> int:
    """Grade every notebook of the folder. A notebook's failure is a row, not an error."""
    paths = _notebooks(args.folder)
    if not 0 < args.timeout < math.inf:
        raise ValueError("--timeout must be a positive number of seconds.")
    if args.output.suffix.lower() != ".csv" or args.output.is_dir():
        raise ValueError(f"The output must be a .csv file, not {args.output}.")
    if not args.output.parent.is_dir():
        raise ValueError(f"The folder {args.output.parent} does not exist.")
    if args.output.exists() and not args.overwrite:
        raise FileExistsError(f"{args.output} exists: choose another --output, or --overwrite.")
    for package in ("nbclient", "ipywidgets"):
        require(package, "Grading", "course")
    from ..teaching._grading import run_copy

    print(CAUTION, flush=True)
    outcomes = {}
    for i, path in enumerate(paths, start=1):
        name = path.relative_to(args.folder).as_posix()
        outcomes[name] = outcome = run_copy(path, args.timeout)
        passed, checks = _score(outcome)
        score = f"{passed} of {len(checks)} checks passed" if checks else "no check was run"
        print(f"[{i}/{len(paths)}] {name}: {outcome.status}; {score}", flush=True)

    with (
        new_file(args.output, args.overwrite) as draft,
        draft.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        csv.writer(file).writerows(_table(outcomes))
    print(f"Wrote {args.output}")
    return 0


def _notebooks(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise ValueError(f"{folder} is not a folder.")
    paths = [
        path
        for path in sorted(folder.rglob("*.ipynb"))
        if path.is_file() and not any(p.startswith(".") for p in path.relative_to(folder).parts)
    ]
    if not paths:
        raise ValueError(f"There is no notebook (.ipynb) in {folder}.")
    return paths


def _score(outcome: "Outcome") -> tuple[int, list[str]]:
    """The checks passed, and every check of the practicals that the notebook touched."""
    from ..teaching import _practicals
    from ..teaching._checking import checks as _checks

    touched = {number.partition(".")[0] for number in outcome.verdicts}
    checks = [
        number
        for practical in sorted(touched.intersection(_practicals.numbers()))
        for number in _practicals.checked(practical)
    ]
    return sum(outcome.verdicts.get(number) == _checks.CORRECT for number in checks), checks


def _table(outcomes: dict[str, "Outcome"]) -> list[list[object]]:
    scores = {name: _score(outcome) for name, outcome in outcomes.items()}
    every = {number for _, checks in scores.values() for number in checks}
    columns = sorted(every, key=lambda number: [int(part) for part in number.split(".")])
    header = ["file", "status", "cells with an error", "passed", "out of"]
    rows: list[list[object]] = [[*header, *(f"exercise {n}" for n in columns), "first error"]]
    for name, outcome in outcomes.items():
        passed, checks = scores[name]
        said = [outcome.verdicts.get(n, "not run") if n in checks else "" for n in columns]
        summary = [outcome.status, len(outcome.errors), passed, len(checks) or ""]
        first = outcome.errors[0] if outcome.errors else ""
        rows.append([as_text(name), *summary, *map(as_text, [*said, first])])
    return rows

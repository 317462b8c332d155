"""Run handed-in practicals, and so the students' code, and write grades and feedback."""

import argparse
import contextlib
import itertools
import math
import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from .._data.export.saving import new_file
from .._data.optional import require

if TYPE_CHECKING:
    from ..teaching._grading.classroom import Row

CAUTION = (
    "This runs the students' code with your permissions: it can read or change your files. "
    "Use a spare account or a virtual machine for notebooks that you do not trust."
)
NEEDS = ("IPython", "ipywidgets", "nbformat", "jinja2", "cloudpickle", "mistune", "latex2mathml")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``krigeage grade``."""
    parser.epilog = CAUTION
    add = parser.add_argument
    add("folder", type=Path, help="the zip that Moodle or Canvas gives, or a folder")
    add(
        "--practical",
        metavar="08|FILE",
        help="one of the course's, or your own worked notebook (default: what the notebooks are)",
    )
    add(
        "--test",
        nargs="+",
        default=[],
        metavar="08.3",
        help="a test's exercises (default: those that most of its notebooks have)",
    )
    add("--students", type=Path, metavar="LIST", help="the class list, to show who is missing")
    add("--worksheet", type=Path, metavar="CSV", help="Moodle's grading worksheet, to fill in")
    add(
        "-o",
        "--output",
        type=Path,
        default=Path("grades.csv"),
        help="default: grades.csv, with the pages in grades-pages/",
    )
    add(
        "--cell-timeout",
        type=float,
        default=30,
        metavar="SECONDS",
        help="time limit for each cell (default: 30)",
    )
    add(
        "--timeout",
        type=float,
        default=300,
        metavar="SECONDS",
        help="time limit for each notebook (default: 300)",
    )
    add(
        "--jobs",
        type=int,
        default=min(os.cpu_count() or 1, 4),
        help="notebooks run at once (default: one for each core, 4 at most)",
    )
    add("--overwrite", action="store_true", help="replace earlier results")


def run(args: argparse.Namespace) -> int:
    """Grade every student. A notebook's failure is a row, not an error."""
    pages = args.output.with_name(f"{args.output.stem}-pages")
    _check_options(args, pages)
    for package in NEEDS:
        require(package, "Grading", "course")
    from ..teaching._assigning.class_list import read_class
    from ..teaching._assigning.solution import WorkedPractical
    from ..teaching._grading import archive, classroom, tables
    from ..teaching._grading.pages import write_pages
    from ..teaching._grading.process import Limits
    from ..teaching._grading.submissions import submissions

    practical = WorkedPractical.named(args.practical) if args.practical else None
    exercises = [number for text in args.test for number in text.split(",") if number]
    worksheet = tables.Worksheet(args.worksheet) if args.worksheet else None
    listed = read_class(args.students) if args.students else worksheet.names() if worksheet else []
    ours = [args.output.resolve(), pages.resolve(), *([practical.path] if practical else [])]

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        files = archive.gather(args.folder, Path(scratch), skip=ours)
        if not (handed_in := submissions(files)):
            raise ValueError(f"There is no notebook (.ipynb) in {args.folder}.")
        classroom.spell_out(handed_in, listed)
        handed_in += classroom.absentees(handed_in, listed)
        rows, count = classroom.plan(handed_in, practical, exercises), itertools.count(1)
        print(CAUTION, flush=True)
        with contextlib.chdir(practical.path.parent if practical else "."):  # for the checks' data
            copies = classroom.mark_class(
                rows,
                listed,
                Limits(args.cell_timeout, args.timeout),
                args.jobs,
                lambda row: print(f"[{next(count)}/{len(rows)}] {_line(row)}", flush=True),
            )

    with new_file(args.output, args.overwrite) as draft:
        tables.write_csv(draft, tables.grades(rows))
    write_pages(pages, rows, copies)
    for group in copies:
        print(f"Likely copies: {', '.join(_printable(rows[i].student) for i in group.rows)}")
    if unrun := sum(not row.notebook for row in rows):
        print(f"Nothing could be run for {unrun} of the {len(rows)} students.")
    if worksheet:
        lines, strangers = worksheet.fill(rows)
        tables.write_csv(pages / "worksheet.csv", lines)
        for row in strangers:
            print(f"Not in the worksheet: {_printable(row.student)}")
        print(f"Wrote {pages / 'worksheet.csv'}, to upload to Moodle")
    print(f"Wrote {args.output}. Open {pages / 'index.html'} for the class and its feedback.")
    return 0


def _check_options(args: argparse.Namespace, pages: Path) -> None:
    if not (0 < args.timeout < math.inf and 0 < args.cell_timeout < math.inf and args.jobs > 0):
        raise ValueError("--timeout, --cell-timeout and --jobs must be positive numbers.")
    if args.output.suffix.lower() != ".csv" or args.output.is_dir():
        raise ValueError(f"The output must be a .csv file, not {args.output}.")
    if not args.output.parent.is_dir():
        raise ValueError(f"The folder {args.output.parent} does not exist.")
    if args.output.resolve() in [
        path.resolve() for path in (args.students, args.worksheet) if path
    ]:
        raise ValueError(f"{args.output} is one of the inputs: choose another --output.")
    if pages.exists() and not pages.is_dir():
        raise ValueError(f"{pages} is a file, where the pages would go: choose another --output.")
    for path in (args.output, pages):
        if path.exists() and not args.overwrite:
            raise FileExistsError(f"{path} exists: choose another --output, or --overwrite.")


def _line(row: "Row") -> str:
    score = f"; {row.outcome.passed()} of {len(row.paper.checked())} checks passed"
    return _printable(f"{row.student}: {row.outcome.status}{score if row.notebook else ''}")


def _printable(text: str) -> str:
    """A file's name may hold anything, and a terminal obeys some of it."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)

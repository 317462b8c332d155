"""Write each student a practical or a test, with numbers of their own."""

import argparse
import contextlib
import shutil
from pathlib import Path
from typing import TYPE_CHECKING

from .._data.export.saving import new_file
from .._data.optional import require

if TYPE_CHECKING:
    from ..teaching._assigning.paper import Paper


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``krigeage assign``."""
    add = parser.add_argument
    add(
        "students",
        nargs="?",
        type=Path,
        help="a class list (CSV, or one name a line); with none, one notebook for all",
    )
    add("--practical", metavar="08|FILE", help="one of the course's, or your own worked notebook")
    add(
        "--test",
        nargs="*",
        metavar="08.3",
        help="make a test, with no hints or verdicts, of these exercises or of the whole practical",
    )
    add("--seed", default="1", help="any text; another one draws other numbers (default: 1)")
    add("-o", "--output", type=Path, default=Path("handout"), help="a folder (default: handout)")
    add("--overwrite", action="store_true", help="replace notebooks that are already there")


def run(args: argparse.Namespace) -> int:
    """Test the checks, then write every notebook, or none."""
    for package in ("nbformat", "ipywidgets"):
        require(package, "Assigning", "course")
    import nbformat

    from ..teaching._assigning.class_list import file_names, read_class
    from ..teaching._assigning.handout import borrowings, handout

    if args.students and args.students.suffix == ".ipynb":
        raise ValueError(f"Write --practical before {args.students}.")
    names = read_class(args.students) if args.students else [""]
    paper = _paper(args)
    stem = "test" if paper.test else paper.solutions()[0].path.stem
    paths = [args.output / f"{name}_{stem}.ipynb" for name in file_names(names)]
    paths = paths if args.students else [args.output / f"{stem}.ipynb"]
    for path in paths:
        if path.resolve() in [solution.path for solution in paper.solutions()]:
            raise ValueError(f"{path} is the worked practical itself: choose another --output.")
        if path.exists() and not args.overwrite:
            raise FileExistsError(f"{path} exists: choose another --output, or --overwrite.")
    notebooks = [handout(paper, name, args.seed if name else None) for name in names]

    args.output.mkdir(parents=True, exist_ok=True)
    for path, notebook in zip(paths, notebooks):
        with new_file(path, args.overwrite) as draft:
            draft.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    for name, source in paper.files().items():
        if args.overwrite or not (args.output / name).exists():
            (args.output / name).parent.mkdir(parents=True, exist_ok=True)
            with contextlib.suppress(shutil.SameFileError):
                shutil.copyfile(source, args.output / name)

    print(f"Wrote {len(paths)} notebook{'s' * (len(paths) > 1)} in {args.output}.")
    if args.students:
        print(f"Exercises with each student's own numbers: {', '.join(paper.varied()) or 'none'}.")
    if paper.files():
        print(f"Hand out with them: {', '.join(paper.files())}.")
    for note in borrowings(paper):
        print(f"{note} Add that exercise, or see that the statement offers another way.")
    return 0


def _paper(args: argparse.Namespace) -> "Paper":
    from ..teaching._assigning.paper import Paper
    from ..teaching._assigning.solution import WorkedPractical

    exercises = [number for text in args.test or [] for number in text.split(",") if number]
    if not args.practical and not exercises:
        raise ValueError("Say what to hand out: --practical 08, or --test 05.1 08.3.")
    solution = WorkedPractical.named(args.practical) if args.practical else None
    if solution and solution.own and (complaints := solution.complaints()):
        raise ValueError(
            "\n  ".join([f"The checks of {solution.path.name} are at fault:", *complaints])
        )
    if solution and args.test == []:
        exercises = list(solution.sections)
    return Paper.of(solution, exercises)

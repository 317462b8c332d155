"""A worked practical, the one file from which handouts and marks both come."""

import ast
import contextlib
import re
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .._checking import proofread
from .._checking.kinds import Written
from .._checking.practicals import NUMBER, Practical, is_checks, solutions
from . import phrases
from .blanks import BLOCK
from .names import calls_to

HEADING = re.compile(rf"(?m)^#+ *Exerci[sc]e +(?P<number>{NUMBER})\b[ :]*(?P<title>.*)")


@dataclass
class Section:
    """One exercise: its heading, and the cells up to the next one."""

    number: str
    title: str
    cells: list[NotebookNode]

    def code(self) -> list[NotebookNode]:
        """The code cells that a student gets."""
        return [c for c in self.cells if c.cell_type == "code" and not is_checks(c.source)]

    def check_call(self) -> str | None:
        """The call that hands this exercise's answer to `check`."""
        calls = [call for cell in self.code() for call in calls_to("check", cell.source)]
        own = [c for c in calls if c.args and getattr(c.args[0], "value", "") == self.number]
        return ast.unparse(own[-1]) if own else None

    def asks_for_writing(self) -> bool:
        """Whether a Markdown cell is left for the student."""
        return any("answer" in cell.metadata.get("tags", []) for cell in self.cells)

    def statement(self) -> str:
        """The prose that a student reads, without its heading."""
        prose = [BLOCK.sub("", cell.source) for cell in self.cells if cell.cell_type == "markdown"]
        return HEADING.sub("", "\n\n".join(prose)).strip()

    def explanation(self) -> str:
        """The worked solution's prose."""
        prose = [cell.source for cell in self.cells if cell.cell_type == "markdown"]
        return "\n".join(block["body"] for text in prose for block in BLOCK.finditer(text))


def sections(notebook: NotebookNode) -> list[Section]:
    """The exercises, in order."""
    found: list[Section] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (match := HEADING.search(cell.source)):
            found.append(Section(match["number"], match["title"].strip(), []))
        if found:
            found[-1].cells.append(cell)
    return found


class WorkedPractical:
    """A worked practical, with its sections and its checks."""

    def __init__(self, notebook: NotebookNode, path: Path) -> None:
        self.notebook, self.path = notebook, path.resolve()
        self.sections = {section.number: section for section in sections(notebook)}
        self.check_cells = [cell.source for cell in notebook.cells if is_checks(cell.source)]
        try:
            with contextlib.chdir(self.path.parent):  # where the checks expect their data
                self.practical = Practical(self.check_cells)
        except Exception as error:
            raise ValueError(f"A %%checks cell of {path.name} fails: {error!r}") from error
        if not self.sections or list(self.sections) != list(self.practical.declared):
            raise ValueError(
                f"{path.name} is not a worked practical. A heading such as `## Exercise wells.1` "
                f"needs its `%%checks wells.1` cell: it has headings for {list(self.sections)} "
                f"and checks for {list(self.practical.declared)}."
            )
        for number, section in self.sections.items():
            if (
                not isinstance(self.practical.exercise(number), Written)
                and not section.check_call()
            ):
                raise ValueError(f'Exercise {number} of {path.name} never calls check("{number}").')

    @classmethod
    def named(cls, name: str) -> "WorkedPractical":
        """One of the course's, by number, or a teacher's own, by path."""
        path = solutions().get(name.zfill(2), Path(name))
        if not path.is_file():
            raise ValueError(
                f"There is no practical {name!r}. Give one of {', '.join(solutions())}, "
                "or the path of your own worked notebook."
            )
        try:
            notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
        except Exception:  # nbformat reports a damaged file in many ways
            raise ValueError(f"{path} is not a readable notebook.") from None
        return cls(notebook, path)

    @property
    def own(self) -> bool:
        """Whether it is a teacher's, whose checks a student's library does not have."""
        return self.path not in [path.resolve() for path in solutions().values()]

    def complaints(self) -> list[str]:
        """Where a check fails its own tests, or does not find its numbers in the statement."""
        found = []
        for number, section in self.sections.items():
            try:
                with contextlib.chdir(self.path.parent):
                    found += proofread.complaints(self.practical, number)
            except Exception as error:
                found.append(f"{number}: its check stops with {error!r}")
            missing = phrases.absent(section.cells, self.practical.exercise(number).shown)
            found += [f"{number}: the student is not shown {phrase!r}" for phrase in missing]
        return found

    def files(self) -> list[Path]:
        """The files beside it that its code names in quotes, such as data."""
        code = "\n".join(c.source for c in self.notebook.cells if c.cell_type == "code")
        names = set(re.findall(r"""["']([\w][\w ./-]{0,200}\.\w+)["']""", code))
        paths = [self.path.parent / name for name in sorted(names) if ".." not in name]
        return [path for path in paths if path.is_file() and path.suffix != ".ipynb"]

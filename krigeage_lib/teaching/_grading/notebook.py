"""What can be read from a handed-in notebook without running it. Saved outputs are ignored."""

import ast
import contextlib
import json
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from .._assigning.names import calls_to
from .._assigning.solution import HEADING
from .._checking.practicals import NUMBER, is_checks
from .archive import STUDENT_BYTES, File

SUFFIX = re.compile(r"\.ipynb(\b.*)?$", re.IGNORECASE)  # browsers add .json or .txt
EXPORTS = (".pdf", ".html", ".zip", ".py", ".docx")


@dataclass
class Cell:
    """A cell, with the exercise under whose heading it stands."""

    is_code: bool
    source: str
    tags: list[str]
    pictures: list[str]
    exercise: str = ""


@dataclass
class Notebook:
    """The cells, and whom `krigeage assign` wrote them for."""

    file: File
    cells: list[Cell]
    assigned: dict[str, Any] = field(default_factory=dict)

    def headings(self) -> list[str]:
        """The exercises that have a heading."""
        found = (
            m["number"] for c in self.cells if not c.is_code for m in HEADING.finditer(c.source)
        )
        return list(dict.fromkeys(found))

    def mentions(self) -> set[str]:
        """The exercises that have a heading or a check."""
        return {*self.headings(), *re.findall(rf"""\bcheck\(\s*["']({NUMBER})""", self.code())}

    def practical(self) -> str:
        """The practical that most of it belongs to, if any."""
        names = Counter(number.rpartition(".")[0] for number in sorted(self.mentions()))
        return names.most_common(1)[0][0] if names else ""

    def code(self) -> str:
        """All its code."""
        return "\n".join(cell.source for cell in self.cells if cell.is_code)

    def is_worked(self) -> bool:
        """Whether it comes from a worked practical, and not from a student's version."""
        return "### BEGIN SOLUTION" in self.code()

    def place_cells(self, numbers: list[str]) -> None:
        """Assign each cell to one of these exercises. Other headings are ignored."""
        current = ""
        for cell in self.cells:
            match = None if cell.is_code else HEADING.search(cell.source)
            if match and match["number"] in numbers:
                current = match["number"]
            cell.exercise = current


def is_notebook(file: File) -> bool:
    """Whether its name says that it is one."""
    name = file.name.name.lower()
    return bool(SUFFIX.search(name)) and not name.endswith(EXPORTS)


def read(file: File) -> Notebook | None:
    """The notebook, or None if the file is not one, whatever its name."""
    if file.content is None or not (is_notebook(file) or file.name.suffix in (".json", ".txt", "")):
        return None
    try:
        if file.content.stat().st_size > STUDENT_BYTES:
            return None
        saved = json.loads(file.content.read_bytes())
        notebook = Notebook(file, [_cell(cell) for cell in saved["cells"]])
        recorded = saved.get("metadata", {}).get("krigeage")
    except (ValueError, KeyError, TypeError, AttributeError, OSError, RecursionError):
        return None
    notebook.cells = [cell for cell in notebook.cells if not is_checks(cell.source)]
    given = recorded if isinstance(recorded, dict) else _assigned_call(notebook)
    if given:
        seed = None if given.get("seed") is None else str(given["seed"])
        name = str(given.get("name", ""))
        notebook.assigned = {"name": name, "seed": seed, "test": bool(given.get("test"))}
    return notebook


def _cell(saved: dict[str, Any]) -> Cell:
    pictures = [
        f"data:{kind};base64,{''.join(data)}"
        for bundle in (saved.get("attachments") or {}).values()
        for kind, data in bundle.items()
        if kind in ("image/png", "image/jpeg")
    ]
    tags = list(saved.get("metadata", {}).get("tags") or [])
    source = "".join(saved["source"]).replace("\r\n", "\n")
    return Cell(saved["cell_type"] == "code", source, tags, pictures)


def _assigned_call(notebook: Notebook) -> dict[str, Any]:
    """Some editors drop a notebook's metadata, but its code says the same."""
    for cell in notebook.cells:
        for call in calls_to("assigned", cell.source) if cell.is_code else ():
            with contextlib.suppress(ValueError, IndexError, TypeError):
                keywords = {str(k.arg): ast.literal_eval(k.value) for k in call.keywords}
                return {"name": ast.literal_eval(call.args[0]), **keywords}
    return {}

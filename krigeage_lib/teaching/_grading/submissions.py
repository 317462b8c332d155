"""Tell whose each file is, from the names that Moodle, Canvas or a teacher gave them."""

import os
import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from .archive import File
from .notebook import SUFFIX, Notebook, is_notebook, read

MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_(?:file|onlinetext)_?(?P<rest>.*)")
CANVAS = re.compile(
    r"(?P<name>[^\sA-Z]+?)_(?P<late>(?i:late)_)?(?P<id>\d+)_(?:\d{3,}_|(?=text|link))(?P<rest>.*)"
)
DOCUMENTS = {".pdf", ".html", ".docx", ".doc", ".odt", ".zip", ".rar", ".7z", ".tar", ".gz", ".tgz"}


@dataclass
class Submission:
    """All that one student handed in. Files are keyed by the path that the student gave them."""

    student: str
    identifier: str = ""
    files: dict[PurePosixPath, File] = field(default_factory=dict)
    notebooks: list[Notebook] = field(default_factory=list)
    shared: dict[PurePosixPath, File] = field(default_factory=dict)
    late: bool = False

    def beside(self, notebook: Notebook) -> dict[PurePosixPath, File]:
        """The files that a notebook may open, by their path from it."""
        folder = next(path for path, file in self.files.items() if file == notebook.file).parent
        near = {p.relative_to(folder): f for p, f in self.files.items() if p.is_relative_to(folder)}
        return {path: file for path, file in (self.shared | near).items() if not is_notebook(file)}

    def why_empty(self) -> tuple[str, str]:
        """With no notebook to run: the file to blame, and the reason."""
        files = list(self.files.values())
        for file in files:
            if file.problem or is_notebook(file):
                return str(file.name), file.problem or "not a readable notebook"
        if not files:
            return "", "nothing handed in"
        return str(
            files[0].name
        ), f"no notebook, only {', '.join(p.name for p in list(self.files)[:3])}"


def submissions(files: list[File]) -> list[Submission]:
    """One for each student, in the order of their names."""
    notebooks = {file: notebook for file in files if (notebook := read(file))}
    found: dict[tuple[str, str], Submission] = {}
    shared: dict[PurePosixPath, File] = {}
    wrapper = _wrapper(files)
    for file in files:
        name, identifier, path, late = _owner(file.name.parts[wrapper:])
        is_work = file in notebooks or is_notebook(file) or path.suffix.lower() in DOCUMENTS
        if not identifier and len(file.name.parts) == wrapper + 1 and not is_work:
            shared[path] = file  # data that lies loose among the notebooks
            continue
        mine = found.setdefault((name, identifier), Submission(name, identifier, shared=shared))
        mine.files[path if path not in mine.files else file.name] = file
        mine.notebooks += [notebooks[file]] if file in notebooks else []
        mine.late |= late
    everyone = [one for submission in found.values() for one in _separate(submission)]
    return sorted(everyone, key=lambda submission: submission.student.casefold())


def _owner(parts: tuple[str, ...]) -> tuple[str, str, PurePosixPath, bool]:
    """A student's name and number, the file's path within their work, and whether it is late."""
    for i, part in enumerate(parts):
        if match := MOODLE.fullmatch(part) or (CANVAS.fullmatch(part) if i == 0 else None):
            path = PurePosixPath(match["rest"], *parts[i + 1 :])
            return match["name"], match["id"], path, bool(match.groupdict().get("late"))
    name = parts[0] if len(parts) > 1 and not parts[0].lower().endswith(".zip") else _stem(parts[0])
    return name, "", PurePosixPath(*parts[len(parts) > 1 :]), False


def _stem(name: str) -> str:
    return SUFFIX.sub("", name) if SUFFIX.search(name) else PurePosixPath(name).stem


def _wrapper(files: list[File]) -> int:
    """How many folders stand around the whole class, as when a folder is zipped."""
    depth = 0
    while files and all(len(file.name.parts) > depth + 1 for file in files):
        outer = {file.name.parts[depth] for file in files}
        inner = {
            file.name.parts[depth + 1]
            for file in files
            if is_notebook(file) or file.name.parts[depth + 2 :]
        }
        if len(outer) > 1 or _owner((*outer, "file"))[1] or len(inner) < 2:
            break
        depth += 1
    return depth


def _separate(submission: Submission) -> list[Submission]:
    """A plain folder holds one student's drafts if their names start alike, and else a group."""
    real = [n for n in submission.notebooks if n.practical() and not n.is_worked()] or [
        n for n in submission.notebooks if n.practical()
    ]
    names = [str(n.file.name.parent / _stem(n.file.name.name)) for n in real]
    start = os.path.commonprefix(names)
    one_each = len({n.practical() for n in real}) == len(real)
    if submission.identifier or one_each or start in names:
        return [submission]
    return [
        Submission(name, "", submission.files, [notebook], submission.shared)
        for name, notebook in zip(names, real)
    ]

"""Mark a whole class: one row for each student."""

import re
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from .._assigning.class_list import same_person
from .._assigning.handout import handout
from .._assigning.paper import Paper
from .._assigning.solution import WorkedPractical
from .._checking.numbers import words
from .._checking.practicals import solutions
from .copies import Copies, fingerprint, likely_copies
from .identity import Roll
from .marking import NOT_RUN, Outcome, mark
from .notebook import Notebook
from .process import Limits
from .submissions import Submission
from .writing import Given, Writing, shared_prose

DRAFTS = 3  # notebooks run for one student, at most
INTERNALS = re.compile(r"teaching(\.| import )_|_bundled|solutions[/\\\"']")


@dataclass
class Row:
    """One student's result."""

    submission: Submission
    paper: Paper
    drafts: list[Notebook]
    file: str = ""
    notebook: Notebook | None = None
    outcome: Outcome = field(default_factory=Outcome)
    notes: list[str] = field(default_factory=list)
    writings: dict[str, Writing] = field(default_factory=dict)
    seed: str | None = None

    @property
    def student(self) -> str:
        """The name that the files give."""
        return self.submission.student


def plan(
    handed_in: list[Submission], practical: WorkedPractical | None, exercises: list[str]
) -> list[Row]:
    """Decide what each student is marked on, and with which notebooks."""
    notebooks = [n for submission in handed_in for n in submission.notebooks if n.practical()]
    tests = [tuple(notebook.headings()) for notebook in notebooks if notebook.assigned.get("test")]
    if not exercises and 2 * len(tests) > len(notebooks):
        exercises = list(Counter(tests).most_common(1)[0][0])
    if practical or exercises:
        papers = [Paper.of(practical, exercises)]
    else:
        names = [name for name, _ in Counter(n.practical() for n in notebooks).most_common()]
        if names and names[0] not in solutions():
            raise ValueError(
                f"Practical {names[0]!r} is not the course's: "
                "give its worked notebook, with --practical FILE."
            )
        papers = [Paper.of(WorkedPractical.named(name)) for name in names if name in solutions()]
    rows = []
    for submission in handed_in:
        found = [
            Row(submission, paper, _drafts(submission, paper, len(papers) == 1)) for paper in papers
        ]
        rows += (
            [row for row in found if row.drafts] or found[:1] or [Row(submission, Paper({}), [])]
        )
    return rows


def _drafts(submission: Submission, paper: Paper, only_paper: bool) -> list[Notebook]:
    """The notebooks that answer this paper. A worked one counts only if there is no other."""
    names = {number.rpartition(".")[0] for number in paper.sources}
    found = [n for n in submission.notebooks if n.practical() in names]
    if only_paper and not found:
        found = [
            n
            for n in submission.notebooks
            if n.mentions() & set(paper.sources) or not n.practical()
        ]
    found = [notebook for notebook in found if not notebook.is_worked()] or found
    return sorted(found, key=lambda notebook: -len(notebook.code()))[:DRAFTS]


def spell_out(handed_in: list[Submission], listed: list[str]) -> None:
    """Give back the names that Canvas runs together, from the list or from the notebooks."""
    for submission in handed_in:
        if submission.identifier and len(words(submission.student)) == 1:
            known = [*listed, *(n.assigned.get("name", "") for n in submission.notebooks)]
            found = (name for name in known if same_person(name, submission.student))
            submission.student = next(found, submission.student)


def absentees(handed_in: list[Submission], listed: list[str]) -> list[Submission]:
    """The students of the list who handed in nothing."""
    names = [submission.student for submission in handed_in]
    names += [
        n.assigned.get("name", "") for s in handed_in if not s.identifier for n in s.notebooks
    ]
    return [Submission(name) for name in listed if not any(same_person(name, n) for n in names)]


def mark_class(
    rows: list[Row], listed: list[str], limits: Limits, jobs: int, tell: Callable[[Row], None]
) -> list[Copies]:
    """Fill in each row, and return the likely copies."""
    roll = Roll([(row.student, row.drafts[0]) for row in rows if row.drafts], listed)
    with ThreadPoolExecutor(jobs) as pool:
        try:
            for row in pool.map(lambda row: _mark_row(row, roll, limits), rows):
                tell(row)
        except BaseException:
            limits.interrupted.set()
            raise

    prints, statements = {}, shared_prose([row.notebook for row in rows if row.notebook])
    for i, row in enumerate(rows):
        if row.notebook:
            own = row.notebook.assigned
            given = Given(handout(row.paper, own.get("name", ""), own.get("seed")), statements)
            row.writings = {
                number: given.writing(row.notebook, number) for number in row.paper.sources
            }
            prints[i] = fingerprint(row.notebook, given)
    copies = likely_copies(prints)
    for group in copies:
        for i in group.rows:
            others = [rows[j].student for j in group.rows if j != i]
            more = f" and {len(others) - 3} more" if len(others) > 3 else ""
            rows[i].notes.append(f"likely copy: same work as {', '.join(others[:3])}{more}")
    return copies


def _mark_row(row: Row, roll: Roll, limits: Limits) -> Row:
    submission = row.submission
    if not row.drafts:
        row.file, status = submission.why_empty()
        if submission.notebooks:
            other = submission.notebooks[0]
            row.file, status = (
                str(other.file.name),
                f"another practical: {other.practical() or 'unknown'}",
            )
        row.outcome = Outcome(status, [], dict.fromkeys(row.paper.checked(), (NOT_RUN, "")))
        return row
    note = ""
    for notebook in row.drafts:
        notebook.place_cells(list(row.paper.sources))
        seed, doubt = roll.numbers(row.student, notebook) if row.paper.varied() else (None, "")
        files = {path: f.content for path, f in submission.beside(notebook).items() if f.content}
        files |= {PurePosixPath(name): path for name, path in row.paper.files().items()}
        outcome = mark(notebook, row.paper, seed, files, limits)
        if row.notebook is None or outcome.passed() > row.outcome.passed():
            row.notebook, row.outcome, row.seed, note = notebook, outcome, seed, doubt
    assert row.notebook
    row.file = str(row.notebook.file.name)
    notes = {
        note: bool(note),
        "handed in late": submission.late,
        f"the best of {len(row.drafts)} notebooks": len(row.drafts) > 1,
        "holds the markers of the worked solution": row.notebook.is_worked(),
        "its code reaches for the checks or the solutions": bool(
            INTERNALS.search(row.notebook.code())
        ),
    }
    row.notes += [text for text, holds in notes.items() if holds]
    return row

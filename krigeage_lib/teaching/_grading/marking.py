"""Run one notebook, and judge its answers wherever the student left them.

An answer is read at up to three moments: at the student's own last `check`, at the end of the
exercise's cells, and at the end of the notebook. Variables are often reused, hence the first two.
"""

import contextlib
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from .._assigning.paper import Paper
from .._checking.verdicts import BLANK, CORRECT, WRONG, verdict
from .notebook import Notebook
from .process import DIED, LATE, Limits, Process, Stopped

FINISHED, NOT_RUN = "ran to the end", "not run"
RESTARTS = 4
Verdict = tuple[str, str]


@dataclass
class Outcome:
    """How the run ended, each error with its exercise, and each exercise's verdict and reason."""

    status: str = FINISHED
    errors: list[tuple[str, str]] = field(default_factory=list)
    verdicts: dict[str, Verdict] = field(default_factory=dict)

    def passed(self) -> int:
        """How many checks."""
        return sum(status == CORRECT for status, _ in self.verdicts.values())


def mark(
    notebook: Notebook,
    paper: Paper,
    seed: str | None,
    files: Mapping[PurePosixPath, Path],
    limits: Limits,
) -> Outcome:
    """Run it beside copies of these files. If its process is lost, restart without that step."""
    fatal: dict[int | str, str] = {}
    seconds = limits.notebook
    for _ in range(RESTARTS + 1):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            folder = Path(scratch, "work")
            folder.mkdir()
            for name, content in files.items():
                with contextlib.suppress(OSError, ValueError):  # the cell that needs it will say so
                    (folder / name).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(content, folder / name)
            with contextlib.closing(Process(Path(scratch), folder, limits, seconds)) as process:
                run = _Run(process, paper, seed, fatal)
                try:
                    run.through(notebook)
                    break
                except Stopped as stop:
                    fatal[run.step] = run.outcome.status = stop.status
                    run.note_stop(stop.status)
                    if (seconds := process.seconds_left()) <= 0:
                        break
    return run.result()


class _Run:
    def __init__(
        self, process: Process, paper: Paper, seed: str | None, fatal: dict[int | str, str]
    ) -> None:
        self.process, self.paper, self.seed, self.fatal = process, paper, seed, fatal
        self.outcome = Outcome()
        self.step: int | str = 0  # the code cell being run, or the exercise being judged
        self.place = ""
        self.settled: dict[tuple[str, str], Verdict] = {}
        self.at_section: dict[str, Verdict] = {}
        self.at_check: dict[str, Verdict] = {}
        self.at_end: dict[str, Verdict] = {}

    def through(self, notebook: Notebook) -> None:
        cells, checked = [cell for cell in notebook.cells if cell.is_code], self.paper.checked()
        last = {cell.exercise: i for i, cell in enumerate(cells, start=1)}
        for i, cell in enumerate(cells, start=1):
            self.place = cell.exercise
            for number, sent in self._cell(i, cell.source).items():
                if number in checked:
                    self.at_check[number] = self._judge(number, sent)
            for number in checked:
                # With no heading to go by, the first answer that is not blank stands.
                waiting = number not in last and self.at_section.get(number, (BLANK,))[0] in (
                    BLANK,
                    NOT_RUN,
                )
                if last.get(number) == i or waiting:
                    self.at_section[number] = self._standing(number)
        for number in checked:
            if (before := self._best(number)[0]) != CORRECT:
                after = self._standing(number)
                if after[0] == CORRECT or before == NOT_RUN:  # else it may be a reused variable
                    self.at_end[number] = after

    def _cell(self, step: int, source: str) -> dict[str, Any]:
        self.step = step
        if step in self.fatal:
            self.note_stop(self.fatal[step])
            return {}
        correct = [number for number in self.paper.checked() if self._best(number)[0] == CORRECT]
        reply = self.process.ask("cell", source, correct)
        if reply.get("late"):
            self.note_stop(LATE)
        elif "error" in reply:
            text = " ".join(str(reply["error"])[:200].split())
            self.outcome.errors.append((self.place, f"code cell {step}: {text}"))
        return checks if isinstance(checks := reply.get("checks"), dict) else {}

    def note_stop(self, status: str) -> str:
        """Record, once, that this step ran out of time or crashed; return the words for it."""
        seconds = self.process.limits.cell
        if self.process.seconds_left() <= 0:
            how = f"stopped, as the notebook's {self.process.limits.notebook:g} s were up"
        else:
            how = "crashed Python" if status == DIED else f"did not finish within {seconds:g} s"
        if isinstance(self.step, int):
            inside = f" (exercise {self.place})" if self.place else ""
            error = (self.place, f"code cell {self.step}{inside}: {how}")
        else:
            error = (self.step, f"the answer to exercise {self.step}: {how}")
        if error not in self.outcome.errors:
            self.outcome.errors.append(error)
        self.outcome.status = status
        return how

    def _standing(self, number: str) -> Verdict:
        """Judge the variables that the worked solution hands to `check`."""
        self.step = number
        if number in self.fatal:
            return self._judge(number, None)
        reply = self.process.ask("answer", self.paper.section(number).check_call())
        if "value" not in reply:
            return NOT_RUN, f"The answer was not found. {str(reply.get('error', ''))[:200]}"
        return self._judge(number, reply["value"])

    def _judge(self, number: str, sent: Any) -> Verdict:
        self.step, key = number, (number, repr(sent))
        if number in self.fatal:
            return WRONG, f"Your function {self.note_stop(self.fatal[number])}."
        if key in self.settled:
            return self.settled[key]
        try:
            found = verdict(self.paper.exercise(number, self.seed), self.process.value(sent))
        except Stopped as stop:
            if stop.lost:
                raise
            found = self.settled[key] = (
                WRONG,
                f"Your function {self.note_stop(LATE)}: look for an endless loop.",
            )
        if found[0] == CORRECT:  # a wrong function may yet be mended, by a helper defined later
            self.settled[key] = found
        return found

    def _best(self, number: str) -> Verdict:
        """A right answer counts, whenever it was read. In a test only the first given does."""
        moments = (self.at_section, self.at_check, self.at_end)
        found = [moment[number] for moment in moments if number in moment] or [(NOT_RUN, "")]
        ranks = {CORRECT: 0, WRONG: 0 if self.paper.test else 1, BLANK: 2, NOT_RUN: 3}
        return min(found, key=lambda verdict: ranks[verdict[0]])

    def result(self) -> Outcome:
        self.outcome.verdicts = {number: self._best(number) for number in self.paper.checked()}
        return self.outcome

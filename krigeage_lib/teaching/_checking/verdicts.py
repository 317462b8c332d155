"""The verdict on one answer, and the student's record of verdicts."""

import contextlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..._data.export.saving import new_file
from .answers import NotAttempted, Wrong, is_blank, sentence
from .kinds import Exercise

CORRECT, WRONG, BLANK = "correct", "not right yet", "not attempted yet"
RECORD = Path(".krigeage-progress.json")  # in the notebook's folder


def verdict(exercise: Exercise, answer: Any) -> tuple[str, str]:
    """Return CORRECT, WRONG or BLANK, and the reason. Lines after its first show an example."""
    if is_blank(answer):
        return BLANK, ""
    try:
        exercise.judge(answer)
    except NotAttempted as reason:
        return BLANK, str(reason)
    except Wrong as reason:
        return WRONG, sentence(str(reason))
    return CORRECT, ""


@dataclass
class Student:
    """Whose notebook this kernel runs, and what it has checked since it started."""

    seed: str | None = None
    test: bool = False
    verdicts: dict[str, str] = field(default_factory=dict)
    hints_given: dict[str, int] = field(default_factory=dict)

    def record(self, number: str, status: str) -> None:
        """Keep a verdict, on disk too unless the folder is read-only."""
        self.verdicts[number] = status
        saved = _read()
        if saved.get(key := self._key(number), BLANK) != status:
            with contextlib.suppress(OSError), new_file(RECORD, overwrite=True) as draft:
                draft.write_text(json.dumps(saved | {key: status}, indent=1), encoding="utf-8")

    def latest(self, number: str) -> str:
        """The latest verdict, from this kernel or an earlier one."""
        return self.verdicts.get(number) or str(_read().get(self._key(number), BLANK))

    def _key(self, number: str) -> str:
        return f"{number} {self.seed}" if self.seed else number


def _read() -> dict[str, str]:
    try:
        saved = json.loads(RECORD.read_bytes())
    except (OSError, ValueError):
        return {}
    return saved if isinstance(saved, dict) else {}

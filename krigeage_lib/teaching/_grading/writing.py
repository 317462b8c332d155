"""Tell what a student wrote from what they were given."""

import re
from collections import Counter
from dataclasses import dataclass

from nbformat import NotebookNode

from .._assigning.blanks import PLACEHOLDER
from .._assigning.solution import HEADING
from .notebook import Notebook


@dataclass
class Writing:
    """A written answer: Markdown, and pictures pasted in it."""

    text: str
    pictures: list[str]


def shared_prose(notebooks: list[Notebook]) -> set[str]:
    """The text that most of a class has outside its answer cells: another edition's statements."""
    counts: Counter[str] = Counter()
    for notebook in notebooks:
        prose = [c.source for c in notebook.cells if not c.is_code and "answer" not in c.tags]
        counts.update({line.strip() for text in prose for line in text.splitlines()})
    return {line for line, count in counts.items() if count > max(2, len(notebooks) / 2)}


class Given:
    """The lines of the notebook that the student received."""

    def __init__(self, handout: NotebookNode, statements: set[str]) -> None:
        self.lines = {line.strip() for cell in handout.cells for line in cell.source.splitlines()}
        self.lines |= statements

    def own_lines(self, source: str) -> list[str]:
        """The others."""
        return [line for line in source.splitlines() if line.strip() not in self.lines]

    def writing(self, notebook: Notebook, number: str) -> Writing:
        """An exercise's answer cell, the text cells added to it, and text under its statement."""
        texts, pictures = [], []
        for cell in notebook.cells:
            if cell.is_code or cell.exercise != number:
                continue
            lines = cell.source.replace(PLACEHOLDER, "").splitlines()
            given = [
                i for i, line in enumerate(lines) if len(line) > 20 and line.strip() in self.lines
            ]
            if "answer" not in cell.tags and (given or HEADING.search(cell.source)):
                lines = self.own_lines("\n".join(lines[max(given, default=len(lines)) + 1 :]))
            texts.append("\n".join(lines).strip())
            pictures += cell.pictures
        text = re.sub(r"(?m)^<!-- ### \w+ SOLUTION -->$", "", "\n\n".join(filter(None, texts)))
        return Writing(text.strip(), pictures)

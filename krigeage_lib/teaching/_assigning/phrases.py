"""Put a student's own numbers in the text and the code of an exercise."""

import re
from collections.abc import Sequence

from nbformat import NotebookNode

from .._checking.practicals import is_checks
from .blanks import BLOCK


def _pattern(phrase: str) -> str:
    """The phrase, wherever its lines break, and not as part of a longer number."""
    body = r"\s+".join(map(re.escape, phrase.split()))
    before = r"(?<![\d.])" if phrase[:1].isdigit() else ""
    return before + body + (r"(?!\.?\d)" if phrase[-1:].isdigit() else "")


def absent(cells: Sequence[NotebookNode], phrases: Sequence[str]) -> list[str]:
    """The phrases that a student would not find in these cells."""
    text = "\n".join(BLOCK.sub("", cell.source) for cell in cells if not is_checks(cell.source))
    return [phrase for phrase in phrases if not re.search(_pattern(phrase), text)]


def replace(cells: Sequence[NotebookNode], usual: Sequence[str], own: Sequence[str]) -> None:
    """Swap each usual phrase for the student's, in one pass, so that none is swapped twice."""
    pairs = sorted(zip(usual, own, strict=True), key=lambda pair: -len(pair[0]))
    pattern = "|".join(f"({_pattern(phrase)})" for phrase, _ in pairs)
    for cell in cells if pairs else []:
        if not is_checks(cell.source):
            cell.source = re.sub(pattern, lambda m: pairs[(m.lastindex or 1) - 1][1], cell.source)

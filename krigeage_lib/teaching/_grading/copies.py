"""Find notebooks that share too much of their own code and text to be independent."""

import itertools
import keyword
import re
from collections import Counter
from dataclasses import dataclass

from .notebook import Notebook
from .writing import Given

RUN = 5  # words in a row
LEAST, SHARE = 25, 0.7  # runs in common, as a count and as a share of the two notebooks' runs
Fingerprint = frozenset[tuple[str, ...]]


@dataclass
class Copies:
    """Rows whose notebooks are alike, and the least share that links them."""

    rows: list[int]
    share: float


def fingerprint(notebook: Notebook, given: Given) -> Fingerprint:
    """Every run of words that the student added. Variables all read alike, as renaming is easy."""
    runs: set[tuple[str, ...]] = set()
    for cell in notebook.cells:
        words = []
        for line in given.own_lines(cell.source):
            code, _, comment = line.partition("#") if cell.is_code else ("", "", line)
            for word in re.findall(r"\d+\.?\d*|\.?\w+|\S", code):
                words.append("x" if word.isidentifier() and not keyword.iskeyword(word) else word)
            words += re.findall(r"\w+", comment.casefold())
        runs.update(zip(*(words[i:] for i in range(RUN))))
    return frozenset(runs)


def likely_copies(prints: dict[int, Fingerprint]) -> list[Copies]:
    """Group the rows that are the same, or alike once the class's common idioms are set aside."""
    counts = Counter(run for runs in prints.values() for run in runs)
    common = {run for run, count in counts.items() if count > max(4, len(prints) / 3)}
    rare = {row: runs - common for row, runs in prints.items()}
    groups: list[Copies] = []
    for a, b in itertools.combinations(prints, 2):
        one, other = (prints[a], prints[b]) if prints[a] == prints[b] else (rare[a], rare[b])
        shared = len(one & other)
        if shared >= LEAST and (share := shared / len(one | other)) >= SHARE:
            joined = [group for group in groups if a in group.rows or b in group.rows]
            rows = sorted({a, b, *(row for group in joined for row in group.rows)})
            least = min([share, *(group.share for group in joined)])
            groups = [group for group in groups if group not in joined] + [Copies(rows, least)]
    return sorted(groups, key=lambda group: (len(group.rows), -group.share))

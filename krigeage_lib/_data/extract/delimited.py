"""Text tables: find the separator and the header, then stream the rows."""

import csv
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from .. import limits
from ..notes import Note, name_lines
from ..request import Request, Sheet
from ..spelling import columns
from ..spelling.dates import DatePicker
from ..spelling.numerals import is_number

HEAD = 200  # the header is looked for in this many lines
_WORD = re.compile(r'"([^"]*)"|(\S+(?:\s+[(\[][^()\[\]]*[)\]])?)')


def find_header(rows: Sequence[Sequence[Any]], request: Request) -> tuple[int, int]:
    """The score and position of the row that names the most columns of interest."""
    scores = [
        (columns.header_score(row, request.names), sum(cell not in ("", None) for cell in row))
        for row in (row[:1000] for row in rows)
    ]
    ranked = [(score, width if score else min(width, 2)) for score, width in scores]
    best = max(range(len(rows)), key=lambda i: (ranked[i][1] > 1, ranked[i], -i))
    return ranked[best][0] * (ranked[best][1] > 1), best


def require_names(header: Sequence[Any]) -> None:
    """Refuse a table that starts straight with numbers."""
    if sum(map(is_number, header)) > max(1, len(header) / 2):
        raise ValueError("The table has no header. Add a first row of names, such as x,y,value.")


def read_text(lines: Iterator[str], request: Request, notes: list[Note]) -> Sheet:
    """Read a table, keeping only the rows that may be of the date asked for."""
    head = list(itertools.islice(lines, HEAD))
    if not "".join(head).strip():
        raise ValueError("The file is empty.")
    separator, start, header = _layout(head, request)
    names = columns.unique_names(header)
    picker = None if request.date is None else DatePicker(request.date, request.dayfirst)
    at = 0 if picker is None else names.index(str(request.find_date(names)))
    numbered = enumerate(itertools.chain(head[start + 1 :], lines), start + 2)
    rows, kept, short, width = [], [], [], len(names)
    for number, line in numbered:
        if separator == " " or '"' in line:
            cells = _record(line, numbered, separator, number)
        else:
            cells = line.split(separator)
        # A row of the wrong width is never passed over: its date may be in another field.
        if picker is not None and len(cells) == width and not picker[cells[at]]:
            continue
        if len(cells) != width:
            filled = sum(bool(cell.strip()) for cell in cells)
            if not filled or line.lstrip().startswith(("#", "```")):
                continue
            if any(map(str.strip, cells[width:])) or (separator == " " and filled > 1):
                raise ValueError(
                    f"Line {number} has {len(cells)} fields but the header (line {start + 1}) has "
                    f"{width}. Put quotes around text or numbers that contain the separator "
                    f"{separator!r}, and write NA where a value is missing."
                )
            if picker is not None and len(cells) > at and not picker[cells[at]]:
                continue
            if filled > 1 and len(cells) < width:
                short.append(number)
            cells = (cells + [""] * width)[:width]
        rows.append(cells)
        kept.append(number)
        limits.require_rows(len(rows), width)
    if short:
        text = f"Fields are missing from {name_lines(short)}; they were taken to be the last ones."
        notes.append(Note(text, "short_rows", count=len(short), lines=short[:20]))
    table = pd.DataFrame(rows, index=kept, columns=names, dtype=object)
    return Sheet(table, notes, picker, semicolons=separator == ";")


def _layout(head: list[str], request: Request) -> tuple[str, int, list[str]]:
    """The separator, the header's position and its cells."""
    separators = [request.separator] if request.separator else ["\t", ";", ",", "|", " "]
    best: tuple[float, int] = (-1, 0)
    for candidate in separators:
        rows = [_split(line[:20_000].lstrip("#"), candidate) for line in head]
        score, position = find_header(rows, request)
        # Any title splits on spaces, so spaces need a clear lead.
        rank = (score / 2, 1) if candidate == " " else (score, len(rows[position]))
        if rank > best:
            best, separator, start = rank, candidate, position
    header = _split(head[start].lstrip("#"), separator)
    require_names(header)
    body = [line for line in head[start + 1 :] if line.strip()]
    quoted = body and head[start].startswith('"') and not body[0].endswith(separator)
    if quoted and all(
        re.match(r'"[^"]*"\s', line) and len(_split(line, separator)) == len(header) + 1
        for line in body
    ):
        header.insert(0, "row")  # R's write.table leaves its column of row names unnamed
    while len(header) > 1 and not header[-1].strip():
        if any(any(_split(line, separator)[len(header) - 1 :]) for line in body):
            break
        header.pop()
    return separator, start, header


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _record(line: str, rest: Iterator[tuple[int, str]], separator: str, number: int) -> list[str]:
    """Split a line with quotes in it, which may run on over the next lines."""
    if separator == " ":
        return _split(line, separator)
    ahead = (f"{text}\n" for text in itertools.chain([line], (text for _, text in rest)))
    ahead = (re.sub(f'" +(?=[{re.escape(separator)}\n])', '"', text) for text in ahead)
    try:
        return next(csv.reader(ahead, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise ValueError(
            f'Line {number} has a quote (") that is not closed at the end of its field. '
            "Close it or remove it."
        ) from None

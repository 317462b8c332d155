"""Read a class list, and recognise a student's name in its other spellings."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

from .._checking.numbers import words

FULL = ("full name", "nom complet", "student", "student name", "name", "etudiant", "eleve")
FIRST = ("first name", "firstname", "given name", "prenom")
LAST = ("last name", "lastname", "surname", "family name", "nom de famille", "nom", "name")
OTHER = ("email address", "email", "adresse de courriel", "id", "identifier", "identifiant")


def read_rows(path: Path) -> list[list[str]]:
    """The rows of a CSV file, as a spreadsheet may have saved it."""
    content = path.read_bytes()
    if content.startswith(b"PK"):
        raise ValueError(f"{path} is a workbook or an archive. Save the list as CSV.")
    try:
        text = content.decode(
            "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        )
    except UnicodeError:
        text = content.decode("cp1252", errors="replace")
    separator = max(",;\t", key=text.partition("\n")[0].count)
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
    except csv.Error as error:
        raise ValueError(f"{path} is not a readable CSV file: {error}.") from None
    if not (rows := [row for row in rows if any(map(str.strip, row))]):
        raise ValueError(f"{path} is empty.")
    return rows


def column(header: list[str], names: tuple[str, ...]) -> int | None:
    """Where the first of these names stands, whatever its case and accents."""
    plain = [" ".join(words(cell)) for cell in header]
    return next((plain.index(name) for name in names if name in plain), None)


def read_class(path: Path) -> list[str]:
    """The names in an export of Moodle or Canvas, or in a file with one on each line."""
    rows = read_rows(path)
    first, last, other = (column(rows[0], names) for names in (FIRST, LAST, OTHER))
    full = column(rows[0], FULL + LAST + OTHER)
    columns: list[int | None] = [full] if first is None or last is None else [first, last]
    if columns == [None]:
        if len(rows[0]) > 2:
            raise ValueError(f"{path} needs a column `name`, or `first name` and `last name`.")
        rows, columns = [[], *([" ".join(row)] for row in rows)], [0]

    def cells(row: list[str], places: list[int | None]) -> str:
        return " ".join(" ".join(row[i] for i in places if i is not None and i < len(row)).split())

    # Canvas puts the points of each assignment on a row of its own.
    pairs = [(cells(row, columns), cells(row, [other])) for row in rows[1:]]
    pairs = [(name, mark) for name, mark in pairs if name and name != "Points Possible"]
    counts = Counter(name.casefold() for name, _ in pairs)
    names = [
        name if counts[name.casefold()] == 1 else f"{name} {mark}".strip() for name, mark in pairs
    ]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(
            f"{path} lists {twice[0]} twice. Tell them apart, or add a column `email`."
        )
    if not names:
        raise ValueError(f"{path} lists no student.")
    return names


def same_person(one: str, other: str) -> bool:
    """Whether two names have the same words, which Canvas runs together in its file names."""
    a, b = sorted((words(one), words(other)), key=len)
    if len(a) == 1:
        return any(a[0] == "".join(b[i:] + b[:i]) for i in range(len(b)))
    return bool(a) and sorted(a) == sorted(b)


def file_names(names: list[str]) -> list[str]:
    """A name for each that any system takes, all different."""
    found: list[str] = []
    for name in names:
        stem = candidate = re.sub(r"\W+", "_", name).strip("_")[:60] or "student"
        count = 1
        while candidate.casefold() in map(str.casefold, found):
            count += 1
            candidate = f"{stem}_{count}"
        found.append(candidate)
    return found

"""Excel workbooks: find the sheet and the header."""

import itertools
import warnings
import zipfile
from typing import Any

import pandas as pd

from .. import limits
from ..optional import require
from ..request import Request, Sheet
from ..spelling import columns
from .delimited import HEAD, find_header, require_names


def is_workbook(file: Any) -> bool:
    """Whether a binary file is an .xlsx workbook. One that unpacks past the limit is refused."""
    if file.read(4) != b"PK\x03\x04":
        return False
    with zipfile.ZipFile(file) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return False
        limits.require_bytes(sum(part.file_size for part in archive.infolist()), limits.MAX_BYTES)
    return True


def read_workbook(file: Any, request: Request) -> Sheet:
    """Read the sheet asked for, or else the one whose header names what is wanted."""
    openpyxl = require("openpyxl", "Reading a workbook")
    with warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it would lose on saving; we never save.
        warnings.filterwarnings("ignore", ".*(default style|extension is not supported)")
        try:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            try:
                return _read(*_choose(book.worksheets, request))
            finally:
                book.close()
        except (KeyError, IndexError, SyntaxError, TypeError) as error:
            raise ValueError(f"The workbook is damaged ({error}). Save it again.") from None


def _choose(pages: list[Any], request: Request) -> tuple[Any, int]:
    titles = [page.title for page in pages]
    found = []
    for page in pages:
        page.reset_dimensions()  # some programs declare a wrong size
        if request.sheet is None or page.title.casefold() == str(request.sheet).casefold():
            head = list(itertools.islice(page.iter_rows(values_only=True), HEAD))
            if any(map(any, head)):
                found.append((*find_header(head, request), page))
    if not found:
        which = "" if request.sheet is None else f" named {request.sheet!r}"
        raise ValueError(f"No sheet{which} holds data. The sheets are {columns.listed(titles)}.")
    top = max(score for score, _, _ in found)
    best = [(page, start) for score, start, page in found if score == top]
    if len(best) > 1:
        tied = columns.listed(page.title for page, _ in best)
        raise ValueError(f"Several sheets could hold the data: {tied}. Choose one with sheet=.")
    return best[0]


def _read(page: Any, start: int) -> Sheet:
    header, *_ = page.iter_rows(min_row=start + 1, max_row=start + 1, values_only=True)
    require_names(header)
    rows, width = {}, len(header)
    for number, row in enumerate(page.iter_rows(min_row=start + 2, values_only=True), start + 2):
        limits.require_rows(number // 2, 0)  # empty rows are free up to Excel's own last row
        if any(cell is not None for cell in row):
            rows[number] = [*row[:width], *[None] * (width - len(row))]
            limits.require_rows(len(rows), width)
    names = columns.unique_names(header)
    return Sheet(pd.DataFrame(list(rows.values()), index=list(rows), columns=names, dtype=object))

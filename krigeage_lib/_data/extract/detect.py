"""Tell what a source is from its content, whatever its name, and hand it to its reader."""

import contextlib
import io
import itertools
import os
import re
from pathlib import Path
from typing import Any

import pandas as pd

from .. import limits
from ..notes import Note
from ..request import Request, Sheet
from . import streams
from .delimited import read_text
from .layers import read_frame, read_geojson
from .workbook import is_workbook, read_workbook


def label(source: Any) -> str:
    """What to call a source in a message."""
    return Path(source).name if isinstance(source, str | os.PathLike) else "table"


def load(source: Any, request: Request) -> Sheet:
    """The cells of a file, an open file or a DataFrame."""
    if isinstance(source, pd.DataFrame):
        return read_frame(source)
    try:
        with _open(source) as file:
            return _read(file, request)
    except (*streams.DAMAGED, OSError) as error:
        if isinstance(error, FileNotFoundError | PermissionError):
            raise
        raise ValueError(
            f"The file is damaged or cut short ({error}). Download or save it again."
        ) from None


def _open(source: Any) -> Any:
    if hasattr(source, "read"):
        content = source.read(limits.MAX_BYTES + 1)
        limits.require_bytes(len(content), limits.MAX_BYTES)
        return io.BytesIO(content.encode("utf-8") if isinstance(content, str) else content)
    if not isinstance(source, str | os.PathLike):
        raise ValueError(
            f"Expected a path, an open file or a DataFrame, not {type(source).__name__}."
        )
    if re.match(r"\w\w+://", str(source)):
        raise ValueError("Addresses are not read. Download the file, and give its path.")
    path = Path(source).expanduser()
    if path.is_dir():
        raise ValueError("This is a folder. Give a file, or a list of files.")
    if not path.exists():
        raise FileNotFoundError(f"There is no file {path} (the current folder is {Path.cwd()}).")
    if not path.is_file():  # a pipe, which cannot be read twice
        with path.open("rb") as pipe:
            return _open(pipe)
    return path.open("rb")


def _read(file: Any, request: Request) -> Sheet:
    if is_workbook(file):
        return read_workbook(file, request)
    limit = limits.MAX_BYTES if request.date is None else limits.MAX_STREAMED_BYTES
    notes: list[Note] = []
    with contextlib.closing(streams.chunks(file, limit)) as content:
        texts = streams.decode(content, request.encoding, notes)
        first = next(texts)
        texts = itertools.chain([first], texts)
        if re.match(r"\s*<[!?a-zA-Z]", first):
            raise ValueError("This is a web page or XML, not a table. Save the data as CSV.")
        if not re.match(r"\s*(```\w*\s*|//.*\n\s*)?(\[\s*)?\{", first):
            return read_text(streams.split_lines(texts), request, notes)
        pieces, size = [], 0
        for text in texts:
            limits.require_bytes(size := size + len(text), limits.MAX_BYTES)
            pieces.append(text)
    sheet = read_geojson("".join(pieces))
    sheet.notes += notes
    return sheet

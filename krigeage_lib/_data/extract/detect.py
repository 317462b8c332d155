"""Tell what a source is from its content, whatever its name, and hand it to its reader."""

import contextlib
import io
import itertools
import os
import re
import zipfile
from pathlib import Path
from typing import Any

import pandas as pd

from .. import limits
from ..notes import Note
from ..request import Request, Sheet
from . import gis, streams
from .delimited import read_text
from .excel import read_xlsx
from .layers import read_frame, read_geojson, read_rds
from .other_workbooks import read_xls_or_ods

_ZIP, _XLS, _RDS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"X\n\0\0\0"


def label(source: Any) -> str:
    """What to call a source in a message."""
    return Path(source).name if isinstance(source, str | os.PathLike) else "table"


def load(source: Any, request: Request) -> Sheet:
    """The cells of a file, an open file or a DataFrame."""
    if isinstance(source, pd.DataFrame):
        return read_frame(source)
    try:
        if files := gis.files_on_disk(source):
            return gis.read_gis(files, request)
        with _open(source) as file:
            return _read(file, request)
    except (*streams.DAMAGED, OSError, UnicodeDecodeError) as error:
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
    if sheet := _read_zipped(file, request):
        return sheet
    limit = limits.MAX_BYTES if request.date is None else limits.MAX_STREAMED_BYTES
    notes: list[Note] = []
    with contextlib.closing(streams.chunks(file, limit)) as chunks:
        start = next(chunks, b"")
        content = itertools.chain([start], chunks)
        if start.startswith((_ZIP, _XLS, _RDS, gis.SQLITE, gis.SHAPEFILE)):
            return _read_binary(b"".join(limits.whole(content)), request)
        texts = streams.decode(content, request.encoding, notes)
        first = next(texts)
        texts = itertools.chain([first], texts)
        if re.match(r"\s*<[!?a-zA-Z]", first):
            raise ValueError("This is a web page or XML, not a table. Save the data as CSV.")
        if not re.match(r"\s*(```\w*\s*|//.*\n\s*)?(\[\s*)?\{", first):
            return read_text(streams.split_lines(texts), request, notes)
        sheet = read_geojson("".join(limits.whole(texts)), request)
    sheet.notes += notes
    return sheet


def _read_binary(content: bytes, request: Request) -> Sheet:
    if content.startswith(_XLS):
        return read_xls_or_ods(content, request)
    if content.startswith(_RDS):
        return read_rds(content)
    if not content.startswith(_ZIP):
        suffix = ".gpkg" if content.startswith(gis.SQLITE) else ".shp"
        return gis.read_gis({suffix: content}, request)
    if sheet := _read_zipped(io.BytesIO(content), request):
        return sheet
    raise ValueError("The archive holds another archive. Unpack it first.")


def _read_zipped(file: Any, request: Request) -> Sheet | None:
    """Workbooks are zip archives, and shapefiles travel in them. None for anything else."""
    if file.read(4) != _ZIP:
        return None
    with zipfile.ZipFile(file) as archive:
        names = archive.namelist()
        is_xlsx = "xl/workbook.xml" in names
        if not (is_xlsx or {"content.xml", "mimetype"} <= set(names)):
            has_csv = request.sheet is None and any(name.lower().endswith(".csv") for name in names)
            files = {} if has_csv else gis.files_in_zip(archive, request.sheet)
            return gis.read_gis(files, request) if files else None
        limits.require_bytes(sum(part.file_size for part in archive.infolist()), limits.MAX_BYTES)
    limits.require_bytes(file.seek(0, io.SEEK_END), limits.MAX_BYTES)
    file.seek(0)
    return (read_xlsx if is_xlsx else read_xls_or_ods)(file.read(), request)

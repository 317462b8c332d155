"""Save a Word or Excel file so that the same report gives the same bytes."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

_DATES = re.compile(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>")


def save_undated(document: Any, path: Path) -> None:
    """Both are zip files, which record the time in each member and in their properties."""
    document.save(dated := io.BytesIO())
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            content = _DATES.sub(b"", content) if name == "docProps/core.xml" else content
            target.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)

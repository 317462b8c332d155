"""Ozone in California, downloaded on request."""

import os
from pathlib import Path

from .. import limits
from ..extract.layers import read_rds
from ..notes import Note
from ..optional import require
from ..points import PointData
from .cache import fetch

URL = (
    "https://raw.githubusercontent.com/rspatial/rspatial/"
    "e02193fcfe9cf39b48c8ec109a9e56c1083e7499/inst/rds/airqual.rds"
)
SHA256 = "67ccd3984271e7ef57b45ea6af65c4057d389527b0b781d809116a4933b2fa23"


def california_ozone(path: str | os.PathLike[str] | None = None) -> PointData:
    """Mean daily ozone, in ppb, at 452 sites in California.

    The data are the California Air Resources Board's, as the R package rspatial (GPL-3) gives
    them. They are not bundled: the first call downloads 76 kB, checks it and keeps it in a cache.

    Parameters
    ----------
    path : path, optional
        Your own copy of ``airqual.rds``; nothing is then downloaded.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> len(kl.datasets.california_ozone())  # doctest: +SKIP
    452
    """
    require("rdata", "Reading an .rds file")  # before any download
    file = fetch(URL, "airqual.rds", sha256=SHA256) if path is None else Path(path).expanduser()
    limits.require_bytes(file.stat().st_size, limits.MAX_BYTES)
    table = read_rds(file.read_bytes()).table
    needed = ["LONGITUDE", "LATITUDE", "OZDLYAV"]
    if not set(needed) <= set(table.columns):
        raise ValueError(f"{file} is not airqual.rds: it lacks one of {', '.join(needed)}.")
    uniform = {"station": "LOCATION", "name": "SITE_NAME"}
    uniform |= {"longitude": "LONGITUDE", "latitude": "LATITUDE"}
    table = table.assign(**{new: table[old] for new, old in uniform.items() if old in table})
    table["ozone"] = 1000 * table["OZDLYAV"]
    text = "OZDLYAV, in ppm, was multiplied by 1000 to give ppb."
    note = Note(text, "scaled", column="OZDLYAV", factor=1000, units="ppb")
    return PointData.from_table(
        table,
        value="ozone",
        coords=["longitude", "latitude"],
        lonlat=True,
        units="ppb",
        notes=[note],
    )

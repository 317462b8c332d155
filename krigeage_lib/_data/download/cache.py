"""Downloads, made only on request and kept in a cache."""

import os
import tarfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._maths.inputs.arrays import require_option
from .. import limits
from ..extract import streams
from ..optional import require

METEONET = (
    "https://meteonet.umr-cnrm.fr/dataset/data/{zone}/ground_stations/"
    "{zone}_ground_stations_{year}.tar.gz"
)


def download_meteonet(
    zone: str = "NW",
    year: int = 2018,
    *,
    folder: str | os.PathLike[str] | None = None,
    url: str | None = None,
    progress: bool = True,
) -> Path:
    """Download a year of MeteoNet ground stations (about 180 MB) once, for `read_points`.

    The data are Météo-France's, under the Licence Ouverte 2.0. No checksum is published, so the
    archive is unpacked to its end, in memory, before it enters the cache.

    Parameters
    ----------
    zone : {"NW", "SE"}
    year : {2016, 2017, 2018}
    folder : path, optional
        The cache. By default, the variable ``KRIGEAGE_CACHE``, or else the user's cache folder.
    url : str, optional
        Another address for the same archive.
    progress : bool
        Show a progress bar.

    Examples
    --------
    An archive that is already in the cache is not downloaded again:

    >>> import pathlib, tempfile
    >>> import krigeage_lib as kl
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pathlib.Path(folder, "NW_ground_stations_2018.tar.gz").touch()
    ...     kl.download_meteonet("NW", 2018, folder=folder).name
    'NW_ground_stations_2018.tar.gz'
    """
    require_option(zone, "zone", "NW", "SE")
    require_option(year, "year", 2016, 2017, 2018)
    url = url or METEONET.format(zone=zone, year=year)
    name = f"{zone}_ground_stations_{year}.tar.gz"
    return fetch(url, name, folder=folder, check=_require_whole_archive, progress=progress)


def fetch(
    url: str,
    name: str,
    *,
    folder: str | os.PathLike[str] | None = None,
    sha256: str | None = None,
    check: Callable[[str], None] | None = None,
    progress: bool = False,
) -> Path:
    """Download to a temporary file, which gets its name only after passing its checks."""
    pooch = require("pooch", "Downloading")
    cache = Path(folder or os.environ.get("KRIGEAGE_CACHE") or pooch.os_cache("krigeage"))
    cache = cache.expanduser()

    def download(address: str, draft: str, owner: Any) -> None:
        pooch.HTTPDownloader(progressbar=progress, timeout=60)(address, draft, owner)
        if check:
            check(draft)

    known = sha256 and f"sha256:{sha256}"
    try:
        return Path(pooch.retrieve(url, known, fname=name, path=cache, downloader=download))
    except (OSError, ValueError, *streams.DAMAGED) as error:
        raise OSError(
            f"The download of {url} failed, and nothing was kept ({error}). Try again, "
            f"or fetch the file yourself and save it as {cache / name}."
        ) from None


def _require_whole_archive(path: str) -> None:
    if not tarfile.is_tarfile(path):
        raise ValueError("what came is not a tar archive")
    with open(path, "rb") as file:
        for _ in streams.chunks(file, limits.MAX_STREAMED_BYTES):
            pass

"""Daily ozone in the American Midwest, summer 1987."""

import datetime

import pandas as pd

from .._data.geography.projection import project
from .._data.points import PointData
from ._files import read_table

SITE = ["longitude", "latitude"]


def midwest_ozone(date: str | datetime.date = "1987-06-18") -> PointData:
    """Ozone (ppb, mean from 9 am to 4 pm) on one day, at up to 153 sites of the US Midwest.

    Sites with no value that day are dropped, and counted in ``notes``. Every day has the same
    local projection, in kilometres. ``table`` has ``station``, ``longitude``, ``latitude`` and
    ``ozone``.

    Parameters
    ----------
    date : str or date
        ``"YYYY-MM-DD"``, from 1987-06-03 to 1987-08-31; 29 August is missing. The default is
        a day of high ozone around Lake Michigan.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> ozone = kl.datasets.midwest_ozone("1987-06-18")
    >>> len(ozone), len(ozone.dropped)
    (147, 6)
    """
    table = read_table("midwest_ozone")
    day = f"{date:%Y-%m-%d}" if isinstance(date, datetime.date) else str(date)
    if day not in table.columns[3:]:
        raise ValueError(
            f"There is no ozone for {date!r}. Give a day as 'YYYY-MM-DD', from 1987-06-03 to "
            "1987-08-31, other than 1987-08-29."
        )
    return PointData.from_table(
        table[["station", *SITE]].assign(ozone=table[day]),
        value="ozone",
        coords=SITE,
        lonlat=True,
        crs=project(table["longitude"], table["latitude"]).crs,
        units="ppb",
        notes=[f"Eight-hour means of {day}."],
    )


def midwest_ozone_days() -> pd.DataFrame:
    """All of `midwest_ozone`: a row for each of 153 stations, a column for each of 89 days.

    The index is ``station``, the columns are ``"YYYY-MM-DD"``, and gaps are NaN.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> days = kl.datasets.midwest_ozone_days()
    >>> days.shape, float(days.loc["170010006", "1987-06-03"])
    ((153, 89), 35.25)
    """
    return read_table("midwest_ozone").set_index("station").drop(columns=SITE)

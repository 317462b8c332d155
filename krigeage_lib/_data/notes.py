"""A sentence about the data that also carries its facts, so that it can be reworded."""

from collections.abc import Sequence
from typing import Any

from .._maths.inputs.arrays import name_rows
from .._maths.sentence import Sentence


class Note(Sentence):
    """A note on the data; its kinds and their facts are these.

    ================  =====  ===========================================================
    kind              warns  facts
    ================  =====  ===========================================================
    dropped           yes    count, total, reasons (reason -> number of rows)
    sentinel          yes    column, value, count, lines
    repeated_sites    yes    count (rows), sites, lines
    several_dates     yes    count, first, last
    too_wide          yes    distortion (percent), crs
    encoding          no     encoding
    maybe_degrees     yes    x, y
    maybe_lambert     yes    x, y
    null_island       yes    count, lines
    short_rows        yes    count, lines
    date_absent       yes    file, date
    averaged          no     count (rows), sites
    date              no     date
    projected         no     crs
    to_km             no     crs, unit
    plain             no     columns
    degrees           no
    kelvin            no     column
    celsius           no     column
    fahrenheit        no     column
    doubtful_kept     yes    column, count, lines
    layout            no     layout
    scaled            no     column, factor, units
    ================  =====  ===========================================================
    """

    _warning_kinds = {
        *("dropped", "sentinel", "repeated_sites", "several_dates", "too_wide"),
        *("short_rows", "date_absent", "null_island", "doubtful_kept"),
        *("maybe_degrees", "maybe_lambert"),
    }


def name_lines(lines: Sequence[Any]) -> str:
    """Write line numbers for a message: 'line 3' or 'lines 2, 5 and 20 more'."""
    return name_rows(list(map(str, lines))).replace("row", "line", 1)

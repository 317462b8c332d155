"""A sentence about the data that also carries its facts, so that it can be reworded."""

from collections.abc import Sequence
from typing import Any

from .._maths.inputs.arrays import name_rows
from .._maths.sentence import Sentence

#: No honest map can be drawn while one of these stands. Each sentence gives its remedy.
UNSETTLED = ("mixed_rows", "mixed_units", "maybe_below_limit", "crs_misfit")


class Note(Sentence):
    """A note on the data; its kinds and their facts are these.

    ================  =====  ===========================================================
    kind              warns  facts
    ================  =====  ===========================================================
    dropped           yes    count, total, reasons (reason -> number of rows)
    sentinel          yes    column, value, count, lines
    repeated_sites    yes    count (rows), sites, lines
    mixed_rows        yes    columns (that tell the rows of a site apart)
    mixed_units       yes    column, units
    averaged_over     yes    column, count (of its values)
    several_dates     yes    count, first, last
    maybe_below_limit yes    column, count, lines
    many_below_limit  yes    column, rule, count, total, percent
    limit_assumed     yes    column, limit, count
    crs_misfit        yes    crs, cause ("km", "metre", "foot", "degrees" or "swapped")
    not_degrees       yes    x, y
    maybe_plain       yes    x, y
    no_header         yes
    pair_order        yes    column
    maybe_fraction    yes    column
    too_wide          yes    distortion (percent), crs
    encoding          no     encoding
    maybe_degrees     yes    x, y
    maybe_lambert     yes    x, y
    null_island       yes    count, lines
    short_rows        yes    count, lines
    date_absent       yes    file, date
    averaged          no     count (rows), sites
    selected          no     condition
    below_limit       no     column, rule, count, total
    trace             no     column, count
    obscured          no     column, count
    percent           no     column
    hemisphere        no     column
    reprojected       no     source, crs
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
        *("maybe_degrees", "maybe_lambert", "maybe_plain", "not_degrees", "pair_order"),
        *("averaged_over", "many_below_limit", "limit_assumed", "no_header", "maybe_fraction"),
        *UNSETTLED,
    }


def name_lines(lines: Sequence[Any]) -> str:
    """Write line numbers for a message: 'line 3' or 'lines 2, 5 and 20 more'."""
    return name_rows(list(map(str, lines))).replace("row", "line", 1)

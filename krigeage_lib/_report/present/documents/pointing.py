"""What the web page says where the reader points at a map: the data of templates/pointing.js."""

import math
from functools import cache
from typing import Any

import numpy as np

from ...compute.study import Study
from ..figures.maps import mapped_places
from ..naming import Naming
from ..words import one_line

#: A finer grid is thinned, to keep the page light. The picture shows no more than this anyway.
MOST_CELLS = 150_000
GAP = "\t"  # where a number goes in words.toml; `one_line` takes it out of a user's text


def readings(study: Study, naming: Naming) -> dict[str, Any]:
    """The numbers are written here, so that they are rounded as in the rest of the report."""
    say, grid, mapped = naming.words, study.plan.grid, study.mapped
    value = cache(naming.value)
    formats = dict.fromkeys(("estimate", "lower_95", "upper_95", "standard_deviation"), value)
    sentence = say("point_estimate", units=naming.after_number)
    if "probability_above" in mapped:
        formats["probability_above"] = say.chance
        sentence += "\n" + say("point_probability", threshold=naming.threshold)
    table = mapped[list(formats)].to_numpy()

    def cell(row: Any) -> str:
        return "" if math.isnan(row[0]) else "|".join(f(x) for f, x in zip(formats.values(), row))

    found: dict[str, Any] = {"sentence": sentence.split(GAP), "stations": _stations(study, naming)}
    if grid is None:
        rows = zip(mapped_places(study).tolist(), mapped["name"], table.tolist())
        targets = [[*place, one_line(name), cell(row)] for place, name, row in rows]
        return found | {"grid": None, "targets": targets}
    every = math.ceil(math.sqrt(grid.mask.size / MOST_CELLS))
    bands = np.moveaxis(grid.unflatten(table.T), 0, -1)[::every, ::every]
    return found | {
        "targets": [],
        "grid": {
            "first": [grid.x[0], grid.y[0]],
            "step": [every * step for step in grid.step],
            "rows": [[cell(row) for row in line] for line in bands.tolist()],
        },
    }


def _stations(study: Study, naming: Naming) -> list[list[Any]]:
    points, cv, say = study.points, study.validation.cv, naming.words
    stations = []
    for place, name, value, error in zip(points.coords, study.names, points.values, cv.errors):
        text = say("point_station", value=naming.amount(value))
        if np.isfinite(error):
            text += "\n" + say("point_error", error=naming.amount(error))
        stations.append([*place.tolist(), one_line(name), text])
    return stations

"""What the web page says where the reader points at a map: the data of templates/pointing.js."""

import math
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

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
    sentence = say("point_estimate", units=naming.after_number)
    if "probability_above" in mapped:
        sentence += "\n" + say("point_probability", threshold=naming.threshold)
    found: dict[str, Any] = {"sentence": sentence.split(GAP), "stations": _stations(study, naming)}
    if grid is None:
        rows = zip(mapped_places(study).tolist(), mapped["name"], _numbers(mapped, naming))
        targets = [[*place, one_line(name), numbers] for place, name, numbers in rows]
        return found | {"grid": None, "targets": targets}
    every = math.ceil(math.sqrt(grid.mask.size / MOST_CELLS))
    ranks = grid.unflatten(np.arange(len(mapped)))[::every, ::every]
    inside, cells = np.isfinite(ranks), np.full(ranks.shape, "", dtype=object)
    cells[inside] = _numbers(mapped.iloc[ranks[inside].astype(int)], naming)
    lattice = {"first": [grid.x[0], grid.y[0]], "step": [every * step for step in grid.step]}
    return found | {"grid": lattice | {"rows": cells.tolist()}, "targets": []}


def _numbers(table: pd.DataFrame, naming: Naming) -> list[str]:
    """For each row, what fills the gaps of the sentence; "" if it has no estimate."""
    bands = ("estimate", "lower_95", "upper_95", "standard_deviation")
    columns = [naming.values(table[band].to_numpy()) for band in bands]
    if "probability_above" in table:
        chances = table["probability_above"].fillna(0).round(4)
        columns.append(list(map(cache(naming.words.chance), chances)))
    known = table["estimate"].notna()
    return ["|".join(texts) if has else "" for has, *texts in zip(known, *columns)]


def _stations(study: Study, naming: Naming) -> list[list[Any]]:
    points, cv, say = study.points, study.validation.cv, naming.words
    stations = []
    for place, name, value, error in zip(points.coords, study.names, points.values, cv.errors):
        text = say("point_station", value=naming.amount(value))
        if np.isfinite(error):
            text += "\n" + say("point_error", error=naming.amount(error))
        stations.append([*place.tolist(), one_line(name), text])
    return stations

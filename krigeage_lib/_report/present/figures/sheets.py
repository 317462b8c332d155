"""Enlarged sheets, for an area such as a valley that is a mere ribbon on the whole map."""

import numpy as np
from matplotlib.transforms import Bbox

from ...compute.study import Study

COUNT, LETTERS = 4, "abcd"
MOST_FILLED = 0.15  # of the square around the area
LARGEST = 0.36  # a sheet's side over that square's: beyond, it would enlarge too little


def sheets_of(study: Study) -> list[Bbox]:
    """Equal squares along the area, from west to east; none if the whole map reads well."""
    grid = study.plan.grid
    if grid is None or not study.plan.own_grid:
        return []
    cells = grid.points
    span = np.ptp(cells, axis=0).max() + grid.step[0]
    if len(cells) * np.prod(grid.step) > MOST_FILLED * span**2:
        return []
    centred = cells - cells.mean(axis=0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    along = centred @ (axis if axis[0] >= 0 else -axis)
    part = np.digitize(along, np.linspace(along.min(), along.max(), COUNT + 1)[1:-1])
    boxes = [
        Bbox([p.min(axis=0), p.max(axis=0)]) for p in (cells[part == k] for k in np.unique(part))
    ]
    side = 1.06 * max(max(box.size) for box in boxes) + 2 * grid.step[0]
    if side > LARGEST * span or len(boxes) < 2:
        return []
    return [Bbox((box.p0 + box.p1) / 2 + [[-side / 2], [side / 2]]) for box in boxes]

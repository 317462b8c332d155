"""Grids masked to the study areas of the bundled sets."""

import numpy as np

from .._maths.grid import Grid
from ._files import LAMBERT_93, read_table
from ._land import land_mask


def france_grid(step: float = 5) -> Grid:
    """Cells of ``step`` km over mainland France and Corsica, in Lambert-93 kilometres.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> grid = kl.datasets.france_grid(step=10)
    >>> round(len(grid.points) * 10**2, -4)  # the area of France, in square kilometres
    550000
    """
    box = Grid.covering([(70, 6020), (1270, 7140)], step=step)
    return Grid(box.x, box.y, mask=land_mask(box, LAMBERT_93, "France"))


def meuse_grid() -> Grid:
    """The 3,103 cells of 40 m that cover the flood plain of `meuse`, in its kilometres.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> len(kl.datasets.meuse_grid().points)
    3103
    """
    return _from_cells("meuse_grid", step=0.04)


def jura_grid() -> Grid:
    """The 5,957 cells of 50 m that cover the survey of `jura`, in its kilometres.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> len(kl.datasets.jura_grid().points)
    5957
    """
    return _from_cells("jura_grid", step=0.05)


def _from_cells(name: str, step: float) -> Grid:
    cells = read_table(name).to_numpy()
    box = Grid.covering(cells, step=step)
    columns, rows = np.round((cells - cells.min(axis=0)) / step).astype(int).T
    mask = np.zeros(box.shape, bool)
    mask[rows, columns] = True
    return Grid(box.x, box.y, mask=mask)

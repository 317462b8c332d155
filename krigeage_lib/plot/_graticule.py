"""Meridians and parallels on a projected map."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from pyproj import CRS

from .._maths.inputs.arrays import Array
from ..datasets._degrees import from_degrees, to_degrees, wrap
from ._axes import points_per_unit
from ._style import GRAY

#: Spacings in seconds of arc, from 1″ to 60°.
STEPS = [unit * count for unit in (1, 60, 3600) for count in (1, 2, 5, 10, 15, 30)] + [216_000]
LEAST_GAP = 48  # points


def draw_graticule(ax: Axes, crs: CRS) -> None:
    """Thin lines, with longitudes along the top of the frame and latitudes along its right."""
    x, y = np.meshgrid(np.linspace(*ax.get_xlim(), 21), np.linspace(*ax.get_ylim(), 21))
    probes = to_degrees(np.column_stack([x.ravel(), y.ravel()]), crs)
    probes = probes[np.isfinite(probes[:, 0])]
    if len(probes) < 2:
        raise ValueError("This map is off the globe. Check that crs describes its coordinates.")
    probes[:, 0] = wrap(probes[:, 0], probes[len(probes) // 2, 0])
    low, span = probes.min(axis=0), np.ptp(probes, axis=0)
    room = ax.viewLim.size * points_per_unit(ax)
    lines = []
    for k, edge in enumerate((ax.secondary_xaxis("top"), ax.secondary_yaxis("right"))):
        wanted = 3600 * span[k] * min(LEAST_GAP * (1.4 if span[k] < 0.06 else 1) / room[k], 0.4)
        step = next((step for step in STEPS if step >= wanted), STEPS[-1])
        first, last = 3600 * low[k] / step, 3600 * (low[k] + span[k]) / step
        ticks = {}
        for seconds in step * np.arange(np.ceil(first), np.floor(last) + 1):
            degrees = low + span * np.linspace(-0.05, 1.05, 100)[:, None]
            degrees[:, k] = seconds / 3600
            lines.append(from_degrees(degrees, crs))
            for place in _crossings(lines[-1], k, ax.viewLim.max[1 - k]):
                if ax.viewLim.min[k] <= place <= ax.viewLim.max[k]:
                    ticks[place] = _angle(seconds, step, ("EW", "NS")[k])
        edge.set_gid("graticule")
        edge.set_ticks(
            list(ticks), list(ticks.values()), rotation=90 * k, va=("bottom", "center")[k]
        )
        edge.tick_params(labelsize=7, length=2.5, pad=1.5, colors="#555555")
    mesh = LineCollection(lines, colors=GRAY, linewidths=0.3, alpha=0.55, zorder=1.5)
    mesh.set_gid("graticule")
    ax.add_collection(mesh, autolim=False)


def _crossings(line: Array, k: int, edge: float) -> Array:
    """Coordinate ``k`` of the places where the line's other coordinate equals ``edge``."""
    along, beyond = line[:, k], line[:, 1 - k] - edge
    i = np.flatnonzero(beyond[:-1] * beyond[1:] < 0)
    return along[i] + (along[i + 1] - along[i]) * beyond[i] / (beyond[i] - beyond[i + 1])


def _angle(seconds: float, step: int, sides: str) -> str:
    """5°44′E, to the precision of the step."""
    signed = (round(seconds) + 648_000) % 1_296_000 - 648_000
    minutes, rest = divmod(abs(signed), 60)
    text = f"{minutes // 60}°" + f"{minutes % 60:02}′" * (step < 3600) + f"{rest:02}″" * (step < 60)
    return text + (sides[signed < 0] if abs(signed) % 648_000 else "")

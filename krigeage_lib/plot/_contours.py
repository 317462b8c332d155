"""Contour lines, with labels that keep clear of each other and of the stations."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox
from scipy.ndimage import distance_transform_edt
from scipy.spatial import KDTree

from .._maths.grid import Grid
from .._maths.inputs.arrays import Array, as_count, as_values
from ._axes import points_per_unit
from ._colors import ink_over
from ._scales import make_norm, round_values

# Lengths on the page, in points.
SMALLEST_LOOP, SHORTEST_LABELLED, LABEL_GAP, REPEAT_GAP = 16, 32, 20, 110
FONT_SIZE = 7


def contour_levels(z: Array, contours: Any, transform: str) -> Array:
    """The levels given, or about that many round ones; none for a field that does not vary."""
    finite = z[np.isfinite(z)]
    varies = finite.size and min(z.shape) > 1 and np.ptp(finite) > 1e-12 * np.abs(finite).max()
    if contours is None or contours is False or not varies:
        return np.empty(0)
    if np.ndim(contours):
        return np.unique(as_values(contours, name="contours"))
    low, high = finite.min(), finite.max()
    positive = finite[finite > 0]
    if transform == "none" or not positive.size:
        spread = make_norm(low, high, "none")
    else:
        spread = make_norm(positive.min(), high, transform)
    levels = round_values(spread, 8 if contours is True else as_count(contours, "contours"))
    return levels[(levels > low) & (levels < high)]


def out_to_edges(grid: Grid, z: Array) -> tuple[Array, Array, Array]:
    """x, y and z with one more node on each side, so that lines reach the cells' outer edges."""
    west, east, south, north = grid.extent
    return np.r_[west, grid.x, east], np.r_[south, grid.y, north], np.pad(z, 1, mode="edge")


def draw_contours(
    ax: Axes, grid: Grid, image: Any, levels: Array, clip: Any, sites: Any, names: list[Bbox]
) -> None:
    """Label the lines of ``image``, the longest first, clear of the sites and of their names."""
    zoom, lines = points_per_unit(ax), _draw_lines(ax, grid, image, levels, clip)
    # A label keeps its half width from any blank cell, and from the cells that a boundary cuts.
    known = np.pad(~np.ma.getmaskarray(image.get_array()), 1)
    reach = 8 / min(zoom * grid.step) + 2 * (clip is not None)
    roomy = distance_transform_edt(known)[1:-1, 1:-1] > reach
    view = Bbox(ax.viewLim.get_points() * zoom).padded(-FONT_SIZE)
    names = [box.padded(FONT_SIZE) for box in names]
    obstacles = None if sites is None else KDTree(sites * zoom)
    placed: list[tuple[float, Array]] = []

    def has_room(level: float, place: Array) -> bool:
        column, row = np.rint((place / zoom - (grid.x[0], grid.y[0])) / grid.step).astype(int)
        gaps = ((REPEAT_GAP if level == its else LABEL_GAP, other) for its, other in placed)
        return (
            roomy[min(row, len(grid.y) - 1), min(column, len(grid.x) - 1)]
            and view.contains(*place)
            and all(np.hypot(*(place - other)) > gap for gap, other in gaps)
            and not any(box.contains(*place) for box in names)
        )

    for level, line in sorted(lines, key=lambda each: -_along(each[1])[-1]):
        for place, angle in _label_places(line, obstacles):
            if has_room(level, place):
                placed.append((level, place))
                _label(ax, level, place / zoom, angle, image)


def _draw_lines(
    ax: Axes, grid: Grid, image: Any, levels: Array, clip: Any
) -> list[tuple[float, Array]]:
    """Draw all but the loops too small to read. Return each level and line, in points."""
    z, zoom = np.ma.filled(image.get_array(), np.nan), points_per_unit(ax)
    nodes = (grid.x, grid.y, z) if clip is None else out_to_edges(grid, z)
    inks = ink_over(image)(image.norm(levels))
    drawn = ax.contour(
        *nodes, levels=levels, colors=inks, linewidths=0.5, linestyles="-", alpha=0.8
    )
    if clip is not None:
        drawn.set_clip_path(clip)
    lines, paths = [], []
    for level, path in zip(levels, drawn.get_paths()):
        parts = np.split(np.asarray(path.vertices), np.flatnonzero(path.codes == Path.MOVETO)[1:])
        kept = [part for part in parts if len(part) > 1 and not _is_speck(part * zoom)]
        paths.append(Path.make_compound_path(*map(Path, kept)))
        lines += [(level, part * zoom) for part in kept]
    drawn.set_paths(paths)
    return lines


def _along(line: Array) -> Array:
    return np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]


def _is_speck(line: Array) -> bool:
    return bool((line[0] == line[-1]).all() and _along(line)[-1] < SMALLEST_LOOP)


def _label_places(line: Array, obstacles: KDTree | None) -> list[tuple[Array, float]]:
    """Places and angles along a line, the straightest and clearest first."""
    along, half = _along(line), FONT_SIZE
    if along[-1] < SHORTEST_LABELLED:
        return []
    steps = np.arange(2 * half, along[-1] - 2 * half, 4)
    before, places, after = (
        np.column_stack([np.interp(steps + shift, along, axis) for axis in line.T])
        for shift in (-half, 0, half)
    )
    dx, dy = (after - before).T
    straight = np.hypot(dx, dy) / (2 * half)
    clear = 1 if obstacles is None else np.minimum(obstacles.query(places)[0] / (1.5 * half), 1)
    central = 1 - 0.1 * np.abs(steps / along[-1] - 0.5)
    angles = (np.degrees(np.arctan2(dy, dx)) + 90) % 180 - 90
    order = np.argsort(-straight * clear * central, kind="stable")
    return [(places[i], angles[i]) for i in order if straight[i] > 0.8]


def _label(ax: Axes, level: float, place: Array, angle: float, image: Any) -> None:
    """A halo of the map's own colour interrupts the line."""
    ink = ink_over(image)(image.norm(level))
    halo = withStroke(linewidth=3, foreground=image.to_rgba(level))
    text = f"{level + 0.0:.7g}".replace("-", "\N{MINUS SIGN}")
    style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "rotation_mode": "anchor"}
    style |= {"color": ink, "fontsize": FONT_SIZE, "path_effects": [halo], "clip_on": True}
    ax.text(place[0], place[1], text, rotation=angle, zorder=3.5, gid="contour", **style)

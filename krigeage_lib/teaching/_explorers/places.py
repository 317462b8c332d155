"""Controls that are places on the figure, and are dragged there."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import ipywidgets as widgets
import traitlets

Pair = tuple[float, float]


def rounded(position: Any) -> Any:
    """The browser adds steps up in floating point: 0.1 + 0.2 must arrive as 0.3."""
    return float(f"{position:.12g}") if isinstance(position, float) else position


def stops(low: float, high: float, origin: float, step: float) -> dict[str, float]:
    """Where a handle may rest along one axis, for picture.js."""
    return {"low": float(low), "high": float(high), "origin": float(origin), "step": float(step)}


def _pair(numbers: Any, complaint: str) -> Pair:
    try:
        a, b = map(float, numbers)
    except (TypeError, ValueError):
        a = b = math.nan
    if not (math.isfinite(a) and math.isfinite(b)):
        raise ValueError(f"{complaint} must be two finite numbers.")
    return a, b


class Position(traitlets.HasTraits):
    """Holds a point's value. It is never shown: the ring on the figure stands for it."""

    value = traitlets.Tuple(traitlets.CFloat(), traitlets.CFloat())


@dataclass(frozen=True)
class Point:
    """A place that is dragged on the figure: the parameter is a tuple ``(x, y)``.

    A ring marks it. The arrow keys move the ring too, once it has the focus.

    Parameters
    ----------
    label : str
        Plain text.
    value : (float, float)
        The starting place, in the units of the axes.
    xlim, ylim : (float, float)
        How far it can go.
    step : float or (float, float)
        It moves by whole steps from `value`. Give two if x and y have different units.
    axes : int
        It is dragged on ``figure.axes[axes]``. Colour bars count as axes.

    Examples
    --------
    >>> from krigeage_lib.teaching import Point
    >>> Point("Target", value=(30, 40), xlim=(0, 100), ylim=(0, 80), step=5).value
    (30.0, 40.0)
    """

    label: str
    _: KW_ONLY
    value: Pair
    xlim: Pair
    ylim: Pair
    step: float | Pair
    axes: int = 0

    def __post_init__(self) -> None:
        me = f"Point {self.label!r}:"
        for name in ("value", "xlim", "ylim"):
            object.__setattr__(self, name, _pair(getattr(self, name), f"{me} {name}"))
        for start, (low, high), step in zip(self.value, (self.xlim, self.ylim), self._steps()):
            if not low <= start <= high or low == high:
                raise ValueError(f"{me} value must lie within xlim and ylim, each low first.")
            if not 0 < step <= high - low:
                raise ValueError(f"{me} give a step between 0 and the width of xlim and ylim.")

    def _steps(self) -> Pair:
        both = self.step if hasattr(self.step, "__len__") else (self.step, self.step)
        return _pair(both, f"Point {self.label!r}: the steps")

    def _widget(self) -> Any:
        return Position(value=self.value)

    def _argument(self, position: Pair) -> Pair:
        return rounded(position[0]), rounded(position[1])

    def _handle(self) -> dict[str, Any]:
        both = zip((self.xlim, self.ylim), self.value, self._steps())
        return {"kind": "point", "stops": [stops(*ends, start, step) for ends, start, step in both]}


@dataclass(frozen=True)
class Direction:
    """An azimuth that is turned on the figure: the parameter is in degrees, from 0 to 360.

    It runs clockwise from north, which is the top of the figure. It has a slider too.

    Parameters
    ----------
    label : str
        Plain text.
    value : float
        The starting azimuth.
    center : (float, float) or str
        The place that it turns around, in the units of the axes, or the name of a `Point`
        parameter, which it then follows.
    step : float
        The increment. If it and `value` are integers, so is the parameter.
    axes : int
        It is turned on ``figure.axes[axes]``, whose x and y should be to the same scale.

    Examples
    --------
    >>> from krigeage_lib.teaching import Direction
    >>> Direction("Azimuth", value=35, center=(50, 50), step=5).value
    35
    """

    label: str
    _: KW_ONLY
    value: float
    center: Pair | str
    step: float = 5
    axes: int = 0

    def __post_init__(self) -> None:
        me = f"Direction {self.label!r}:"
        if not isinstance(self.center, str):
            object.__setattr__(self, "center", _pair(self.center, f"{me} center"))
        if not (0 <= self.value <= 360 and 0 < self.step <= 90):
            raise ValueError(f"{me} value must lie between 0 and 360, and step between 0 and 90.")

    def _widget(self) -> Any:
        whole = isinstance(self.value, int) and isinstance(self.step, int)
        slider = widgets.IntSlider if whole else widgets.FloatSlider
        return slider(value=self.value, min=0, max=360, step=self.step)

    def _argument(self, position: float) -> float:
        return rounded(position % 360)

    def _handle(self) -> dict[str, Any]:
        return {"kind": "direction", "stops": [stops(0, 360, 0, self.step)]}

"""The controls of an explorer: each describes one parameter of a drawing function."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import Any, Literal

import ipywidgets as widgets

from .places import Direction, Point, rounded, stops


@dataclass(frozen=True)
class Slider:
    """A number between `low` and `high`.

    Parameters
    ----------
    label : str
        Plain text, with the unit: "Range a (km)".
    low, high, value : float
        The two ends and the starting position.
    step : float
        The increment. If it and the three numbers above are integers, so is the parameter.
    log : bool
        Space the positions evenly on a logarithmic scale, ten to a decade. Takes no `step`.
    drag : {"x", "y"}, optional
        The number is a place along that axis of the figure, and can be dragged there too.
    axes : int
        With `drag`, it is dragged on ``figure.axes[axes]``.

    Examples
    --------
    >>> from krigeage_lib.teaching import Slider
    >>> Slider("Power p", 0.5, 6, step=0.5, value=2).high
    6
    >>> Slider("Nugget", 1e-6, 1, value=0.01, log=True).value
    0.01
    """

    label: str
    low: float
    high: float
    _: KW_ONLY
    value: float
    step: float | None = None
    log: bool = False
    drag: Literal["x", "y"] | None = None
    axes: int = 0

    def __post_init__(self) -> None:
        if not -math.inf < self.low < self.high < math.inf:
            raise ValueError(f"Slider {self.label!r}: low and high must be finite, low first.")
        if not self.low <= self.value <= self.high:
            raise ValueError(f"Slider {self.label!r}: value must lie between low and high.")
        if self.log and (self.low <= 0 or self.step is not None):
            raise ValueError(f"Slider {self.label!r}: log=True needs low > 0 and takes no step.")
        if not self.log and (self.step is None or not 0 < self.step <= self.high - self.low):
            raise ValueError(f"Slider {self.label!r}: give a step between 0 and high - low.")
        if self.drag not in (None, "x", "y"):
            raise ValueError(f'Slider {self.label!r}: drag must be "x" or "y".')

    def _widget(self) -> Any:
        common: dict[str, Any] = {"value": self.value}
        if self.step is None:
            low, high = math.log10(self.low), math.log10(self.high)
            step = (high - low) / max(10, round(10 * (high - low)))
            return widgets.FloatLogSlider(
                min=low, max=high, step=step, readout_format=".3g", **common
            )
        common |= {"min": self.low, "max": self.high, "step": self.step}
        numbers = (self.low, self.high, self.step, self.value)
        if all(isinstance(x, Integral) for x in numbers):
            return widgets.IntSlider(**common)
        decimals = max(len(f"{x:.6f}".rstrip("0").partition(".")[2]) for x in numbers)
        return widgets.FloatSlider(readout_format=f".{decimals}f", **common)

    def _argument(self, position: Any) -> Any:
        return rounded(position)

    def _handle(self) -> dict[str, Any]:
        return {"kind": self.drag, "stops": [stops(self.low, self.high, self.low, self.step or 0)]}


class Choice:
    """One option out of a few.

    Parameters
    ----------
    label : str
        Plain text.
    options : list or dict
        The values, or a dictionary from the text shown to the value passed.
    value : optional
        The starting option (for a dictionary, its key). The first one by default.

    Examples
    --------
    >>> from krigeage_lib.teaching import Choice
    >>> Choice("Neighbours", {"four": 4, "all": None}, value="all").value
    'all'
    """

    def __init__(
        self, label: str, options: Mapping[Any, Any] | Iterable[Any], *, value: Any = None
    ) -> None:
        pairs = list(options.items() if isinstance(options, Mapping) else ((x, x) for x in options))
        self.label = label
        self.options = {str(text): option for text, option in pairs}
        if isinstance(options, str) or not 2 <= len(self.options) == len(pairs):
            raise ValueError(f"Choice {label!r}: give a list of two or more different options.")
        self.value = next(iter(self.options)) if value is None else str(value)
        if self.value not in self.options:
            raise ValueError(f"Choice {label!r}: value must be one of {list(self.options)}.")

    def _widget(self) -> Any:
        return widgets.Dropdown(options=list(self.options), value=self.value)

    def _argument(self, position: Any) -> Any:
        return self.options[position]


@dataclass(frozen=True)
class Toggle:
    """A box to tick: the parameter is True or False.

    Examples
    --------
    >>> from krigeage_lib.teaching import Toggle
    >>> Toggle("Search by quadrant").value
    False
    """

    label: str
    _: KW_ONLY
    value: bool = False

    def _widget(self) -> Any:
        return widgets.Checkbox(value=self.value, indent=False)

    def _argument(self, position: Any) -> Any:
        return position


Control = Slider | Choice | Toggle | Point | Direction

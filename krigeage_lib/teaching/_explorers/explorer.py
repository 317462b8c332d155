"""Explorers: a figure that is drawn again whenever one of its controls moves."""

import base64
import html
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from .controls import Control, Toggle
from .frame import Frame, capture, with_caption
from .layout import Layout

SHOWN: list["Explorer"] = []  # in order of display, so that tests can drive them


class Explorer:
    """Controls above a picture. The picture is replaced in place, so it never flickers."""

    def __init__(self, draw: Callable[..., object], controls: dict[str, Control]) -> None:
        if not controls or not all(isinstance(c, Control) for c in controls.values()):
            raise TypeError(
                "Give explore() a Slider, Choice or Toggle for each parameter, by name: "
                'explore(draw, power=Slider("Power", 1, 4, step=1, value=2)).'
            )
        self.draw, self.controls = draw, controls
        self.inputs = {name: control._widget() for name, control in controls.items()}
        self.error: Exception | None = None
        self.layout = Layout()
        self._capture()  # settles the layout; a failure here fails the cell
        self.first = self.frame = self._capture()
        self.caption = "\n".join(filter(None, [self.first.printed, self.first.warned]))
        self.start = self.settings()

        labels = [c.label for c in controls.values() if not isinstance(c, Toggle)]
        width = max(map(len, labels), default=0) + 2
        room = f"calc({width}ch + 270px)"
        for name, widget in self.inputs.items():
            widget.description = controls[name].label
            if isinstance(controls[name], Toggle):  # its label comes after the box
                widget.layout = {"width": "auto", "min_width": room, "padding": f"0 0 0 {width}ch"}
            else:
                widget.style.description_width = f"{width}ch"
                widget.layout = {"width": room, "max_width": "100%"}
            widget.observe(self._redraw, names="value")
        layout = {"max_width": "100%", "align_self": "flex-start", "object_fit": "contain"}
        self.image = widgets.Image(value=self.first.png, format="png", layout=layout)
        self.notes = widgets.HTML(_notes(self.first.printed, self.first.warned))
        panel = widgets.HBox(list(self.inputs.values()), layout={"flex_flow": "row wrap"})
        self.box = widgets.VBox([panel, self.image, self.notes])

    def settings(self) -> str:
        """The position of every control, in words."""
        positions = {self.controls[name].label: w.value for name, w in self.inputs.items()}
        return "; ".join(
            f"{label} = {value:g}" if isinstance(value, float) else f"{label} = {value}"
            for label, value in positions.items()
        )

    def _capture(self) -> Frame:
        values = {name: self.controls[name]._argument(w.value) for name, w in self.inputs.items()}
        return capture(self.draw, values, self.layout)

    def _redraw(self, _change: object) -> None:
        # Jupyter sends a callback's traceback to a log that nobody opens, so show it here.
        try:
            self.frame, self.error = self._capture(), None
        except Exception as error:
            self.error = error
            self.image.layout.display = "none"  # the old picture is not of these settings
            self.notes.value = _notes(
                "", f"No figure for {self.settings()}.\n{type(error).__name__}: {error}"
            )
        else:
            self.image.value = self.frame.png
            self.image.layout.display = None
            self.notes.value = _notes(self.frame.printed, self.frame.warned)

    def __repr__(self) -> str:
        return f"Explorer: {self.start}\n{self.caption}".rstrip()

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        # A live front end picks the widget; every other reader falls back on the picture.
        caption = f"{self.caption}\nRun the notebook to move the controls. Here: {self.start}"
        still = with_caption(self.first.png, caption.lstrip("\n"))
        return {
            **self.box._repr_mimebundle_(),
            "image/png": base64.b64encode(still).decode("ascii"),
            "text/plain": repr(self),
        }


def _notes(printed: str, alert: str) -> str:
    styles = ["", "white-space:pre-wrap;border-left:4px solid #d55e00;padding-left:8px"]
    return "".join(
        f'<pre style="line-height:1.35;margin:4px 0;{style}">{html.escape(text)}</pre>'
        for text, style in zip([printed, alert], styles)
        if text
    )


def explore(draw: Callable[..., object], /, **controls: Control) -> None:
    """Show the figure that `draw` makes, with one control for each of its parameters.

    What `draw` prints, warns about or raises appears under the figure. Readers with no
    kernel see a still picture of the starting position.

    Parameters
    ----------
    draw : callable
        Makes one Matplotlib figure each time it is called.
    **controls : Slider, Choice or Toggle
        Named after the parameters of `draw`.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from krigeage_lib.teaching import Slider, explore
    >>> def draw(power):
    ...     fig, ax = plt.subplots()
    ...     ax.plot([1, 2, 3], [1, 2**-power, 3**-power])
    >>> explore(draw, power=Slider("Power p", 0.5, 6, step=0.5, value=2))
    Explorer: Power p = 2
    """
    explorer = Explorer(draw, controls)
    SHOWN.append(explorer)
    display(explorer)

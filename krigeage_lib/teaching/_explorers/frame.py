"""One call of a drawing function, caught as a picture and its accompanying text."""

import base64
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib.pyplot as plt
from IPython.utils.capture import capture_output
from matplotlib.figure import Figure

from ..._maths.errors import KrigingWarning
from .._setup import one_line
from .layout import Layout
from .picture import geometry


@dataclass(frozen=True)
class Frame:
    """What a drawing function drew, printed and warned about."""

    png: bytes
    printed: str
    warned: str
    axes: list[dict[str, Any]]  # where each lies in the picture


def capture(draw: Callable[..., object], arguments: dict[str, Any], layout: Layout) -> Frame:
    """Call `draw`, leaving no figure open and nothing in the cell's output."""
    before = set(plt.get_fignums())
    try:
        with capture_output() as output, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", KrigingWarning)
            returned = draw(**arguments)
            figures = [plt.figure(n) for n in plt.get_fignums() if n not in before]
            if isinstance(returned, Figure) and returned not in figures:
                figures.append(returned)
            pictures = [layout.render(figure) for figure in figures]
            axes = [geometry(ax) for figure in figures for ax in figure.axes]
    finally:
        for number in set(plt.get_fignums()) - before:
            plt.close(number)

    printed = output.stdout + output.stderr
    for shown in output.outputs:  # from plt.show() or display()
        if "image/png" in shown.data:
            png = shown.data["image/png"]
            pictures.append(png if isinstance(png, bytes) else base64.b64decode(png))
        else:
            printed += shown.data.get("text/plain", "") + "\n"
    if len(pictures) != 1:
        raise ValueError(
            f"An explorer's function must make one figure, and this one made {len(pictures)}: "
            "call plt.subplots() once, inside the function."
        )
    warned = dict.fromkeys(one_line(w.message, w.category) for w in caught)
    return Frame(pictures[0], printed.rstrip(), "".join(warned).rstrip(), axes)

"""One call of a drawing function, caught as a picture and its accompanying text."""

import base64
import io
import textwrap
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
from IPython.utils.capture import capture_output
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont

from ..._maths.errors import KrigingWarning
from .._setup import one_line
from .layout import Layout


@dataclass(frozen=True)
class Frame:
    """What a drawing function drew, printed and warned about."""

    png: bytes
    printed: str
    warned: str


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
    return Frame(pictures[0], printed.rstrip(), "".join(warned).rstrip())


def with_caption(png: bytes, caption: str) -> bytes:
    """Write `caption` under a picture, for readers who cannot see the controls."""
    picture = Image.open(io.BytesIO(png)).convert("RGBA")
    font_file = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSansMono.ttf")
    font = ImageFont.truetype(str(font_file), 12)
    columns = max(20, int((picture.width - 16) / font.getlength("0")))
    lines = [part for line in caption.splitlines() for part in textwrap.wrap(line, columns) or [""]]
    page = Image.new("RGB", (picture.width, picture.height + 16 * len(lines) + 12), "white")
    page.paste(picture, mask=picture)
    pen = ImageDraw.Draw(page)
    for row, line in enumerate(lines):
        pen.text((8, picture.height + 6 + 16 * row), line, fill="#444444", font=font)
    buffer = io.BytesIO()
    page.save(buffer, format="png", compress_level=3)
    return buffer.getvalue()

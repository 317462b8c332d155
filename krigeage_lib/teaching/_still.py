"""Show a widget together with the picture that stands for it whenever it has no kernel."""

import base64
import html
import io
import textwrap
from pathlib import Path
from typing import Any

import matplotlib
from IPython import get_ipython
from IPython.display import display
from PIL import Image, ImageDraw, ImageFont

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
WAKE = "To bring it to life, choose Run ▸ Run All Cells in JupyterLab."

# A saved notebook keeps a widget's output but not the widget, and JupyterLab shows an error in
# its place. So the picture is a second output, whose style hides the one of the two that is idle.
STILL = """<style>
body:has({live}) .still-{key},
.jp-OutputArea-child:has({live}) + .jp-OutputArea-child:has(.still-{key}),
.jp-OutputArea-child:has(+ * .still-{key}):not(:has({live})) {{ display: none; }}
</style>
<div class="kriging-still still-{key}">
<img src="data:image/png;base64,{png}" alt="{alt}" style="max-width: 100%">
<pre>{caption}</pre><p><em>This is a still picture. {wake}</em></p>
</div>"""


def show(widget: Any, *, png: bytes, alt: str, caption: str, plain: str) -> None:
    """Display `widget`, then its picture: in HTML for Jupyter, as a PNG for any other reader."""
    key = widget.model_id
    widget.add_class(f"live-{key}")
    page = STILL.format(
        key=key,
        live=f".live-{key}:not(.jupyter-widgets-disconnected)",
        png=base64.b64encode(png).decode("ascii"),
        alt=html.escape(alt),
        caption=html.escape(caption),
        wake=WAKE,
    )
    still = base64.b64encode(with_caption(png, f"{caption}\n{WAKE}".lstrip("\n"))).decode("ascii")
    display({WIDGET_VIEW: {"model_id": key, "version_major": 2, "version_minor": 0}}, raw=True)
    bundle = {"text/html": page, "image/png": still, "text/plain": plain}
    display(bundle, metadata={"image/png": {"alt": alt}}, raw=True)


def cell_description() -> str:
    """The `alt` in the metadata of the cell that is running, which JupyterLab sends with it."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    alt = request.get("metadata", {}).get("alt")
    return alt if isinstance(alt, str) else ""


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

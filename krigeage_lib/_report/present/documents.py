"""Lay the text out as one self-contained web page, and as LaTeX."""

import base64
import struct
from pathlib import Path

from .exports import write_csv
from .figures import WIDTH
from .latex import escape
from .naming import Naming
from .prose import Passage, environment
from .tables import Table


def write_text(path: Path, text: str) -> None:
    """The same bytes on every platform."""
    path.write_text(text, encoding="utf-8", newline="\n")


def write_documents(
    folder: Path, blocks: list[Passage], tables: dict[str, Table], naming: Naming
) -> None:
    """Write report.html, appendix.tex, standalone.tex and tables/. The figures must exist."""
    numbers, images, widths = {}, {}, {}
    for kind in ("figure", "table"):
        names = [block.name for block in blocks if block.kind == kind]
        numbers[kind] = {name: number for number, name in enumerate(names, 1)}
    for name in numbers["figure"]:
        png = (folder / "figures" / f"{name}.png").read_bytes()
        images[name] = base64.b64encode(png).decode("ascii")
        widths[name] = min(1, round(struct.unpack(">I", png[16:20])[0] / 200 / WIDTH, 2))
    shared = {"blocks": blocks, "tables": tables, "naming": naming, "say": naming.words}
    shared |= {"numbers": numbers, "images": images, "widths": widths}

    html = environment(autoescape=True, trim_blocks=True)
    write_text(folder / "report.html", html.get_template("report.html").render(shared))
    tex = environment(
        trim_blocks=True,
        **{"block_start_string": "<%", "block_end_string": "%>"},
        **{"variable_start_string": "<<", "variable_end_string": ">>"},
        **{"comment_start_string": "<#", "comment_end_string": "#>"},
    )
    tex.filters["tex"] = escape
    for name in ("appendix.tex", "standalone.tex"):
        write_text(folder / name, tex.get_template(name).render(shared))
    for name, table in tables.items():
        write_csv(folder / "tables" / f"{name}.csv", table.frame)
        text = tex.get_template("table.tex").render(shared, table=table)
        write_text(folder / "tables" / f"{name}.tex", text)

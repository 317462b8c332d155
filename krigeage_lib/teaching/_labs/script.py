"""Join a lab's JavaScript modules into one script.

anywidget takes a single module, and a page opened from disk may not import any. So each module
becomes a function that returns its exports, and each import reads those.
"""

import json
import re
from pathlib import Path

from .scenes import scene

HERE = Path(__file__).resolve().parent
NAMES = ("weights", "variogram", "cloud", "curves", "validation", "design")
IMPORT = re.compile(r'^import (?:\* as )?(\w+|\{[^}]*\}) from "(.+)";$', re.MULTILINE)
EXPORT = re.compile(r"^export (\w+ (\w+))", re.MULTILINE)  # one name to each `export`


def script(name: str) -> str:
    """JavaScript that defines ``mount(element)``, which starts the lab there."""
    modules: dict[str, str] = {}
    page = _link(HERE / "pages" / f"{name}.js", modules)
    return "\n".join(
        [
            *modules.values(),
            f"const mount = (element) => {page}.mount(element, {json.dumps(scene(name))});",
        ]
    )


def style() -> str:
    """The labs' CSS."""
    return (HERE / "view" / "lab.css").read_text(encoding="utf-8")


def still(name: str) -> bytes:
    """A picture of the lab, as tools/photograph_labs.py took it."""
    return (HERE / "stills" / f"{name}.png").read_bytes()


def _link(path: Path, modules: dict[str, str]) -> str:
    """Add a module after those that it imports, and return the variable that holds it."""
    variable = f"{path.resolve().parent.name}_{path.stem}"
    if variable not in modules:
        source = path.read_text(encoding="utf-8")
        exports = ", ".join(name for _, name in EXPORT.findall(source))
        source = IMPORT.sub(
            lambda m: f"const {m[1]} = {_link(path.parent / m[2], modules)};", source
        )
        body = EXPORT.sub(r"\1", source)
        modules[variable] = f"const {variable} = (() => {{\n{body}return {{ {exports} }};\n}})();"
    return variable

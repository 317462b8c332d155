"""Move every control of every explorer, through its widget. This runs inside the kernel."""

import base64
import time
from typing import Any

import ipywidgets as widgets

from krigeage_lib.teaching import Direction, Point
from krigeage_lib.teaching._explorers.explorer import SHOWN, Explorer


def positions(control: Any, widget: Any) -> list[Any]:
    """Both ends of a slider, every option, two corners for a point, two turns for a direction."""
    if isinstance(control, Point):
        return list(zip(control.xlim, control.ylim))
    if isinstance(control, Direction):  # half a turn may well give the same picture
        return [(control.value + turn) % 360 for turn in (40, 80)]
    if isinstance(widget, widgets.Dropdown):
        return list(widget.options)
    if isinstance(widget, widgets.Checkbox):
        return [False, True]
    if isinstance(widget, widgets.FloatLogSlider):
        return [widget.base**widget.min, widget.base**widget.max]
    return [widget.min, widget.max]


def drive(explorer: Explorer) -> dict[str, Any]:
    """Return the frames seen and the problems found, one control at a time."""
    frames, problems = [], []
    for name, widget in explorer.inputs.items():
        start = widget.value
        seen = {explorer.first.png: start}
        for position in positions(explorer.controls[name], widget):
            if position == start or (
                isinstance(start, float) and abs(position - start) <= 1e-12 * abs(start)
            ):
                continue
            clock = time.process_time()
            widget.value = position
            seconds = time.process_time() - clock
            shown = f"{position:g}" if isinstance(position, float) else position
            setting, png = explorer.setting(name), bytes(explorer.image.value)
            if explorer.error is not None:
                problems.append(f"{setting} raises {explorer.error!r}")
                continue
            if png in seen:
                problems.append(f"{setting} gives the same picture as {seen[png]}")
            seen[png] = shown
            for line in explorer.frame.warned.splitlines():
                if not line.startswith("KrigingWarning"):
                    problems.append(f"{setting} gives a stray {line}")
            text = f"{explorer.frame.printed}\n{explorer.frame.warned}".strip()
            encoded = base64.b64encode(png).decode("ascii")
            frames.append({"setting": setting, "seconds": seconds, "png": encoded, "text": text})
        widget.value = start
        if explorer.error is not None or bytes(explorer.image.value) != explorer.first.png:
            problems.append(
                "the starting position no longer gives the starting picture: the function "
                "uses unseeded randomness, or a variable that it or a later cell changes"
            )
            break
    return {"start": explorer.start, "frames": frames, "problems": problems}


def drive_all() -> list[dict[str, Any]]:
    """Drive every explorer that this kernel has shown."""
    return [drive(explorer) for explorer in SHOWN]

"""Text in figures: any alphabet, never TeX, and decimal commas in French."""

from functools import cache, partial
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, ScalarFormatter, StrMethodFormatter

MAIN_FONT = "DejaVu Sans"


def drawable(text: str, longest: int = 48) -> str:
    """Shorten a label, and spell as [U+6E29] a character that no installed font has."""
    spelt = "".join(c if _font_with(c) else f"[U+{ord(c):04X}]" for c in text)
    end = longest // 4
    return spelt if len(spelt) <= longest else f"{spelt[: longest - end - 1]}…{spelt[-end:]}"


def fonts_for(text: str) -> list[str]:
    """Matplotlib's own font, then those needed for the characters that it lacks."""
    return list(dict.fromkeys(filter(None, [MAIN_FONT, *map(_font_with, text)])))


@cache
def _font_with(character: str) -> str | None:
    if _has(font_manager.findfont(MAIN_FONT), character):
        return MAIN_FONT
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.fname):
        plain = font.style == "normal" and font.weight == 400 and font.fname.endswith("ttf")
        if (
            plain
            and not font.name.startswith(("Last Resort", "cm"))
            and _has(font.fname, character)
        ):
            return font.name
    return None


def _has(file: str, character: str) -> bool:
    try:
        return bool(font_manager.get_font(file).get_char_index(ord(character)))
    except (OSError, RuntimeError):  # removed since Matplotlib listed it, or a bitmap font
        return False


class _CommaFormatter(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", ",")


def put_in_french(figure: Figure) -> None:
    """Decimal commas on axes, colour bars, contours and scale bars; O for the west."""
    for ax in (each for panel in figure.axes for each in (panel, *panel.child_axes)):
        for axis in (ax.xaxis, ax.yaxis):
            formatter = axis.get_major_formatter()
            if ax.get_gid() == "graticule":
                formatter = FuncFormatter(partial(_replaced, formatter, "W", "O"))
            elif isinstance(formatter, ScalarFormatter):
                formatter = _CommaFormatter()
            elif isinstance(formatter, StrMethodFormatter):
                formatter = FuncFormatter(partial(_replaced, formatter, ".", ","))
            axis.set_major_formatter(formatter)
        for artist in ax.get_children():
            for text in (
                artist.findobj(Text) if artist.get_gid() in ("contour", "scale bar") else ()
            ):
                text.set_text(text.get_text().replace(".", ","))


def _replaced(formatter: Any, old: str, new: str, x: float, pos: int | None) -> str:
    return str(formatter(x, pos)).replace(old, new)

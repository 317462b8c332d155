"""Text in figures: any alphabet, never TeX, and decimal commas in French."""

from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

MAIN_FONT = "DejaVu Sans"
LONGEST = 48


def drawable(text: str) -> str:
    """Shorten a label, and spell as [U+6E29] a character that no installed font has."""
    spelt = "".join(c if _font_with(c) else f"[U+{ord(c):04X}]" for c in text)
    return spelt if len(spelt) <= LONGEST else f"{spelt[: LONGEST - 13]}…{spelt[-12:]}"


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


def use_decimal_commas(figure: Figure) -> None:
    """On every axis, those of colour bars included."""
    every: list[Any] = [each for ax in figure.axes for each in (ax, *ax.child_axes)]
    for axis in (axis for ax in every for axis in (ax.xaxis, ax.yaxis)):
        if isinstance(axis.get_major_formatter(), ScalarFormatter):
            axis.set_major_formatter(_CommaFormatter())

"""Markdown and formulas as HTML that needs no script. HTML in the text stays text."""

import html
import re
from xml.etree.ElementTree import Element

import mistune
from latex2mathml.converter import convert_to_element
from markupsafe import Markup

FORMULA = re.compile(r"\$\$(?P<block>.+?)\$\$|(?<!\\)\$(?P<inline>[^$]+?)\$", re.DOTALL)
SLOT = "\ue000"  # a private character, which holds a formula's place while Markdown is read
ATTRIBUTES = {"display", "mathvariant", "stretchy", "width", "minsize", "maxsize", "accent"}
ATTRIBUTES |= {"columnalign", "displaystyle", "linethickness", "fence", "form", "movablelimits"}


class _Renderer(mistune.HTMLRenderer):
    """Links and pictures become their words, so that a page fetches nothing."""

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return ""

    def heading(self, text: str, level: int, **attrs: object) -> str:
        return f"<p><strong>{text}</strong></p>\n"


def rendered(text: str) -> Markup:
    """A written answer or a worked solution."""
    formulas = []

    def hold(match: re.Match[str]) -> str:
        formulas.append(_formula(match))
        return f"{SLOT}{len(formulas) - 1}{SLOT}"

    markdown = mistune.create_markdown(renderer=_Renderer(escape=True), plugins=["table"])
    page = str(markdown(FORMULA.sub(hold, text[:20_000].replace(SLOT, ""))))
    slots = {f"{SLOT}{i}{SLOT}": formula for i, formula in enumerate(formulas)}
    return Markup(re.sub(f"{SLOT}\\d+{SLOT}", lambda slot: slots.get(slot[0], ""), page))


def with_code(text: str) -> Markup:
    """A diagnosis: plain text, with `code` between backquotes."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(text)))


def _formula(match: re.Match[str]) -> str:
    try:
        display = "block" if match["block"] else "inline"
        return _mathml(convert_to_element(match["block"] or match["inline"], display=display))
    except Exception:  # whatever is wrong with a student's LaTeX, show it as it was typed
        return f"<code>{html.escape(match[0])}</code>"


def _mathml(element: Element) -> str:
    tag = element.tag if re.fullmatch(r"m[a-z]+", element.tag) else "mrow"
    kept = (f' {k}="{html.escape(v)}"' for k, v in element.attrib.items() if k in ATTRIBUTES)
    text = html.escape(html.unescape(element.text or ""))
    return f"<{tag}{''.join(kept)}>{text}{''.join(map(_mathml, element))}</{tag}>"

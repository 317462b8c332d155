"""A lab alone on a page, and a hand to work it."""

import contextlib
from collections.abc import Iterator
from typing import Any

from krigeage_lib.teaching._labs.script import script, style

from .browser import PATIENCE, QUIET, find_chromium

NUMBERS = """() => JSON.parse(JSON.stringify(document.querySelector('.kriging-lab').numbers,
    (_, value) => ArrayBuffer.isView(value) ? [...value] : value))"""


@contextlib.contextmanager
def chromium() -> Iterator[Any]:
    """A headless browser."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET.split())
        yield browser
        browser.close()


class Bench:
    """The lab on `page`. Places are given as fractions of a panel, from its top left corner."""

    def __init__(self, page: Any) -> None:
        self.page = page
        page.wait_for_function("document.querySelector('.kriging-lab')?.numbers !== undefined")

    @classmethod
    def open(cls, page: Any, name: str) -> "Bench":
        """Start a lab on an empty page."""
        page.set_default_timeout(1000 * PATIENCE)
        page.set_content(
            f"<meta name='viewport' content='width=device-width'><style>{style()}</style><body>"
        )
        page.add_script_tag(content=f"{{ {script(name)}\nmount(document.body); }}")
        return cls(page)

    def numbers(self) -> dict[str, Any]:
        """What the last frame computed."""
        return self.page.evaluate(NUMBERS)

    def at(self, panel: int, u: float, v: float) -> tuple[float, float]:
        """A place of a panel, in the window."""
        box = self.page.locator(".stage").nth(panel).bounding_box()
        return box["x"] + u * box["width"], box["y"] + v * box["height"]

    def spot(self, label: str, index: int = 0) -> Any:
        """Something that can be touched, by the start of its name."""
        return self.page.locator(f".spot[aria-label^='{label}']").nth(index)

    def press(self, label: str) -> None:
        """Click a button."""
        self.page.get_by_role("button", name=label).click()


def middle(element: Any) -> tuple[float, float]:
    """The centre of an element, in the window."""
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page: Any, start: tuple[float, float], end: tuple[float, float]) -> None:
    """Drag with the mouse."""
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def slide(page: Any, start: tuple[float, float], end: tuple[float, float]) -> None:
    """Drag with a finger."""
    session = page.context.new_cdp_session(page)
    for k in range(5):
        x, y = (a + (b - a) * k / 4 for a, b in zip(start, end))
        touch = {"type": "touchMove" if k else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        session.send("Input.dispatchTouchEvent", touch)
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.evaluate("new Promise(requestAnimationFrame).then(() => null)")

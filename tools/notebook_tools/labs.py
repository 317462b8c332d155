"""A lab on a page, for the tests, the benchmark and the still pictures."""

import json
from typing import Any

from krigeage_lib.teaching._labs.script import script, style

from .chromium import PATIENCE

NUMBERS = """key => {
    const { numbers } = document.querySelector('.kriging-lab');
    const plain = (_, value) => ArrayBuffer.isView(value) ? [...value] : value;
    return JSON.stringify(key ? numbers[key] : numbers, plain);
}"""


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

    def numbers(self, key: str | None = None) -> Any:
        """What the last frame computed, or one entry of it."""
        return json.loads(self.page.evaluate(NUMBERS, key))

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

"""Each lab alone on a page, in one browser."""

import pytest

from notebook_tools.labs import Bench


@pytest.fixture
def start(headless):
    """Open a lab, offline. An error in its script fails the test."""
    faults, pages = [], []

    def open_lab(name, *, phone=False, reduced_motion="reduce"):
        size = {"width": 360 if phone else 800, "height": 1600}
        options = {"has_touch": phone, "is_mobile": phone, "reduced_motion": reduced_motion}
        pages.append(headless.new_page(viewport=size, offline=True, **options))
        pages[-1].on("pageerror", lambda error: faults.append(error.stack))
        return Bench.open(pages[-1], name)

    yield open_lab
    for page in pages:
        page.close()
    assert faults == []

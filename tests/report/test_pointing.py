"""The web page in a real browser: what its maps say under the pointer."""

import base64
import io
import json
import os
import re

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from notebook_tools import chromium as browser

MAP = "#figure-estimate .map"


@pytest.fixture(scope="module")
def chromium():
    if reason := browser.missing():
        if os.environ.get("CI") == "true":
            pytest.fail(f"CI must run the browser tests, but {reason}")
        pytest.skip(reason)
    with browser.chromium() as running:
        yield running


@pytest.fixture
def visit(chromium):
    """Open a report offline. It must ask for no other file, and raise no error."""
    faults, contexts = [], []

    def go(folder, **device):
        contexts.append(chromium.new_context(offline=True, **device))
        page, address = contexts[-1].new_page(), (folder / "report.html").as_uri()
        page.set_default_timeout(1000 * browser.PATIENCE)
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith((address, "data:")) or faults.append(r.url))
        page.goto(address)
        page.locator(MAP).scroll_into_view_if_needed()
        return page

    yield go
    for context in contexts:
        context.close()
    assert faults == []


def shares(page, places):
    """Where some coordinates lie, as shares of the picture from its top left corner."""
    west, south, east, north = json.loads(page.locator(MAP).get_attribute("data-edges"))
    return (np.asarray(places, float) - (west, north)) / (east - west, south - north)


def on_screen(page, place):
    box = page.locator(f"{MAP} img").bounding_box()
    return ((box["x"], box["y"]) + shares(page, place) * (box["width"], box["height"])).tolist()


def tip(page):
    found = page.locator(f"{MAP} .tip")
    return found.inner_text() if found.is_visible() else None


def numbers(text):
    return [float(x.replace("−", "-")) for x in re.findall(r"−?\d+\.\d+", text)]


def test_stations_are_sought_where_their_dots_are_drawn(visit, english):
    page, stations = visit(english), pd.read_csv(english / "cross_validation.csv")
    source = page.locator(f"{MAP} img").get_attribute("src").split(",")[1]
    picture = Image.open(io.BytesIO(base64.b64decode(source))).convert("L")
    x, y = (shares(page, stations[["x_km", "y_km"]]) * picture.size).astype(int).T
    assert np.mean(np.asarray(picture)[y, x] < 50) > 0.9  # a few are under a label or a neighbour


def test_the_mouse_reads_a_cell_a_station_and_nothing_at_sea(visit, english):
    page, cells = visit(english), pd.read_csv(english / "grid.csv")
    for _, cell in cells[cells["station_distance"] > 30].iloc[::3000].iterrows():
        page.mouse.move(*on_screen(page, cell[["x_km", "y_km"]]))
        expected = cell[["estimate", "lower_95", "upper_95", "standard_deviation"]].tolist()
        assert numbers(tip(page)) == pytest.approx(expected, abs=0.0051)
    station = pd.read_csv(english / "cross_validation.csv", index_col="name").loc["ABBEVILLE"]
    page.mouse.move(*on_screen(page, station[["x_km", "y_km"]]))
    assert tip(page).startswith("ABBEVILLE")
    assert numbers(tip(page))[:2] == pytest.approx([19.75, station["error"]], abs=0.0051)
    page.mouse.move(*on_screen(page, (200, 6450)))
    assert tip(page) is None


def test_a_finger_reads_names_as_text_on_a_phone(visit, french, awkward_names):
    page = visit(french, has_touch=True, viewport={"width": 380, "height": 700})
    stations = pd.read_csv(french / "cross_validation.csv")[["x", "y"]].to_numpy()
    for name, place in zip(awkward_names["stations"], stations):
        page.touchscreen.tap(*on_screen(page, place))
        assert tip(page).startswith(f"{name}\n") and "Valeur observée" in tip(page)
        box = page.locator(f"{MAP} .tip").bounding_box()
        assert 0 <= box["x"] <= 380 - box["width"] and box["y"] >= 0
    assert page.locator("b").count() == 0
    page.locator("h1").tap()
    assert tip(page) is None


def test_the_arrow_keys_read_the_map_and_print_shows_no_tip(visit, english):
    page = visit(english)
    page.locator(MAP).press("ArrowLeft")
    first = tip(page)
    page.locator(MAP).press("ArrowUp")
    assert "95% interval" in first and tip(page) not in (None, first)
    assert page.locator(".hint").first.is_visible()
    page.emulate_media(media="print")
    assert tip(page) is None and not page.locator(".hint").first.is_visible()

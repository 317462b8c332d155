"""The labs by finger and by keyboard, and in clumsy hands."""

import re

import matplotlib
import numpy as np
import pytest

from krigeage_lib.plot import CMAPS
from krigeage_lib.teaching import lab
from krigeage_lib.teaching._labs.script import HERE, NAMES, still
from notebook_tools.chromium import drag, middle, slide


def test_an_unknown_lab_names_the_others():
    with pytest.raises(ValueError, match="weights, variogram, cloud"):
        lab("weight")


@pytest.mark.parametrize("name", NAMES)
def test_a_lab_fits_a_phone_and_has_a_still_picture(start, name):
    page = start(name, phone=True).page
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    cut = "titles => titles.filter(t => t.scrollWidth > t.clientWidth).map(t => t.textContent)"
    assert page.locator(".title").evaluate_all(cut) == []
    assert still(name).startswith(b"\x89PNG")


def test_a_lab_follows_the_browsers_zoom(start):
    lab = start("weights")
    canvas = lab.page.locator("canvas").first
    before = canvas.evaluate("canvas => canvas.width")
    lab.page.evaluate("devicePixelRatio = 2")  # as a zoom does, the lab's width being at its cap
    lab.spot("The star").press("ArrowLeft")
    assert canvas.evaluate("canvas => canvas.width") == 2 * before


def test_rain_and_doubt_have_the_colours_of_the_chapters():
    ramps = dict(
        re.findall(r'(\w+):\s+"([0-9a-f ]+)"', (HERE / "view/colors.js").read_text("utf-8"))
    )
    for name in ("rain", "standard_deviation"):
        stops = ramps[name].split()
        expected = matplotlib.colormaps[CMAPS[name]](np.linspace(0, 1, len(stops)))
        assert stops == [matplotlib.colors.to_hex(color)[1:] for color in expected]


def test_a_finger_drags_adds_and_scrolls(start):
    lab = start("weights", phone=True)
    page = lab.page
    slide(page, middle(lab.spot("The star")), lab.at(0, 0.3, 0.3))
    assert lab.numbers()["target"] == pytest.approx({"x": 30, "y": 70}, abs=0.5)
    page.touchscreen.tap(*lab.at(0, 0.1, 0.65))
    assert len(lab.numbers()["gauges"]) == 13
    page.set_viewport_size({"width": 360, "height": 600})
    slide(page, lab.at(0, 0.75, 0.75), lab.at(0, 0.75, 0.3))
    page.wait_for_function("scrollY > 0")
    assert len(lab.numbers()["gauges"]) == 13


def test_a_finger_sweeps_a_box(start):
    lab = start("cloud", phone=True)
    slide(lab.page, lab.at(1, 0.6, 0.2), lab.at(1, 0.9, 0.6))
    assert min(pair["x"] for pair in lab.numbers()["picked"]) > 55


def test_the_keyboard_adds_moves_and_removes(start):
    lab = start("weights")
    lab.page.get_by_role("button", name="Start again").focus()
    for key in ["Tab", "Shift+ArrowUp", "Enter", "Tab", "ArrowLeft", "ArrowLeft"]:
        lab.page.keyboard.press(key)
    seen = lab.numbers()
    assert (seen["gauges"][-1], seen["target"]) == ({"x": 50, "y": 55}, {"x": 46, "y": 50})
    for key in ["Tab", "PageDown", "Delete", "ArrowDown"]:
        lab.page.keyboard.press(key)
    first, _, *others = seen["gauges"]
    assert lab.numbers()["gauges"] == [first | {"y": first["y"] - 1}, *others]


def test_the_keyboard_turns_and_picks(start):
    lab = start("cloud")
    lab.spot("Direction").focus()
    for key in ["ArrowLeft", "Tab", "ArrowRight", "Enter"]:
        lab.page.keyboard.press(key)
    assert (lab.numbers()["azimuth"], lab.numbers()["gauge"]) == (355, 1)


def test_gauges_neither_merge_nor_leave_nor_all_go(start):
    lab = start("weights")
    drag(lab.page, middle(lab.spot("Gauge", 0)), middle(lab.spot("Gauge", 1)))
    drag(lab.page, middle(lab.spot("Gauge", 4)), (1, 1))
    seen = lab.numbers()
    assert seen["gauges"][4] == {"x": 0, "y": 100}
    assert sum(seen["weights"]) == pytest.approx(1) and seen["gauges"][0] != seen["gauges"][1]
    lab.page.mouse.dblclick(*middle(lab.spot("Gauge", 5)))
    assert len(lab.numbers()["gauges"]) == 11
    for _ in range(12):
        lab.spot("Gauge").press("Delete")
    assert lab.numbers()["weights"] == pytest.approx([1])


def test_a_singular_system_is_explained_and_can_be_mended(start):
    lab = start("curves", reduced_motion="no-preference")
    for k in range(8):
        lab.page.mouse.click(*lab.at(0, 0.4 + 0.015 * k, 0.1 + 0.1 * k))
    lab.page.get_by_label("Range").fill("80")
    assert "singular" in lab.page.get_by_role("status").inner_text()
    lab.page.get_by_label("Measurement error").fill("0.2")
    assert "Observations: 8" in lab.page.get_by_role("status").inner_text()
    lab.page.wait_for_function("document.querySelector('.kriging-lab').numbers.settled")

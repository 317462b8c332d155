"""What every test and doctest shares."""

import os
from collections import defaultdict
from pathlib import Path

# Importing pyplot builds the font cache now: on a new machine, a notebook would announce it.
import matplotlib.pyplot as plt
import nbformat
import pytest

# Not through MPLBACKEND: the notebooks' kernels would inherit it and show no figure.
os.environ.pop("MPLBACKEND", None)
plt.switch_backend("Agg")

DRIVE = """
import sys
sys.path.insert(0, {tools!r})
from notebook_tools.drive import drive_all
_problems = [(each["start"], each["problems"]) for each in drive_all() if each["problems"]]
assert not _problems, _problems
"""


def pytest_collectstart(collector):
    """nbval compares an output's plain text. A widget's HTML holds a picture and a random id."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """After a notebook's last cell, move each control of its explorers, in the same kernel."""
    report = yield
    cells = getattr(collector, "nb", {}).get("cells", [])
    if any(cell.cell_type == "code" and "explore(" in cell.source for cell in cells):
        source = DRIVE.format(tools=str(Path(__file__).parent / "tools"))
        last = report.result[-1]
        report.result.append(
            type(last).from_parent(
                collector,
                name="Every control changes the picture",
                cell_num=last.cell_num + 1,
                cell=nbformat.v4.new_code_cell(source),
                options=defaultdict(bool),
            )
        )
    return report


@pytest.fixture(autouse=True)
def close_figures():
    """Matplotlib warns of the twentieth open figure, and that would fail an innocent test."""
    yield
    plt.close("all")

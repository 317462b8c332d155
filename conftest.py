"""What every test and doctest shares."""

import os

# Importing pyplot builds the font cache now: on a new machine, a notebook would announce it.
import matplotlib.pyplot as plt
import pytest

# Not through MPLBACKEND: the notebooks' kernels would inherit it and show no figure.
os.environ.pop("MPLBACKEND", None)
plt.switch_backend("Agg")


def pytest_collectstart(collector):
    """nbval compares an output's plain text. A widget's HTML holds a picture and a random id."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


@pytest.fixture(autouse=True)
def close_figures():
    """Matplotlib warns of the twentieth open figure, and that would fail an innocent test."""
    yield
    plt.close("all")

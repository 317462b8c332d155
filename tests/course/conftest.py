"""Tests of the notebooks themselves. Each is named after its file: select one with `-k 08_`."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

FOLDERS = {
    "any_path": ["notebooks", "solutions", "exercises"],
    "written_path": ["notebooks", "solutions"],
    "solution_path": ["solutions"],
}


def pytest_generate_tests(metafunc):
    for argument, folders in FOLDERS.items():
        if argument in metafunc.fixturenames:
            paths = [p for folder in folders for p in sorted((ROOT / folder).glob("*.ipynb"))]
            metafunc.parametrize(argument, paths, ids=lambda p: f"{p.parent.name}-{p.stem}")


@pytest.fixture(scope="module")
def tab(needs_chromium):
    from notebook_tools.browser import jupyterlab

    with jupyterlab() as tab:
        yield tab

"""The saved notebooks. nbval, run beside these tests, proves that the saved outputs are true."""

import pytest

from notebook_tools import ROOT, read, rules
from notebook_tools.normalize import INTERACTIVE

WITH_EXPLORERS = [
    pytest.param(path, id=f"{path.parent.name}-{path.stem}")
    for folder in ("notebooks", "solutions")
    for path in sorted((ROOT / folder).glob("*.ipynb"))
    if rules.explorer_cells(read(path), INTERACTIVE)
]


def test_outputs_are_clean(any_path):
    assert rules.outputs(read(any_path)) == []


def test_size_and_length(any_path):
    assert rules.form(read(any_path), any_path) == []


def test_links(any_path):
    assert rules.links(read(any_path), any_path) == []


@pytest.mark.parametrize("path", WITH_EXPLORERS)
def test_explorers_have_a_picture_and_a_prompt(path):
    assert rules.explorers(read(path)) == []


def test_pictures_are_described_and_answers_folded(written_path):
    notebook = read(written_path)
    assert rules.descriptions(notebook) + rules.answers(notebook) == []


def test_the_course_is_complete():
    chapters = sorted((ROOT / "notebooks").glob("*.ipynb"))
    assert [path.name.partition("_")[0] for path in chapters] == rules.ORDER
    counts = {p.name[:2]: len(rules.explorer_cells(read(p), INTERACTIVE)) for p in chapters}
    assert sum(counts.values()) >= 75
    assert min(counts[number] for number in rules.ORDER[18:24]) >= 3

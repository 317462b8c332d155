"""JupyterLab in a real browser."""

import nbformat

from notebook_tools import ROOT, read, rules, write

LIVE = ".jp-OutputArea .kriging-picture img"


def test_formulas_render(lab, written_path):
    lab.open(written_path)
    assert lab.formula_faults() == []
    assert lab.page.locator(".jupyter-widgets").count() == 0  # no "model not found"
    pictures = lab.page.locator(".jp-RenderedImage img").count()
    assert pictures >= len(rules.explorer_cells(read(written_path)))


def test_broken_formulas_are_found(lab, tmp_path):
    texts = [r"$\gamma(h)$ and `$HOME`", r"$\frac{1}$", r"$\bm{x}$", r"an open $\lambda"]
    cells = [nbformat.v4.new_markdown_cell(text) for text in texts]
    # With no kernel named, older JupyterLabs open a dialog that would block the next test.
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), tmp_path / "broken.ipynb")
    lab.open(tmp_path / "broken.ipynb")
    error, macro, text = lab.formula_faults()
    assert error.startswith("MathJax") and macro.endswith(r"\bm") and "an open" in text


def test_a_slider_changes_the_figure(lab):
    (path,) = (ROOT / "notebooks").glob("02_*.ipynb")
    page, count = lab.page, len(rules.explorer_cells(read(path)))
    lab.open(path, kernel=True)
    lab.run_all()
    page.wait_for_function(f"document.querySelectorAll('{LIVE}').length === {count}")
    assert page.locator(".jp-OutputArea:has([data-mime-type$='.stderr'])").count() == sum(
        "warns" in cell.metadata.get("tags", []) for cell in read(path).cells
    )
    assert lab.formula_faults() == []
    cut = "labels => labels.filter(l => l.scrollWidth > l.clientWidth).map(l => l.textContent)"
    assert page.locator(".widget-label").evaluate_all(cut) == []

    area = page.locator(".jp-OutputArea", has=page.locator(".noUi-handle")).first
    assert area.locator("img").count() == 1
    picture, handle = area.locator("img"), area.locator(".noUi-handle").first
    before, source = picture.screenshot(), picture.get_attribute("src")
    track = area.locator(".noUi-base").first.bounding_box()
    to_the_right = handle.bounding_box()["x"] < track["x"] + track["width"] / 2
    handle.hover()
    start = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(start["x"] + (150 if to_the_right else -150), start["y"], steps=5)
    page.mouse.up()
    page.wait_for_function(
        "([img, old]) => img.src !== old && img.complete", arg=[picture.element_handle(), source]
    )
    assert picture.screenshot() != before
    assert area.locator("img").count() == 1

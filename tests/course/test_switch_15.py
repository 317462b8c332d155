"""Chapter 15 with its switch on California, given a simulated file in the same layout."""

import nbformat
import numpy as np
import pandas as pd
import rdata

import krigeage_lib as kl
from notebook_tools import ROOT, code_cells, read
from notebook_tools.execute import execute

SWITCH = "CALIFORNIA = False"

#: Fewer draws of the folds and fewer summer days: they only repeat the same code.
SHORTER = {"range(20)": "range(2)", "for s in range(5)": "for s in range(1)", "[::9]": "[::60]"}


def test_it_runs_on_the_file_that_the_switch_names(tmp_path):
    rng = np.random.default_rng(15)
    along, across = rng.uniform(0, 1, 60), rng.uniform(-0.6, 0.6, 60)
    lonlat = np.column_stack([-122.5 + 6 * along + across, 40 - 6.5 * along + across])
    model = kl.Nugget(20) + kl.Exponential(partial_sill=60, scale=1)
    ozone = 32 + np.ravel(kl.simulate(model, lonlat, seed=15))
    table = pd.DataFrame(lonlat, columns=["LONGITUDE", "LATITUDE"]).assign(OZDLYAV=ozone / 1000)
    rdata.write_rds(tmp_path / "simulated.rds", table)

    notebook = read(ROOT / "notebooks" / "15_case_ozone.ipynb")
    switch, *others = code_cells(notebook)
    assert switch.source.startswith(SWITCH)
    assert not any("CALIFORNIA =" in cell.source for cell in others)
    switch.source = f"CALIFORNIA = {str(tmp_path / 'simulated.rds')!r}"
    for long, short in SHORTER.items():
        assert any(long in cell.source for cell in others)
        for cell in others:
            cell.source = cell.source.replace(long, short)
    notebook.cells.append(nbformat.v4.new_code_cell("print(n, draws.notna().all(axis=None))"))
    execute(notebook, ROOT / "notebooks")

    assert notebook.cells[-1].outputs[0].text == "60 True\n"
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []

"""Chapter 13 on other data, with its first code cell changed as a reader would change it."""

import json
import re
import tarfile

import nbformat
import numpy as np
import pandas as pd

import krigeage_lib as kl
from notebook_tools import ROOT, code_cells, read
from notebook_tools.execute import execute

CHAPTER = ROOT / "notebooks" / "13_case_meteo_france.ipynb"

FACTS = """
import json
(west, south), (east, north) = coords.min(axis=0), coords.max(axis=0)
print(json.dumps({
    "n": len(values),
    "method": method,
    "km": [grid.extent, [west, east, south, north]],
    "degrees": [degree_grid.extent, np.sort(lonlat, axis=0)[[0, -1]].T.ravel().tolist()],
    "mapped": bool(np.isfinite(estimate[grid.mask]).all() and (sd[grid.mask] > 0).all()),
}))
"""


def run(source, options=None, draw=True):
    """Run the chapter on 3 splits instead of 100, and unless `draw`, render no figure."""
    notebook = read(CHAPTER)
    (splits,) = (cell for cell in code_cells(notebook) if "repeats=100" in cell.source)
    splits.source = splits.source.replace("repeats=100", "repeats=3")
    if not draw:
        code_cells(notebook)[1].source += '\nplt.show = lambda: plt.close("all")'
    switch = code_cells(notebook)[0]
    assert switch.source.startswith('SOURCE = "bundled"')
    switch.source = switch.source.replace('"bundled"', repr(str(source)), 1)
    if options:
        switch.source = re.sub(r"(?m)^READ = .*", f"READ = {options!r}", switch.source)
    notebook.cells.append(nbformat.v4.new_code_cell(FACTS))
    execute(notebook, CHAPTER.parent)
    facts = json.loads("".join(output.text for output in notebook.cells[-1].outputs))
    assert facts["mapped"]
    for view, data in (facts["km"], facts["degrees"]):
        margins = np.subtract(view, data) * [-1, 1, -1, 1]
        span = max(data[1] - data[0], data[3] - data[2])
        assert (margins > 0).all()
        assert (margins < 0.1 * span).all()
    return facts


def simulated_stations(west, south, n=50):
    rng = np.random.default_rng(13)
    lon, lat = west + rng.uniform(0, 4, n), south + rng.uniform(0, 3, n)
    model = kl.Nugget(0.1) + kl.Exponential(partial_sill=2, scale=1)
    field = kl.simulate(model, np.column_stack([lon, lat]), seed=13)
    return pd.DataFrame({"lat": lat, "lon": lon, "t": 15 + np.ravel(field)}).round(3)


def test_a_file_far_from_france_with_no_altitude(tmp_path):
    path = tmp_path / "simulated.csv"
    simulated_stations(-100, 38).to_csv(path, index=False)
    facts = run(path, {"value": "t"})
    assert facts["n"] == 50
    assert facts["method"] == "Ordinary kriging"


def test_meteonet_is_read_from_the_cache_at_the_published_instant(tmp_path, monkeypatch):
    table = simulated_stations(-2, 46.5).rename_axis("number_sta").reset_index()
    table["height_sta"] = np.random.default_rng(1).integers(0, 300, len(table))
    table["t"] += 273.15 - 0.0065 * table["height_sta"]
    rows = pd.concat(
        [table.assign(date="20180617 12:42"), table[:45].assign(date="20180617 12:48")]
    )
    columns = "number_sta,lat,lon,height_sta,date,dd,ff,precip,hu,td,t,psl"
    rows.reindex(columns=columns.split(",")).to_csv(tmp_path / "NW2018.csv", index=False)
    with tarfile.open(tmp_path / "NW_ground_stations_2018.tar.gz", "w:gz") as archive:
        archive.add(tmp_path / "NW2018.csv", "NW2018.csv")
    monkeypatch.setenv("KRIGEAGE_CACHE", str(tmp_path))
    facts = run("meteonet", draw=False)
    assert facts["n"] == 45
    assert facts["method"] == "Kriging with altitude as drift"

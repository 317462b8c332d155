"""Manifests, and reports made again from them."""

import hashlib
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import krigeage_lib as kl
from krigeage_lib._cli.main import main
from krigeage_lib._report.compute.fitting import fit_model
from krigeage_lib._report.options import Options
from krigeage_lib._report.record.manifest import checksums, read_manifest

#: A manifest in version 1 of the format, with its input. Never regenerate it.
FIRST = Path(__file__).parent / "fixtures" / "version_1"


def load(folder):
    return json.loads((folder / "manifest.json").read_text(encoding="utf-8"))


def test_the_manifest_records_the_study(english):
    record = load(english)
    digest = hashlib.sha256((english.parent / "stations.csv").read_bytes()).hexdigest()
    assert record["inputs"][0] == {"role": "data", "path": "../stations.csv", "sha256": digest}
    assert record["model"] == json.loads((english / "model.json").read_bytes())["model"]
    assert (record["version"], record["options"]["seed"]) == (1, 0)
    assert record["versions"]["pandas"] == pd.__version__


def test_no_file_names_a_path_of_this_machine(english, french):
    for folder in (english, french):
        files = [path for path in folder.rglob("*") if path.is_file()]
        assert [p.name for p in files if folder.parent.name.encode() in p.read_bytes()] == []


def test_a_report_moved_with_its_input_gives_the_same_files(english, tmp_path, capsys):
    moved = shutil.copytree(english.parent, tmp_path / "moved")
    assert main(["report", "--from", str(moved / "appendix" / "manifest.json")]) == 0
    printed = capsys.readouterr()
    assert "identical" in printed.out and "changed" not in printed.err
    assert checksums(moved / "appendix-rerun") == checksums(english)


def test_the_first_version_of_the_format_still_runs(tmp_path):
    copy = shutil.copytree(FIRST, tmp_path / "copy")
    record = load(copy)
    record["versions"]["numpy"] = "0.1"
    (copy / "manifest.json").write_text(json.dumps(record), encoding="utf-8")
    with pytest.warns(kl.KrigingWarning, match="numpy 0.1 is now") as caught:
        again = kl.rerun_report(copy, progress=False)
    assert "input" not in str(caught[0].message)
    assert again.tables["summary"]["n"].tolist() == [25]
    assert read_manifest(copy).model.structures[1].scale == 136.10559762695308
    assert load(again.folder)["options"].items() >= record["options"].items()


def test_a_changed_input_is_announced_and_refitted(tmp_path):
    table = pd.read_csv(FIRST / "simulated.csv")
    table.assign(rain=3 * table["rain"]).to_csv(tmp_path / "new.csv", index=False)
    with pytest.warns(kl.KrigingWarning, match="new.csv has changed.*tables/summary.csv"):
        again = kl.rerun_report(
            FIRST, source=tmp_path / "new.csv", out=tmp_path / "out", progress=False
        )
    assert again.reproduced is False
    points = kl.read_points(tmp_path / "new.csv")
    refitted = kl.AutoKriging(families=kl.Spherical).fit(points.coords, points.values).model_
    assert again.model.sill == pytest.approx(refitted.sill)


def test_the_recorded_model_is_kept_only_while_the_fit_agrees_with_it():
    points, options = kl.read_points(FIRST / "simulated.csv"), Options(model="spherical")
    fitted = fit_model(points, options, None).model
    assert fit_model(points, options, 1.001 * fitted).model == 1.001 * fitted
    assert fit_model(points, options, 1.1 * fitted).model == fitted


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda r: r | {"version": 2}, "version 2 of the format"),
        (lambda r: r | {"version": "1"}, "whole number"),
        (lambda r: [r], "not the manifest of a report"),
        (lambda r: r | {"inputs": []}, "names no data file"),
        (lambda r: r | {"inputs": [3]}, "damaged"),
        (lambda r: r | {"options": {"colour": 1}}, "damaged"),
        (lambda r: {k: v for k, v in r.items() if k != "model"}, "lacks 'model'"),
        (lambda r: r, "simulated.csv is no longer at"),
    ],
)
def test_a_manifest_that_cannot_be_used(refusal, tmp_path, change, expected):
    (tmp_path / "manifest.json").write_text(json.dumps(change(load(FIRST))), encoding="utf-8")
    assert expected in refusal("--from", "manifest.json", "--out", "again")

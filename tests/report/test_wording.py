"""What a report calls stations, lengths and doubtful estimates."""

import json

import numpy as np
import pandas as pd
import pytest

import krigeage_lib as kl
from krigeage_lib._cli.main import main
from krigeage_lib._report.present.naming import Naming
from krigeage_lib._report.present.tables import make_tables

MODEL = kl.Nugget(0.01) + kl.Spherical(partial_sill=1, scale=80)
RANKS = range(1, 41)


@pytest.mark.parametrize(
    ("extra", "first"),
    [
        ({"N° échantillon": [100 + k for k in RANKS]}, "101"),
        ({"Nom de la station": [f"{k} rue Haute" for k in RANKS]}, "1 rue Haute"),
        ({"Sol": ["argile", "limon"] * 20, "Parcelle": [f"P{k}" for k in RANKS]}, "P1"),
        ({"Code sol": [1, 2] * 20, "N (mg/kg)": list(RANKS), "Nombre": list(RANKS)}, "#1"),
    ],
)
def test_station_names(field, study, extra, first):
    done, texts = study(field.assign(**extra), value="v", model=MODEL, resolution=10)
    assert done.names[0] == first
    assert ("goes by its rank" in texts["en"]) == (first == "#1")


def test_plain_coordinates_keep_the_unit_of_their_headers(field, study):
    table = field.rename(columns={"x": "X Lambert 93 (m)", "y": "Y Lambert 93 (m)"})
    _, texts = study(table, model=MODEL, resolution=10)
    assert "mailles carrées de 10\xa0m" in texts["fr"] and "not georeferenced" in texts["en"]


def test_a_small_area_in_lambert_93_is_described_in_metres(field, study):
    table = field.assign(x=700_000 + 5 * field["x"], y=6_600_000 + 5 * field["y"])
    done, texts = study(table, crs="Lambert 93", model=MODEL, resolution=0.05)
    assert "EPSG:2154" in texts["en"] and "of side 50\xa0m" in texts["en"]
    assert not [note for note in done.points.notes if note.warns]


def test_a_comma_that_could_group_thousands_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["report", "data.csv", "--radius", "1,500"])
    assert "1,500 is ambiguous" in capsys.readouterr().err


def test_a_covariate_out_of_range_marks_its_target_and_spares_the_map(field, study):
    table = field.assign(w=np.linspace(0, 1, 40), v=np.exp(field["v"]))
    targets = pd.DataFrame({"x": [50, 41, 63], "y": [50, 57, 44], "w": [0.5, 60, 1.4]})
    options = {"value": "v", "covariates": "w", "transform": "log", "model": MODEL}
    done, texts = study(table, targets=targets, **options)
    assert done.mapped["covariate_w"].tolist() == [0.5, 1.4]
    assert "At 1 of the 3 target points, the covariate w is far outside" in texts["en"]
    assert "keep to the 2" in texts["en"] and "1 résultat diverge" in texts["fr"]
    printed = make_tables(done, Naming(done))["targets"].frame
    assert printed["Extrapolated"].tolist() == ["no", "yes", "no"]


def test_properties_that_hold_lists_name_no_station(field, study, tmp_path):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [2 + x / 100, 46 + y / 100]},
            "properties": {"v": v, "tags": ["a", x], "sensor": {"height": y}},
        }
        for x, y, v in field.to_numpy().tolist()
    ]
    path = tmp_path / "layer.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), "utf-8")
    assert study(path, value="v", model=MODEL, resolution=10)[0].names[:2] == ["#1", "#2"]

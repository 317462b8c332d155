"""What the report's maps show, and their contours as GeoJSON."""

import json

import numpy as np
import pandas as pd
import pyogrio
import shapely
from matplotlib.colors import LogNorm
from matplotlib.text import Text
from scipy.interpolate import griddata

import krigeage_lib as kl
from krigeage_lib._report.present.contours import make_geojson
from krigeage_lib._report.present.documents.pointing import readings
from krigeage_lib._report.present.figures.lettering import put_in_french
from krigeage_lib._report.present.figures.maps import draw_map
from krigeage_lib._report.present.figures.sheets import sheets_of
from krigeage_lib._report.present.naming import Naming
from krigeage_lib._report.present.words import Words

MODEL = kl.Nugget(0.01) + kl.Spherical(partial_sill=1, scale=80)
GIVEN = {"value": "v", "model": MODEL, "resolution": 2}


def texts_of(figure, gid):
    found = [artist for artist in figure.axes[0].get_children() if artist.get_gid() == gid]
    return [text.get_text() for artist in found for text in artist.findobj(Text)]


def test_each_contour_runs_where_the_estimate_equals_its_level(english):
    layer = json.loads((english / "contours.geojson").read_text(encoding="utf-8"))
    cells = pd.read_csv(english / "grid.csv")
    vertices = [np.vstack(each["geometry"]["coordinates"]) for each in layer["features"]]
    levels = [each["properties"]["level"] for each in layer["features"]]
    places = kl.project(*np.vstack(vertices).T, 2154).coords
    found = griddata(cells[["x_km", "y_km"]], cells["estimate"], places)
    gaps = np.abs(found - np.repeat(levels, [len(each) for each in vertices]))
    assert len(levels) >= 4 and np.nanquantile(gaps, 0.9) < 0.01  # the rest is past the last cells
    assert pyogrio.read_info(english / "contours.geojson")["crs"] == "EPSG:4326"


def test_plain_contours_stop_at_the_boundary_and_claim_no_degrees(field, study, tmp_path):
    area = shapely.box(10, 10, 90, 90).difference(shapely.box(40, 30, 60, 70))
    (tmp_path / "area.geojson").write_text(shapely.to_geojson(area), encoding="utf-8")
    done, _ = study(field, boundary=tmp_path / "area.geojson", **GIVEN)
    (path := tmp_path / "lines.geojson").write_text(make_geojson(done, Naming(done)), "utf-8")
    lines = shapely.from_geojson(path.read_text("utf-8"))
    assert area.buffer(0.002).contains(lines)
    assert lines.distance(area.interiors[0]) < 0.002 and lines.distance(area.exterior) < 0.002
    assert "Plain x and y" in pyogrio.read_info(path)["crs"]


def test_a_french_map_on_the_relief_has_its_credit_names_and_western_longitudes(
    french_table, study
):
    table, model = french_table[::6], kl.Nugget(0.3) + kl.Spherical(partial_sill=4, scale=900)
    options = {"covariates": "altitude", "model": model, "resolution": 20, "threshold": 12}
    done, _ = study(table, value="temperature", **options)
    object.__setattr__(done.options, "lang", "fr")
    put_in_french(figure := draw_map("probability_above", done, Naming(done)))
    figure.draw_without_rendering()
    assert "Copernicus" in texts_of(figure, "credit")[0] and "0,5" in texts_of(figure, "contour")
    assert "BOULOGNE" in texts_of(figure, "name") and "5°O" in texts_of(figure, "graticule")
    assert figure.axes[0].images[0].get_clim() == (0, 1)
    assert Words("en")("relief_credit") == kl.plot.RELIEF_CREDIT


def test_colours_follow_the_transform_and_a_minimum_of_a_half_is_not_zero(field, study):
    table = field.assign(v=0.5 * np.exp(3 * (field["v"] - field["v"].min())))
    done, texts = study(table, transform="log", **GIVEN)
    assert "run from 0.5 to" in texts["en"] and "vont de 0,5 à" in texts["fr"]
    figure = draw_map("estimate", done, Naming(done))
    assert isinstance(figure.axes[0].images[0].norm, LogNorm)
    assert "logarithmic colour scale" in texts["en"] and texts_of(figure, "credit") == []
    sample = np.array([0, 1e-13, -0.04, 0.5, 1.26, 9.96, 1234.56])
    expected = ["0", "0", "−0.04", "0.5", "1.3", "10", "1,235"]
    assert Naming(done).values(sample) == list(map(Naming(done).value, sample)) == expected


def test_a_ribbon_is_enlarged_in_sheets_that_cover_it(field, study):
    assert sheets_of(study(field, **GIVEN)[0]) == []
    done, texts = study(field.assign(y=field["x"] + field["y"] / 50), value="v", model=MODEL)
    cells = done.plan.grid.points
    covered = [((cells >= box.p0) & (cells <= box.p1)).all(axis=1) for box in sheets_of(done)]
    assert np.any(covered, axis=0).all() and "The 4 sheets" in texts["en"]


def test_scattered_targets_are_mapped_and_can_be_pointed_at(field, study):
    targets = pd.DataFrame({"name": [*"ABC"], "x": [50, 41, 63], "y": [50, 57, 44], "w": 0.5})
    table = field.assign(w=np.linspace(0, 1, 40))
    done, _ = study(table, covariates="w", targets=targets, threshold=100, **GIVEN)
    dots = draw_map("estimate", done, Naming(done)).axes[0].collections[0]
    assert dots.get_offsets().tolist() == [[50, 50], [41, 57], [63, 44]]
    *place, name, numbers = readings(done, Naming(done))["targets"][1]
    assert (place, name, numbers.split("|")[-1]) == ([41, 57], "B", "<\xa01%")


def test_a_second_skewness_says_what_it_is_of(field, study):
    v = field["x"] + 25 * (np.arange(40) < 2) + field["v"]
    _, texts = study(field.assign(v=v), value="v", drift="linear", transform="none", resolution=10)
    assert "the residuals from the drift, whose skewness is" in texts["en"]
    assert texts["en"].count("skewness") == texts["fr"].count("asymétrie") == 2


def test_a_gross_error_is_marked_and_named_on_the_estimate(field, study):
    done, texts = study(field.assign(v=field["v"].mask(field.index == 6, 9.5)), **GIVEN)
    figure = draw_map("estimate", done, Naming(done))
    (marks,) = (each for each in figure.axes[0].collections if each.get_gid() == "gross")
    assert marks.get_offsets()[0].tolist() == field.loc[6, ["x", "y"]].tolist()
    assert "#7 (9.50)" in texts_of(figure, "name") and "red diamonds" in texts["en"]


def test_a_short_range_is_shown_in_short_classes(study):
    sites = np.random.default_rng(0).uniform(0, (1000, 5), (400, 2))
    model = kl.Nugget(0.1) + kl.Spherical(partial_sill=1, scale=10)
    table = pd.DataFrame(sites, columns=["x", "y"]).assign(v=kl.simulate(model, sites, seed=0))
    done, texts = study(table, model=model, resolution=5)
    assert (done.fit.variogram.distances < 10).sum() >= 5 and "kept short" in texts["en"]

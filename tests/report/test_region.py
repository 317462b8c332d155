"""The outline, the user's boundary, and the figures for the whole area."""

import json

import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import shapely
from pyproj import Transformer
from scipy.stats import norm

import krigeage_lib as kl
from krigeage_lib._report.compute.outline import around
from krigeage_lib._report.present.naming import Naming
from krigeage_lib._report.present.tables import make_tables

MODEL = kl.Nugget(0.05) + kl.Spherical(partial_sill=0.5, scale=60)
SQUARE = shapely.box(20, 20, 80, 80)
#: 60 x 40 less a hole of 10 x 10, and an island of 20 x 10.
PARTS = [shapely.box(10, 10, 70, 50) - shapely.box(20, 20, 30, 30), shapely.box(60, 70, 80, 80)]


def write_layer(path, shapes, crs, **options):
    kind = shapes[0].geom_type
    pyogrio.raw.write(path, shapely.to_wkb(shapes), [], [], geometry_type=kind, crs=crs, **options)
    return path


def in_lambert(shape):
    return shapely.transform(shape, lambda xy: 1000 * xy + (650_000, 6_600_000))


@pytest.fixture
def lambert(field):
    return field.assign(x=1000 * field["x"] + 650_000, y=1000 * field["y"] + 6_600_000)


def test_the_outline_is_one_piece_with_no_hole_and_follows_a_bay():
    sites = np.random.default_rng(0).uniform(0, 100, (900, 2))
    lake, bay = np.hypot(*(sites - 30).T) < 20, (sites > 55).all(axis=1)
    sites = sites[~lake & ~bay]
    outline = around(np.vstack([sites, [300, 50]]), 6, 2)
    assert outline.geom_type == "Polygon" and not outline.interiors
    assert shapely.contains_xy(outline, *sites.T).all()
    assert shapely.contains_xy(outline, [30, 90, 300], [30, 90, 50]).tolist() == [
        True,
        False,
        False,
    ]


def test_the_outline_is_cut_at_the_coast(french_table, study):
    done, _ = study(french_table, value="temperature", model=MODEL, resolution=10)
    domain = done.plan.domain
    assert domain.holds(domain.grid.points).mean() > 0.999
    assert domain.outline.area == pytest.approx(100 * len(done.cells), rel=0.01)
    paris, ajaccio, sea = domain.holds(kl.project([2.35, 8.9, 8], [48.85, 42, 43.1]).coords)
    assert paris and ajaccio and not sea


@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.shp", "EPSG:2154"), ("a.gpkg", "EPSG:32631"), ("a.geojson", "EPSG:4326"), ("b.shp", None)],
)
def test_a_boundary_keeps_its_holes_and_parts_in_any_crs(lambert, study, tmp_path, name, crs):
    move = Transformer.from_crs(2154, crs or 2154, always_xy=True).transform
    shapes = [shapely.segmentize(in_lambert(part), 1000) for part in PARTS]
    shapes = [shapely.transform(part, lambda xy: np.column_stack(move(*xy.T))) for part in shapes]
    path = write_layer(tmp_path / name, shapes, crs or "EPSG:2154")
    if crs is None:
        path.with_suffix(".prj").unlink()
    done, texts = study(lambert, crs="EPSG:2154", boundary=path, model=MODEL, resolution=5)
    assert done.region.area == pytest.approx(2400 - 100 + 200, rel=1e-5)
    assert len(done.cells) == 100 and "covers 2,500\xa0km²" in texts["en"]
    assert not ((done.cells["x_km"] == 672.5) & (done.cells["y_km"] == 6622.5)).any()


def test_one_of_several_layers_is_named(lambert, study, refusal, tmp_path):
    for name, part in zip(("site", "island"), PARTS):
        write_layer(tmp_path / "a.gpkg", [in_lambert(part)], "EPSG:2154", layer=name)
    line = refusal(lambert, "--crs", "EPSG:2154", "--boundary", "a.gpkg")
    assert "'site', 'island'" in line and "--boundary-layer" in line
    options = {"crs": "EPSG:2154", "model": MODEL, "resolution": 5, "boundary_layer": "island"}
    assert study(lambert, boundary="a.gpkg", **options)[0].region.area == pytest.approx(200)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (SQUARE.boundary, "holds no polygon"),
        (in_lambert(SQUARE), "nowhere near the stations"),
        (shapely.box(-60, -40, -50, -30), "give their CRS with --crs"),
        (None, "cannot be read"),
    ],
)
def test_a_boundary_that_cannot_be_used(field, refusal, tmp_path, content, expected):
    (tmp_path / "a.geojson").write_text(json.dumps(content and content.__geo_interface__))
    assert expected in refusal(field, "--boundary", "a.geojson")


@pytest.mark.parametrize(
    ("model", "degree"), [(MODEL, 1), (kl.Nugget(1), 0), (kl.Power(slope=1), 0)]
)
def test_the_mean_and_its_error_are_those_of_block_kriging(field, study, model, degree):
    drift = ("constant", "linear")[degree]
    done, _ = study(field, boundary=SQUARE, model=model, drift=drift, resolution=3)
    kriging = kl.UniversalKriging(model, degree=degree).fit(field[["x", "y"]], field["v"])
    # Cells whose centres are inside run from 21 to 81.
    block = kl.Block(size=(60, 60), points=20)
    estimate, variance = kriging.predict([51, 51], return_variance=True, block=block)
    mean = done.region.mean
    assert mean.value == pytest.approx(estimate[0])
    assert mean.sd == pytest.approx(variance[0] ** 0.5, rel=0.07)  # 3 standard errors
    assert (mean.high - mean.low) / 2 == pytest.approx(1.96 * variance[0] ** 0.5, rel=0.1)


def test_lognormal_figures_are_those_of_plain_conditional_simulation(field, study):
    table = field.assign(v=np.exp(field["v"]))
    options = {"model": MODEL, "transform": "log", "resolution": 2.5, "threshold": 4}
    done, texts = study(table, boundary=SQUARE, **options)
    kriging = kl.OrdinaryKriging(MODEL).fit(field[["x", "y"]], field["v"])
    cells = done.cells[["x", "y"]]
    y, variance = kriging.predict(cells, return_variance=True)
    expected = norm.sf(np.log(4), y, np.sqrt(variance))
    np.testing.assert_allclose(done.cells["probability_above"], expected, atol=1e-9)
    maps = np.exp(kl.simulate_conditional(kriging, cells, size=4000, seed=1))
    region = done.region
    for found, draws in (region.mean, maps.mean(1)), (region.above, 3600 * (maps > 4).mean(1)):
        expected = [draws.mean(), *np.quantile(draws, [0.025, 0.975])]
        assert [found.value, found.low, found.high] == pytest.approx(
            expected, abs=0.35 * draws.std()
        )
    assert "conditional simulations" in texts["en"] and "dépasse 4 " in texts["fr"]


@pytest.mark.parametrize(("threshold", "share"), [(0, 1), (1e9, 0)])
def test_a_threshold_beyond_the_data(field, study, threshold, share):
    table = field.assign(v=np.exp(field["v"]))
    done, texts = study(table, model=MODEL, transform="log", resolution=10, threshold=threshold)
    above, area = done.region.above, done.region.area
    assert [above.low, above.value, above.high] == pytest.approx([share * area] * 3, abs=1e-9)
    assert done.region.mean is None and "outside the range of the observations" in texts["en"]


def test_a_boundary_far_larger_than_the_survey(field, study):
    wide = shapely.box(0, 0, 300, 100)
    assert (
        "rest on extrapolation" in study(field, boundary=wide, model=MODEL, resolution=10)[1]["en"]
    )
    done, texts = study(field, boundary=wide, model=MODEL, resolution=10, max_distance=20)
    assert done.region.mapped == 100 * len(done.cells) < 15_000
    assert "concern that part" in texts["en"]


def test_the_table_gives_hectares_and_the_share_of_the_part_that_is_mapped(field, study):
    small = field.assign(x=10 * field["x"] + 650_000, y=10 * field["y"] + 6_600_000)
    area = shapely.box(650_000, 6_600_000, 653_000, 6_601_000)
    options = {"crs": 2154, "model": MODEL, "resolution": 0.1, "max_distance": 0.2}
    done, _ = study(small, boundary=area, threshold=1, **options)
    found = make_tables(done, Naming(done))["region"].frame.set_index("Quantity")["Estimate"]
    chances = done.cells["probability_above"]  # each cell is a hectare
    expected = [300, done.cells["estimate"].mean(), chances.sum(), 100 * chances.mean()]
    assert found.index[0] == "Area (ha)" and found.tolist() == pytest.approx(expected)
    nearest = kl.NearestNeighbor().fit(done.points.coords, done.points.values)
    mosaic = nearest.predict(done.cells[["x_km", "y_km"]].to_numpy())
    assert done.region.weights @ done.points.values == pytest.approx(mosaic.mean())


def test_scattered_targets_give_no_mean(field, study):
    table = field.assign(w=np.sin(field["x"] / 20))
    options = {"value": "v", "covariates": "w", "targets": table.head(3), "model": MODEL}
    done, texts = study(table, boundary=SQUARE, threshold=1, **options)
    assert (done.region.area, done.region.mean) == (3600, None) and "--raster" in texts["en"]
    assert done.targets["probability_above"].tolist() == (field["v"][:3] > 1).tolist()


def test_one_or_three_coordinates_are_refused_with_a_way_forward(field, tmp_path):
    solid = kl.read_points(field.assign(depth=field["x"]), value="v", x="x", y="y", z="depth")
    with pytest.raises(ValueError, match="have three.*where=.*AutoKriging"):
        kl.report(solid, out=tmp_path / "a")
    with pytest.raises(ValueError, match="have one.*AutoKriging"):
        kl.report(pd.DataFrame(field[["x", "v"]]), out=tmp_path / "a")

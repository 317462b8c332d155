"""After a few gestures, each lab's numbers are the library's."""

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial.distance import cdist, pdist

import krigeage_lib as kl
from notebook_tools.chromium import drag, middle

SHAPES = {"spherical": kl.Spherical, "exponential": kl.Exponential, "Gaussian": kl.Gaussian}


def same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6)


def table(rows, keys):
    return np.array([[row[key] for key in keys] for row in rows]).squeeze()


def model_of(model):
    size = {"partial_sill": model["sill"] - model["nugget"], "practical_range": model["range"]}
    shape = (
        kl.Matern(nu=1.5, **size) if model["shape"] == "Matérn" else SHAPES[model["shape"]](**size)
    )
    return kl.Nugget(model["nugget"]) + shape


def nodes(grid):
    return np.stack(np.meshgrid(grid["xs"], grid["ys"]), axis=-1).reshape(-1, 2)


def test_weights(start):
    lab = start("weights")
    drag(lab.page, middle(lab.spot("The star")), lab.at(0, 0.3, 0.3))
    drag(lab.page, middle(lab.spot("Gauge", 3)), lab.at(0, 0.2, 0.6))
    lab.page.mouse.click(*lab.at(1, 0.8, 0.6))
    lab.page.get_by_role("slider").fill("3.5")
    lab.page.get_by_label("Reveal").check()
    seen = lab.numbers()
    xy, z, target = (
        table(seen["data"], "xy"),
        table(seen["data"], "z"),
        table([seen["target"]], "xy"),
    )
    assert [*target, *xy[3], *xy[12]] == pytest.approx([30, 70, 20, 40, 80, 40], abs=0.5)

    kriging = kl.OrdinaryKriging(model_of(seen["model"])).fit(xy, z)
    system, cells = kriging.explain(target), nodes(seen["truth"])
    same(seen["weights"], system.weights)
    same([seen["estimate"], seen["deviation"] ** 2], [system.estimate, system.variance])
    estimates, variances = kriging.predict(cells, return_variance=True)
    same(seen["maps"]["kriging"]["values"], estimates)
    same(np.square(seen["maps"]["deviation"]["values"]), variances)
    inverse = kl.InverseDistance(power=3.5).fit(xy, z)
    same(seen["maps"]["inverse"]["values"], inverse.predict(cells))
    same(seen["rivalWeights"] @ z, inverse.predict([target]))
    same(seen["errors"]["kriging"], np.sqrt(np.mean((estimates - seen["truth"]["values"]) ** 2)))


@pytest.mark.parametrize("shape", SHAPES)
def test_variogram(start, shape):
    lab = start("variogram")
    before = lab.numbers()["model"]
    for knob, dx, dy in [("Nugget", 0, -15), ("Range", 60, 0), ("Sill", 0, -30)]:
        x, y = middle(lab.spot(knob))
        drag(lab.page, (x, y), (x + dx, y + dy))
    lab.page.get_by_label("Shape").select_option(shape)
    seen = lab.numbers()
    assert all(seen["model"][key] > before[key] + 10 for key in ("nugget", "range", "sill"))

    xy, z = table(seen["data"], "xy"), table(seen["data"], "z")
    kriging = kl.OrdinaryKriging(model_of(seen["model"])).fit(xy, z)
    estimates, variances = kriging.predict(nodes(seen["estimates"]), return_variance=True)
    same(seen["estimates"]["values"], estimates)
    same(np.square(seen["deviations"]["values"]), variances)
    line = np.c_[table(seen["profile"], "x"), np.full(201, 50)]
    same(table(seen["profile"], ["y", "variance"]).T, kriging.predict(line, return_variance=True))
    cv = kl.cross_validate(kriging, xy, z)
    same([seen["rmse"], seen["promised"] ** 2], [cv.rmse, cv.variances.mean()])
    same(
        table(seen["means"], "y"), kl.empirical_variogram(xy, z, n_lags=6, max_lag=72).semivariance
    )

    # At short lags one field holds thousands of pairs, so its variogram is close to the model's.
    field, step = np.reshape(seen["simulated"]["values"], (65, 65)), 100 / 64
    for lag in (1, 2):
        for increments in (field[lag:] - field[:-lag], field[:, lag:] - field[:, :-lag]):
            expected = model_of(seen["model"])(lag * step)
            assert np.mean(increments**2) / 2 == pytest.approx(expected, rel=0.12)


def test_cloud(start):
    lab, swiss = start("cloud"), kl.datasets.sic97("known")
    drag(lab.page, lab.at(1, 0.6, 0.2), lab.at(1, 0.9, 0.6))
    seen = lab.numbers()
    (left, top), (right, bottom) = table(seen["corners"], "xy")
    lags, halves = pdist(swiss.coords), pdist(swiss.values[:, None]) ** 2 / 2
    inside = (left <= lags) & (lags <= right) & (bottom <= halves) & (halves <= top)
    assert inside.sum() > 10
    same(np.sort(table(seen["picked"], "x")), np.sort(lags[inside]))

    lab.page.mouse.click(*middle(lab.spot("Gauge", 7)))
    assert len(lab.numbers()["picked"]) == np.sum(cdist(swiss.coords, swiss.coords)[7] <= 120) - 1

    x, y = lab.at(0, 0.5, 0.5)
    drag(lab.page, middle(lab.spot("Direction")), (x + 100, y + 100))
    seen = lab.numbers()
    assert (seen["azimuth"], seen["directed"]) == (135, True)
    options = {"n_lags": 12, "max_lag": 120, "azimuth": 135, "tolerance": 20}
    ev = kl.empirical_variogram(swiss.coords, swiss.values, **options)
    same(table(seen["means"], ["x", "y", "count"]).T, [ev.distances, ev.semivariance, ev.counts])


@pytest.mark.parametrize("deviation", [0, 0.3])
def test_curves(start, deviation):
    lab = start("curves")
    for u, v in [(0.2, 0.3), (0.4, 0.6), (0.8, 0.4)]:
        lab.page.mouse.click(*lab.at(0, u, v))
    drag(lab.page, middle(lab.spot("z(", 2)), lab.at(0, 0.6, 0.2))
    lab.page.get_by_label("Measurement error").fill(str(deviation))
    seen = lab.numbers()
    (x, z), line = table(seen["data"], "xz").T, table(seen["band"], "x")
    assert x[2] < 65 and z[2] > 1.5

    model = model_of(seen["model"])
    kriging = kl.SimpleKriging(model, mean=0).fit(x, z, error_variance=deviation**2)
    same(table(seen["band"], ["y", "variance"]).T, kriging.predict(line, return_variance=True))
    matrix = model.covariance(abs(x[:, None] - x)) + deviation**2 * np.eye(3)
    same(seen["matrix"], matrix)
    side = np.array(seen["left"]["xs"])
    across = model.covariance(abs(x[:, None] - side))
    left = model.covariance(abs(side[:, None] - side)) - across.T @ np.linalg.solve(matrix, across)
    same(seen["left"]["values"], left[::-1].ravel())
    # The curves scatter around the estimate as the kriging variance says: 360 draws, so ± 7%.
    estimates, variances = kriging.predict(x, return_variance=True)
    misses = []
    for _ in range(10):
        lab.press("Other curves")
        misses.append(np.array(lab.numbers("possible"))[:, np.searchsorted(line, x)] - estimates)
    assert np.mean(np.square(misses)) == pytest.approx(variances.mean(), rel=0.2, abs=1e-12)


def test_validation(start):
    lab, swiss = start("validation"), kl.datasets.sic97("known")
    lab.page.get_by_label("Nugget").fill("10")
    lab.page.mouse.click(*middle(lab.spot("Gauge", 12)))
    seen = lab.numbers()
    kriging = kl.OrdinaryKriging(kl.Nugget(15) + kl.Spherical(partial_sill=135, scale=80))
    cv = kl.cross_validate(kriging, swiss.coords, swiss.values)
    assert seen["tried"][1:] == [12]
    same([seen["estimate"], seen["deviation"] ** 2], [cv.estimates[12], cv.variances[12]])

    lab.press("Hide each in turn")
    lab.page.get_by_text("of 100 lie inside").wait_for()
    seen = lab.numbers()
    same(
        table(seen["trials"], ["error", "variance"]), np.c_[cv.errors, cv.variances][seen["tried"]]
    )
    same([seen["me"], seen["rmse"]], [cv.me, cv.rmse])
    assert seen["inside"] == np.sum(abs(cv.standardized_errors) <= 1.96)


def test_design(start):
    lab = start("design")
    lab.page.mouse.click(*lab.at(0, 0.02, 0.02))  # in the sea
    for k in range(11):
        assert lab.page.get_by_role("button", name="Score").is_enabled() == (k == 10)
        lab.page.mouse.click(*lab.at(0, 0.35 + 0.1 * (k % 4), 0.36 + 0.14 * (k // 4)))
    lab.press("Score")
    drag(lab.page, middle(lab.spot("Gauge 1")), lab.at(0, 0.4, 0.28))
    seen = lab.numbers()
    assert table(seen["mine"]["data"], "xy")[0] == pytest.approx([40, 72], abs=0.5)

    grid, cells = seen["truth"], table(seen["cells"], "xy")
    truth = RegularGridInterpolator(
        (grid["xs"], grid["ys"]), np.reshape(grid["values"], (65, 65)).T
    )

    def scores(xy):
        kriging = kl.OrdinaryKriging(model_of(seen["model"])).fit(xy, truth(xy))
        estimates, variances = kriging.predict(cells, return_variance=True)
        return np.sqrt([variances.mean(), np.mean((estimates - truth(cells)) ** 2)])

    for network in (seen["mine"], seen["computed"]):
        assert len(network["data"]) == 10
        same([network["expected"], network["actual"]], scores(table(network["data"], "xy")))
    best, rng = table(seen["computed"]["data"], "xy"), np.random.default_rng(0)
    assert all(scores(best + rng.normal(0, 2, (10, 2)))[0] > scores(best)[0] for _ in range(10))

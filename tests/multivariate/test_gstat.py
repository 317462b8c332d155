"""Cokriging on the Jura's metals, against the answers that gstat_reference.R recorded."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import krigeage_lib as kl

R = json.loads(Path(__file__).with_name("gstat_reference.json").read_text(encoding="utf-8"))
SOIL, METALS = kl.datasets.jura("all"), ["Cd", "Ni", "Zn"]
KNOWN, ALL = slice(259), slice(None)


def data(*rows):
    return {m: (SOIL.coords[r], SOIL.table[m].to_numpy()[r]) for m, r in zip(METALS, rows)}


def model(anisotropy=None):
    shape = kl.Spherical(partial_sill=1, scale=1.2, anisotropy=anisotropy)
    return kl.Coregionalization([(kl.Nugget(1), R["B0"]), (shape, R["B1"])], variables=METALS)


CASES = {
    "ordinary": kl.Cokriging(model()),
    "simple": kl.Cokriging(model(), means={"Cd": 1.3, "Ni": 20, "Zn": 75}),
    "anisotropic": kl.Cokriging(model(kl.Anisotropy(azimuth=45, ratio=0.5))),
    "apart": kl.Cokriging(model()),
    "moving": kl.Cokriging(model(), neighborhood=kl.Neighborhood(max_points=12)),
}


@pytest.mark.parametrize("case", CASES)
def test_estimates_and_variances(case):
    rows = (slice(259, 309), slice(309, 359)) if case == "apart" else (ALL, ALL)
    fitted = CASES[case].fit(data(KNOWN, *rows))
    for metal, expected in R[case].items():
        targets = R["targets"][: len(expected[0])]
        ours = fitted.predict(targets, variable=metal, return_variance=True)
        assert_allclose(ours, expected, rtol=1e-8, atol=1e-8)
        assert_allclose(fitted.predict(targets, variable=metal), expected[0], rtol=1e-8)


@pytest.mark.parametrize("hidden", ["datum", "whole_site"])
@pytest.mark.parametrize("neighborhood", [None, kl.Neighborhood(max_points=40)])
@pytest.mark.parametrize("splits", [None, kl.KFold(k=40)])
def test_leave_one_out(hidden, neighborhood, splits):
    fitted = kl.Cokriging(model(), neighborhood=neighborhood).fit(data(*[slice(40)] * 3))
    cv = fitted.cross_validate(variable="Cd", whole_site=hidden == "whole_site", splits=splits)
    assert_allclose([cv.estimates, cv.variances], R[hidden], rtol=1e-8)
    assert_allclose(cv.observed, SOIL.values[:40])


def variograms():
    pair = {m: sites for m, sites in data(KNOWN, KNOWN, KNOWN).items() if m != "Ni"}
    return kl.cross_variograms(pair, edges=R["edges"])


def test_cross_variograms():
    for (u, v), ev in variograms().items():
        expected = R["variograms"][u if u == v else f"{u}.{v}"]
        assert_allclose([ev.distances, ev.semivariance], expected, rtol=1e-9)


def test_the_fit_is_gstats_where_that_needs_no_mending():
    fit = kl.fit_coregionalization(
        variograms(), [kl.Nugget, kl.Spherical(partial_sill=1, scale=1.2)]
    )
    ours = [B[np.triu_indices(2)] for _, B in fit.model.structures]
    assert_allclose(np.transpose(ours), list(R["sills"].values()), rtol=1e-4)

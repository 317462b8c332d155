"""A cap on the data taken from one drill hole or station."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import krigeage_lib as kl
from krigeage_lib import textbook

RNG = np.random.default_rng(0)
HOLE = np.repeat(np.arange(6), 50)
SITES = np.column_stack([RNG.uniform(0, 100, (6, 2))[HOLE], RNG.uniform(0, 5, 300)])
Z, MODEL = RNG.normal(size=300), kl.Nugget(0.1) + kl.Exponential(partial_sill=1, scale=30)
RULE = kl.Neighborhood(max_points=10, max_per_group=3)


def by_hand(sites, target, without=None):
    rows = []
    for i in np.argsort(np.linalg.norm(sites - target, axis=1)):
        if i != without and np.sum(HOLE[rows] == HOLE[i]) < 3:
            rows.append(i)
    return rows[:10]


@pytest.mark.parametrize("deviated", [False, True])
def test_the_nearest_are_taken_within_the_cap(deviated):
    sites = SITES + deviated * SITES[:, 2:] * [0.3, 0.1, 0]
    groups = [f"DH-{k}" for k in HOLE] if deviated else None
    ok = kl.OrdinaryKriging(MODEL, neighborhood=RULE).fit(sites, Z, groups=groups)
    for target in np.random.default_rng(1).uniform(0, [100, 100, 5], (5, 3)):
        rows = by_hand(sites, target)
        assert RULE.select(sites, target, groups=groups).tolist() == rows
        expected = textbook.ordinary_kriging(MODEL, sites[rows], Z[rows], target)
        assert_allclose(ok.predict(target), expected.estimate)
    rows = by_hand(sites, sites[7], without=7)
    expected = textbook.ordinary_kriging(MODEL, sites[rows], Z[rows], sites[7])
    assert_allclose(kl.cross_validate(ok, sites, Z, groups=groups).estimates[7], expected.estimate)


def test_too_few_holes_give_what_there_is_to_any_method():
    rule = kl.Neighborhood(max_points=50, max_per_group=1)
    idw = kl.InverseDistance(neighborhood=rule).fit(SITES, Z)
    assert sorted(HOLE[idw.weights([50, 50, 2])[0] > 0]) == list(range(6))


def test_groups_that_are_missing_are_asked_for():
    with pytest.raises(ValueError, match="groups=names"):
        kl.OrdinaryKriging(MODEL, neighborhood=RULE).fit(SITES[:, 1:], Z)
    with pytest.raises(ValueError, match="each of the 300 data"):
        kl.OrdinaryKriging(MODEL, neighborhood=RULE).fit(SITES, Z, groups=[1, 2])

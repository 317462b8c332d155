"""The fast engine gives what the chapters' formulas give, on seeded random problems."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import krigeage_lib as kl
from krigeage_lib import textbook

SEEDS = range(24)


def problem(seed, sill=False):
    rng = np.random.default_rng(seed)
    dim, n = 1 + seed % 3, rng.integers(12, 40)
    tilt = kl.Anisotropy(azimuth=rng.uniform(0, 180), ratio=0.4) if dim > 1 and seed % 2 else None
    shape = {"partial_sill": rng.uniform(1, 9), "scale": rng.uniform(2, 9), "anisotropy": tilt}
    families = [kl.Spherical(**shape), kl.Exponential(**shape), kl.Matern(**shape, nu=1.5)]
    structures = families + [kl.Power(slope=2, exponent=1.3)] * (not sill)
    model = kl.Nugget(rng.uniform(0.05, 1)) + structures[rng.integers(len(structures))]
    return model, rng.uniform(0, 10, (n, dim)), rng.normal(5, 2, n), rng.uniform(0, 10, (4, dim))


def assert_same(fast, solutions):
    assert_allclose(np.transpose(fast), [s[2:] for s in solutions], rtol=1e-8, atol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_simple_kriging(seed):
    model, x, z, targets = problem(seed, sill=True)
    fast = kl.SimpleKriging(model, mean=4).fit(x, z).predict(targets, return_variance=True)
    assert_same(fast, [textbook.simple_kriging(model, x, z, t, 4) for t in targets])


@pytest.mark.parametrize("seed", SEEDS)
def test_ordinary_kriging_with_all_the_data_or_the_nearest(seed):
    model, x, z, targets = problem(seed)
    targets[0] = x[3]
    ok = kl.OrdinaryKriging(model).fit(x, z)
    plain = [textbook.ordinary_kriging(model, x, z, t) for t in targets]
    assert_same(ok.predict(targets, return_variance=True), plain)
    assert_allclose(ok.predict(targets), [s.estimate for s in plain], rtol=1e-8)

    moving = kl.OrdinaryKriging(model, neighborhood=kl.Neighborhood(max_points=7)).fit(x, z)
    near = [np.argsort(np.linalg.norm(x - t, axis=1))[:7] for t in targets]
    plain = [textbook.ordinary_kriging(model, x[i], z[i], t) for i, t in zip(near, targets)]
    assert_same(moving.predict(targets, return_variance=True), plain)


@pytest.mark.parametrize("seed", SEEDS)
def test_universal_kriging(seed):
    model, x, z, targets = problem(seed)
    F, f = (np.column_stack([np.ones(len(p)), p, np.sin(p[:, 0])]) for p in (x, targets))
    uk = kl.UniversalKriging(model, degree=1).fit(x, z, covariates=F[:, -1])
    plain = [textbook.universal_kriging(model, x, z, t, F, f0) for t, f0 in zip(targets, f)]
    assert_same(uk.predict(targets, covariates=f[:, -1], return_variance=True), plain)
    system = uk.explain(targets[0], covariates=f[0, -1])
    sign = 1 if system.form == "covariance" else -1
    assert_allclose(system.weights, plain[0].weights, atol=1e-9)
    assert_allclose(sign * system.multipliers, plain[0].multipliers, atol=1e-8)


@pytest.mark.parametrize("seed", SEEDS)
def test_block_kriging(seed):
    model, x, z, targets = problem(seed)
    block = kl.Block(size=[2.0] * x.shape[1], points=3)
    targets[0] = x[0]  # a node on a datum, where the nugget must stay out
    fast = kl.OrdinaryKriging(model).fit(x, z).predict(targets, block=block, return_variance=True)
    assert_same(fast, [textbook.block_kriging(model, x, z, t + block.offsets) for t in targets])


@pytest.mark.parametrize("seed", SEEDS)
def test_leave_one_out(seed):
    model, x, z, _ = problem(seed)
    F = np.column_stack([np.ones(len(x)), x])
    for method, drift in [(kl.OrdinaryKriging(model), None), (kl.UniversalKriging(model), F)]:
        cv = kl.cross_validate(method, x, z)
        plain = textbook.leave_one_out(model, x, z, drift)
        assert_allclose([cv.errors, cv.variances], plain, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_experimental_variogram(seed):
    rng = np.random.default_rng(seed)
    x, z = rng.uniform(0, 100, (1200 if seed < 2 else 90, 1 + seed % 3)), rng.normal(size=1200)
    edges = np.linspace(0, 40, 9) if seed % 2 else np.sort(rng.uniform(0, 60, 6))
    fast = kl.empirical_variogram(x, z[: len(x)], edges=edges)
    plain = textbook.experimental_variogram(x, z[: len(x)], edges)
    assert_allclose([fast.distances, fast.semivariance, fast.counts], plain, rtol=1e-10)


def test_explain_solves_through_the_textbook(monkeypatch):
    answer = textbook.Kriged(np.array([0.9, 0.1]), np.zeros(1), 0.0, 1.0)
    monkeypatch.setattr(textbook, "solve", lambda *system: answer)
    system = kl.OrdinaryKriging(kl.Nugget(1)).fit([0, 2], [1, 5]).explain([1])
    assert system.weights.tolist() == [0.9, 0.1]


def test_a_nearly_collinear_drift_still_has_orthonormal_rows():
    from krigeage_lib._maths.kriging.equations import Equations

    t = np.linspace(0, 1, 30)
    drift = np.array([np.ones(30), t, t + 1e-7 * t**2 * np.cos(9 * t)])
    Q = Equations.from_whitened(np.zeros((1, 30)), drift).Q
    assert_allclose(Q @ Q.T, np.eye(3), atol=1e-13)  # one pass of Gram-Schmidt leaves 1e-9


def test_it_can_be_read_at_one_sitting():
    assert len(Path(textbook.__file__).read_text(encoding="utf-8").splitlines()) <= 250

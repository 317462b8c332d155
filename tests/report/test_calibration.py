"""The verdict on the uncertainty keeps its promises on simulated fields."""

from collections import Counter

import numpy as np
import pytest

import krigeage_lib as kl
from krigeage_lib._report.compute.calibration import calibrate, independent_share

MODEL = kl.Nugget(0.01) + kl.Matern(partial_sill=1, scale=0.2, nu=1.5)


def simulated_errors(n, repeats):
    """Standardised leave-one-out errors under the true model, and the share that is independent."""
    rng = np.random.default_rng(0)
    sites = rng.random((n, 2))
    kriging = kl.OrdinaryKriging(MODEL)
    operator = np.array(
        [kl.cross_validate(kriging, sites, z).standardized_errors for z in np.eye(n)]
    )
    fields = (
        rng.standard_normal((repeats, n)) @ np.linalg.cholesky(MODEL.covariance_matrix(sites)).T
    )
    return fields @ operator, independent_share(MODEL, sites, np.ones((n, 1)))


@pytest.fixture(scope="module")
def errors():
    return simulated_errors(120, 2000)


def test_the_effective_count_gives_the_variance_of_the_mean_square(errors):
    z, share = errors
    assert share < 0.8
    assert np.mean(z**2, axis=1).var() == pytest.approx(2 / (share * 120), rel=0.1)


def test_a_right_model_is_rejected_at_most_one_time_in_twenty(errors):
    z, share = errors
    rejected = np.mean([calibrate(each, share).verdict != "calibrated" for each in z])
    assert 0.01 < rejected < 0.05


@pytest.mark.parametrize(("factor", "verdict"), [(1.5, "too_narrow"), (0.6, "too_wide")])
def test_a_wrong_scale_is_found(errors, factor, verdict):
    z, share = errors
    assert Counter(calibrate(factor * each, share).verdict for each in z[:200])[verdict] > 190


def test_few_stations_prove_nothing_unless_the_failure_is_gross():
    z = np.random.default_rng(0).standard_normal(15)
    assert [calibrate(k * z, 1).verdict for k in (1, 5)] == ["inconclusive", "too_narrow"]


def test_heavy_tails_are_told_from_a_wrong_scale():
    z = np.random.default_rng(0).standard_t(2.5, 400)
    assert calibrate(z / z.std(), 1).verdict == "not_gaussian"


def test_a_detectable_but_tiny_gap_is_called_so():
    z = np.random.default_rng(0).standard_normal(20_000)
    assert calibrate(1.04 * z, 1).verdict == "nearly"


def test_the_range_is_that_of_chi_square():
    from scipy.stats import chi2

    spread = calibrate(np.ones(100), 0.5).spread
    assert [spread.low, spread.high] == pytest.approx(
        np.sqrt(np.array(chi2.interval(1 - 0.05 / 3, 50)) / 50)
    )

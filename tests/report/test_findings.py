"""What the report concludes from its cross-validation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import krigeage_lib as kl
from krigeage_lib._maths.validation.calibration import judge
from krigeage_lib._maths.validation.result import CrossValidation
from krigeage_lib._report.compute.validation import Exceedances, Validation

MODEL = kl.Nugget(0.05) + kl.Exponential(partial_sill=1, scale=15)
QUICK = {"model": MODEL, "resolution": 20, "value": "v"}


@pytest.fixture(scope="module")
def sound():
    """A field simulated from the model."""
    sites = np.random.default_rng(0).uniform(0, 100, (120, 2))
    return pd.DataFrame(sites, columns=["x", "y"]).assign(v=kl.simulate(MODEL, sites, seed=1))


def kinds(study):
    return [note.kind for note in study.cautions]


def validation(errors, idw_errors=0.0, named=()):
    n = len(errors)
    rows, coords = np.arange(n), np.random.default_rng(0).random((n, 2))
    cv = CrossValidation(rows, rows % 5, coords, errors, np.zeros(n), np.ones(n), errors)
    scores = {"kriging": cv, "idw": replace(cv, estimates=errors - idw_errors)}
    return Validation(scores, scores, kl.InverseDistance(), judge(cv), list(named))


def test_suspects_are_beyond_three_standard_deviations_or_named_by_the_fit():
    errors = np.r_[2.9, -3.1, 0.2, 4, np.zeros(8)]
    assert validation(errors).suspects == [3, 1]
    assert validation(errors, named=[2, 3]).suspects == [3, 1, 2]


@pytest.mark.parametrize(("lead", "clear"), [(0.22, False), (0.26, True), (-0.26, True)])
def test_a_gap_is_clear_past_two_standard_errors(lead, clear):
    """Gaps of spread 1 at 100 stations, worth 70, have a standard error of 0.12."""
    gaps = lead + np.resize([1, -1], 100)
    assert validation(np.full(100, 2.0), np.sqrt(4 + gaps)).clear_gap == clear


def test_errors_that_are_all_too_large_are_not_gross_ones():
    errors = np.r_[30, np.resize([4.0, -5, 6], 59)]
    assert validation(errors).gross == [] and validation(errors / [0.5, *[5] * 59]).gross == [0]


@pytest.mark.parametrize(
    ("observed", "sd", "agrees"), [(119, 1, True), (121, 1, False), (74, 10, True), (73, 10, False)]
)
def test_exceedances_agree_within_chance_or_a_fifth(observed, sd, agrees):
    assert Exceedances(observed, 100, sd).agrees == agrees


def test_the_plain_mean_does_not_see_the_fold_that_it_predicts():
    errors = np.resize([10.0, 0, 0, 0, 0], 10)
    assert validation(errors).of_the_mean.estimates[:2].tolist() == [0, 2.5]


def test_a_sound_study_has_no_caution(sound, study):
    done, texts = study(sound, **QUICK)
    assert kinds(done) == [] and "All six checks pass" in texts["en"]
    kriging, idw = (done.validation.left_out[name].rmse for name in ("kriging", "idw"))
    assert kriging > idw and f"is {kriging / idw - 1:.0%} above that of" in texts["en"]
    assert "est supérieure de" in texts["fr"]


def test_a_trend_left_out_is_named_with_its_option(sound, study):
    tilted = sound.assign(v=sound["v"] + sound["x"] / 20)
    assert "Try --drift linear" in study(tilted, **QUICK)[1]["en"].split("Data")[0]
    assert kinds(study(tilted, drift="linear", **QUICK)[0]) == []
    bowl = sound.assign(v=sound["v"] + ((sound["x"] - 50) / 18) ** 2)
    assert "Essayer --drift quadratic" in study(bowl, **QUICK)[1]["fr"]


def test_an_altitude_left_out_is_named_only_if_it_matters(sound, study):
    table = sound.assign(altitude=np.random.default_rng(1).uniform(0, 400, 120))
    assert kinds(study(table, **QUICK)[0]) == []
    cooled = table.assign(v=table["v"] - 0.0065 * table["altitude"])
    assert "Try --covariate altitude" in study(cooled, **QUICK)[1]["en"]


def test_noise_is_no_better_than_the_mean(sound, study):
    done, texts = study(sound.assign(v=np.random.default_rng(2).normal(size=120)), **QUICK)
    assert kinds(done)[0] == "no_gain" and "--covariate" in texts["en"].split("Data")[0]


def test_a_map_that_only_misses_hot_spots_is_told_from_noise(sound, study):
    spiked = sound.assign(v=np.exp(sound["v"] + 5 * (sound.index % 40 == 0)))
    done, texts = study(spiked, transform="log", **QUICK)
    assert kinds(done)[0] == "no_gain_at_extremes" and "does not locate hot spots" in texts["en"]


def test_a_gross_error_is_named_in_the_first_lines(sound, study):
    done, texts = study(sound.assign(v=sound["v"].mask(sound.index == 6, 9.5)), **QUICK)
    assert done.validation.calibration.verdict == "not_gaussian"
    assert "#7 (9.50)" in texts["en"].split("Data")[0] and "#7 (9,50)" in texts["fr"]


def test_a_noisier_half_is_located(sound, study):
    uneven = sound.assign(v=sound["v"] * np.where(sound["y"] > 50, 1.35, 0.45))
    _, texts = study(uneven, **QUICK)
    assert "in the northern half" in texts["en"] and "dans la moitié nord de" in texts["fr"]


def test_no_logarithm_is_advised_for_degrees_celsius(sound, study):
    table = sound.assign(v=np.exp(sound["v"]))
    assert "--transform log" in study(table, **QUICK)[1]["en"]
    assert "--transform" not in study(table, units="°C", **QUICK)[1]["en"]


def test_the_probabilities_of_a_threshold_are_checked_at_the_stations(sound, study):
    done, _ = study(sound, threshold=1, **QUICK)
    assert done.validation.exceeding(1).observed == np.sum(sound["v"] > 1) and kinds(done) == []
    done, texts = study(sound, threshold=1, **QUICK | {"model": 30 * MODEL})
    assert "threshold_missed" in kinds(done) and "chance does not explain" in texts["en"]


def test_without_folds_the_verdict_cannot_pass(sound, study):
    lone = sound.assign(w=(sound.index == 0) * 1.0)  # the fold that holds it leaves w constant
    done, texts = study(lone, covariates="w", targets=lone.head(3), **QUICK)
    assert done.validation.calibration.verdict == "inconclusive"
    assert "For want of folds" in texts["en"] and "Faute de plis" in texts["fr"]

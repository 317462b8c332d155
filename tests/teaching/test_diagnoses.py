"""What any exercise accepts, refuses and diagnoses, with no mistake declared."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import krigeage_lib as kl
from krigeage_lib.teaching._checking.answers import sentence
from krigeage_lib.teaching._checking.practicals import of_the_course
from krigeage_lib.teaching._checking.verdicts import CORRECT, WRONG, verdict
from krigeage_lib.teaching.checks import Value, percent

WEIGHTS, SQUARE = np.array([0.5, 0.3, 0.2]), np.array([[0.0, 2, 7], [3, 0, 5], [1, 4, 0]])
SAMPLE = np.random.default_rng(0).normal(size=155)


def said(number, answer):
    return verdict(of_the_course(number[:2]).exercise(number), answer)


@pytest.mark.parametrize(
    ("right", "given", "fragment"),
    [
        (7.318, 14.64, "too large by a factor of 2"),
        (7.318, 2.439, "too small by a factor of 3"),
        (7.318, 53.55, "square of"),
        (7.318, 2.705, "square root of"),
        (7.318, 7318, "factor of 1,000"),
        (7.318, 0.13665, "upside down"),
        (0.3, 0.7, "complement"),
        (12, 13, "off by one"),
        (SAMPLE.var(), SAMPLE.var(ddof=1), "dividing by 154 gives, where 155"),
        (SAMPLE.std(ddof=1), SAMPLE.std(), "dividing by 155 gives, where 154"),
        (SAMPLE.mean(), SAMPLE.sum(), "155 times too large"),
        (WEIGHTS, WEIGHTS[::-1], "reverse order"),
        (WEIGHTS, [0.3, 0.5, 0.2], "another order"),
        (WEIGHTS, 1.7 * WEIGHTS, "divide by the sum"),
        (WEIGHTS, [0.5, 0.3, 0.4], "should sum to 1"),
        ([1, 2, 4.5], [1, 2.5, 4.5], "too high in position 2"),
        ([1, 2, 4.5], [3.5, 4.5, 7], "off by +2.5"),
        (SQUARE, SQUARE.T, "transposed"),
        (SQUARE, SQUARE + np.eye(3), "diagonal only"),
        ({"a": 1.5, "b": 8}, {"a": 8, "b": 1.5}, "`a` holds the value asked for as `b`"),
    ],
)
def test_general_diagnoses(right, given, fragment):
    status, message = verdict(Value(lambda: right), given)
    assert status == WRONG and fragment in message


def test_a_cause_is_seldom_named_by_chance():
    rng = np.random.default_rng(1)
    pairs = zip(rng.uniform(1, 9, 200), rng.uniform(1, 9, 200).round(2))
    messages = [verdict(Value(lambda r=right: r, atol=0.01), given)[1] for right, given in pairs]
    assert sum(":" in message for message in messages) <= 10
    assert not any("round" in message for message in messages)


@pytest.mark.parametrize(
    "given",
    [[0.57, 0.29, 0.14], [[4 / 7], [2 / 7], [1 / 7]], [57.1, 28.6, 14.3], ["57%", "29%", "14%"]],
)
def test_equivalent_forms(given):
    assert verdict(Value(lambda: np.array([4, 2, 1]) / 7, equivalent=percent), given)[0] == CORRECT


def test_a_rounding_that_a_mistake_shares_needs_more_digits():
    exercise = Value(lambda: 0.412, mistakes={"A slip.": lambda: 0.408})
    assert "more digits" in verdict(exercise, 0.41)[1]
    assert verdict(exercise, 0.408) == (WRONG, "A slip.")


@pytest.mark.parametrize(
    "text", ["np.sqrt works", "gamma_20 is", "γ(0) is", "`sd` is", "cdist(a) is"]
)
def test_identifiers_keep_their_case(text):
    assert sentence(text) == text


def test_a_jitter_is_harmless():
    def simulate(coords, covariance, mean, noise):
        matrix = covariance(cdist(coords, coords)) + 1e-6 * np.eye(len(coords))
        return mean + noise @ np.linalg.cholesky(matrix).T

    assert said("03.4", simulate)[0] == CORRECT


def test_a_function_may_not_alter_its_arguments():
    def in_place(distances, power):
        distances **= -power
        return distances / distances.sum()

    assert "alters its argument `distances`" in said("00.2", in_place)[1]
    assert said("00.2", lambda d, p: in_place(d.copy(), p))[0] == CORRECT


def test_ready_made_routines_are_refused_with_the_reason():
    def wrapped(coords, values, targets, variogram):
        kriging = kl.OrdinaryKriging(variogram).fit(coords, values)
        return kriging.predict(targets, return_variance=True)

    def model(h, nugget, sill, scale):
        return (kl.Nugget(nugget) + kl.Exponential(partial_sill=sill, scale=scale))(h)

    assert "hands the work to `OrdinaryKriging`" in said("08.3", wrapped)[1]
    assert "hands the work to `Nugget`" in said("06.2", model)[1]
    assert "hands the work to `cdist`" in said("01.3", cdist)[1]


def test_a_wrong_function_is_shown_its_smallest_failing_input():
    lines = said("00.2", lambda gaps, p: gaps + p)[1].splitlines()
    assert lines[1:] == [
        "Input (two gauges and power 2):",
        "  gaps = np.array([1, 2])",
        "  p = 2",
        "returned: np.array([3, 4])",
        "expected: np.array([0.8, 0.2])",
    ]

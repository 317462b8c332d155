import warnings

import numpy as np
import pandas as pd
import pytest

from krigeage_lib.teaching import _practicals, check, hint, passed, progress
from krigeage_lib.teaching._checking.checks import BLANK, CORRECT, WRONG, verdict
from krigeage_lib.teaching._checking.compare import Wrong, compare
from krigeage_lib.teaching._practicals import Custom, Function, MultipleChoice, Value
from krigeage_lib.teaching._setup import one_line

UNTOUCHED = ...
MATRIX = np.array([[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]])


@pytest.fixture
def judge(monkeypatch):
    def judge(exercise, answer):
        monkeypatch.setattr(_practicals, "load", lambda _: {"99.1": exercise})
        return verdict("99.1", answer)

    return judge


def stub(distances, power):
    raise NotImplementedError


@pytest.mark.parametrize("answer", [7.318, 7.32, np.float32(7.318), [7.318], np.array([[7.318]])])
def test_a_number_in_any_dress(judge, answer):
    assert judge(Value(lambda: 7.318, hints=[]), answer) == (CORRECT, "")


@pytest.mark.parametrize(
    ("answer", "fragment"),
    [
        (14.636, "forgot the half"),
        (-7.318, "wrong sign"),
        (7.3, "close"),
        (0, "not the expected value"),
        ("7.318", "is text"),
        ((7, 318), "write 1.5"),
        (np.nan, "NaN"),
        (np.inf, "infinity"),
        (1j, "complex"),
        ([1, 2, 3], "a single number, not an array of shape (3,)"),
        ([], "shape (0,)"),
        (print, "made of numbers"),
        ({"a": 1}, "made of numbers"),
    ],
)
def test_a_wrong_number_is_explained_but_not_corrected(judge, answer, fragment):
    exercise = Value(lambda: 7.318, mistakes={"You forgot the half.": lambda: 14.636}, hints=[])
    status, message = judge(exercise, answer)
    assert status == WRONG and fragment in message and "7.3" not in message


@pytest.mark.parametrize(
    ("answer", "fragment"),
    [
        (MATRIX.T, "swapped"),
        (MATRIX[0], "shape (2, 3), not an array of shape (3,)"),
        ([[1, 2, 3], [4, 5]], "different lengths"),
        ([[1, 2, 3], [4, 5, ...]], "still blank"),
        ([[1, 2, 3], [4, 5, None]], "still blank"),
        ([[1, 2, 3], [4, 0, 0]], "2 of its 6"),
    ],
)
def test_a_wrong_array(judge, answer, fragment):
    status, message = judge(Value(lambda: MATRIX, hints=[]), answer)
    assert status == WRONG and fragment in message


def test_a_table_is_an_array(judge):
    assert judge(Value(lambda: MATRIX, hints=[]), pd.DataFrame(MATRIX))[0] == CORRECT


def test_named_answers_are_judged_one_by_one():
    assert verdict("00.1", {"weights": (0.8, 0.2), "estimate": 12}) == (CORRECT, "")
    assert verdict("00.1", {"weights": (0.8, 0.2), "estimate": ...}) == (
        WRONG,
        "`estimate` is still blank.",
    )
    assert "weights, estimate" in verdict("00.1", {"estimate": 12})[1]
    assert "weights, estimate" in verdict("00.1", 12)[1]
    assert "plain mean" in verdict("00.1", {"weights": (0.8, 0.2), "estimate": 15})[1]


@pytest.mark.parametrize(
    "answer",
    [
        ...,
        None,
        [..., ...],
        np.array([..., ...]),
        stub,
        lambda d, p: ...,
        lambda d, p: None,
        lambda d, p: (..., ...),
        lambda d, p: 2 * stub(d, p),
        lambda d, p: d * UNTOUCHED,
        lambda d, p: np.linalg.solve(UNTOUCHED, d),
    ],
)
def test_blanks_are_not_attempted(answer):
    assert verdict("00.2", answer)[0] == BLANK


def test_the_missing_piece_is_named():
    assert "`stub`" in verdict("00.2", lambda d, p: 2 * stub(d, p))[1]
    assert verdict("00.2", stub) == (BLANK, "")


@pytest.mark.parametrize(
    ("answer", "fragment"),
    [
        (lambda d, p: [0.8, 0.2], "1 of 2 cases pass. With four gauges"),
        (lambda d, p: d**-2 / sum(d**-2), "1 of 2 cases pass"),
        (lambda d, p: d[10], "stopped with IndexError"),
        (lambda d, p: d.UNTOUCHED, "stopped with AttributeError"),
        (lambda d: d, "stopped with TypeError"),
        (lambda d, p: "weights", "is text"),
        (np.array([0.8, 0.2]), "function itself"),
    ],
)
def test_a_wrong_function(answer, fragment):
    status, message = verdict("00.2", answer)
    assert status == WRONG and fragment in message


def test_a_function_may_spoil_its_inputs():
    def in_place(distances, power):
        distances **= -power
        distances /= distances.sum()
        return distances

    assert [verdict("00.2", in_place)[0] for _ in range(2)] == [CORRECT, CORRECT]
    assert _practicals.load("00")["00.2"].cases()["two gauges and power 2"][0].tolist() == [1, 2]


def test_several_results_and_keyword_cases(judge):
    exercise = Function(
        lambda *, x: (x * 2, x.sum()), cases=lambda: {"a matrix": {"x": MATRIX}}, hints=[]
    )
    assert judge(exercise, lambda x: [x + x, 21])[0] == CORRECT
    assert "part 2 of the result" in judge(exercise, lambda x: (x + x, 3))[1]
    assert "2 parts" in judge(exercise, lambda x: 21)[1]


def test_only_the_students_warnings_show(judge):
    exercise = Function(
        np.abs, cases=lambda: {"-1": (-1.0,)}, mistakes={"A root.": np.sqrt}, hints=[]
    )
    assert "wrong sign" in judge(exercise, lambda x: x)[1]
    with pytest.warns(RuntimeWarning) as caught:
        assert judge(exercise, np.sqrt) == (WRONG, "A root.")
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("answer", "status", "fragment"),
    [
        ("C, a", CORRECT, ""),
        (["a", "c"], CORRECT, ""),
        ("a", WRONG, "some are missing"),
        ("abc", WRONG, "Not b."),
        ("d", WRONG, "a, b, c"),
        ("", WRONG, "a, b, c"),
        (1, WRONG, "letters in quotes"),
    ],
)
def test_multiple_choice(judge, answer, status, fragment):
    said = judge(MultipleChoice("ac", wrong={"b": "Not b."}, hints=[]), answer)
    assert said[0] == status and fragment in said[1]


def test_ticking_every_box_reveals_nothing():
    assert verdict("00.3", "abc") == (WRONG, "Choose one letter only.")


def test_a_custom_check_is_as_kind_as_the_others(judge):
    exercise = Custom(lambda f: None if f(MATRIX, 2) > 0 else "Not positive.", hints=[])
    assert judge(exercise, lambda d, p: 1)[0] == CORRECT
    assert judge(exercise, lambda d, p: d.fill(0) or -1) == (WRONG, "Not positive.")
    assert MATRIX.sum() == 21
    assert judge(exercise, stub)[0] == BLANK
    assert "ZeroDivisionError" in judge(exercise, lambda d, p: 1 / 0)[1]
    assert "TypeError" in judge(exercise, 3)[1]


def test_hints_come_one_by_one_and_then_together(capsys):
    for _ in range(3):
        hint("00.3")
    lines = capsys.readouterr().out.splitlines()
    assert [line[:11] for line in lines] == ["Hint 1 of 2", "Hint 2 of 2"] * 2


def test_progress_follows_the_latest_verdict(capsys):
    check("00.1", weights=[0.8, 0.2], estimate=12)
    check("00.3", "b")
    assert passed("00.1", "00.3")
    check("00.3", "a")
    assert passed("00.1") and not passed("00.1", "00.3")
    capsys.readouterr()
    progress("00")
    assert capsys.readouterr().out.splitlines() == [
        "Practical 00: 1 of 4 checks passed.",
        "  00.1   correct",
        "  00.2   not attempted yet",
        "  00.3   not right yet",
        "  00.4   not attempted yet",
        "  00.5   no check: compare with the worked solution",
    ]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: check(0.1, 1), "in quotes"),
        (lambda: check("0.1", 1), "two digits"),
        (lambda: check("00.9", 1), "choose from 00.1"),
        (lambda: check("00.5", 1), "has no check"),
        (lambda: check("00.1", 1, estimate=2), "either"),
        (lambda: passed("00.9"), "no exercise"),
        (lambda: progress(8), "two digits"),
    ],
)
def test_misuse(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_a_warning_is_one_line_with_no_path(monkeypatch):
    monkeypatch.setattr(warnings, "formatwarning", one_line)
    text = warnings.formatwarning(UserWarning("two\n  lines"), UserWarning, "/a/b.py", 3, line="x")
    assert text == "UserWarning: two lines\n"


def test_faults_in_several_parts_read_as_sentences():
    with pytest.raises(Wrong) as fault:
        compare({"a": 1.005, "b": -1, "c": 1.005}, dict.fromkeys("abc", 1), 1e-6, 0, "it")
    close = "is close, but not close enough: did you round along the way?"
    assert str(fault.value) == f"`a` {close} `b` has the wrong sign; `c` {close}"

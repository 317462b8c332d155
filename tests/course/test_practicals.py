"""The practicals, their checks, and the students' versions of them."""

import functools
import runpy
from collections.abc import Mapping

import pytest

from krigeage_lib.teaching import _practicals
from krigeage_lib.teaching._checking.checks import BLANK, CORRECT, WRONG, verdict
from krigeage_lib.teaching._checking.exercises import _on_purpose
from krigeage_lib.teaching._practicals import Function, MultipleChoice, Value
from notebook_tools import ROOT, practicals, read, rules
from notebook_tools.blanks import remove_solutions
from notebook_tools.normalize import ruff, tidy_sources

each_module = pytest.mark.parametrize("practical", _practicals.numbers(), ids="{}_checks".format)


def twin(solution_path):
    return ROOT / "exercises" / solution_path.name


def test_headings_time_and_hints(solution_path):
    assert practicals.structure(read(solution_path), solution_path.name[:2]) == []


def test_every_check_passes_on_the_solution(solution_path):
    assert practicals.verdicts(read(solution_path), solution_path.name[:2], CORRECT) == []


def test_every_blank_is_not_attempted(solution_path):
    assert practicals.verdicts(read(twin(solution_path)), solution_path.name[:2], BLANK) == []


def test_no_answer_leaks(solution_path):
    assert practicals.leaks(read(solution_path), read(twin(solution_path))) == []


def test_exercises_have_not_drifted(solution_path):
    expected = remove_solutions(read(solution_path))
    tidy_sources(expected)
    assert ruff(expected, twin(solution_path)) == []
    tidy_sources(expected)
    saved = [cell.source for cell in read(twin(solution_path)).cells]
    assert saved == [cell.source for cell in expected.cells], "run tools/make_exercises.py"


@each_module
def test_wrong_answers_get_the_right_message(practical):
    wrong = runpy.run_path(str(ROOT / "tests/course/wrong_answers" / f"p{practical}.py"))["WRONG"]
    assert {number for number, _, _ in wrong} == set(_practicals.checked(practical))
    for number, answer, fragment in wrong:
        status, message = verdict(number, answer)
        assert status == WRONG, (number, fragment)
        assert fragment and fragment.lower() in message.lower(), (number, message)


def declared_mistakes(exercise):
    """Each mistake that an exercise knows of, as the answer of a student who makes it."""
    if isinstance(exercise, MultipleChoice):
        yield from exercise.wrong.items()
    elif isinstance(exercise, Function):
        for message, mistake in exercise.mistakes.items():
            yield functools.partial(quietly, mistake), message
    elif isinstance(exercise, Value):
        for message, mistake in exercise.mistakes.items():
            answer = quietly(mistake)
            yield exercise.expected() | answer if isinstance(answer, Mapping) else answer, message


def quietly(function, /, *args, **kwargs):
    return _on_purpose(lambda: function(*args, **kwargs))


@each_module
def test_each_declared_mistake_is_told_apart(practical):
    for number, exercise in _practicals.load(practical).items():
        if isinstance(exercise, Function):
            assert len(exercise.cases()) >= 2, f"{number} tries its function on one input only"
        for answer, message in declared_mistakes(exercise):
            status, said = verdict(number, answer)
            assert (number, status, said.lower()) == (number, WRONG, message.lower())


def test_every_taught_chapter_has_its_practical():
    names = {
        folder: sorted(path.name for path in (ROOT / folder).glob("*.ipynb"))
        for folder in ("notebooks", "solutions", "exercises")
    }
    assert [name[:2] for name in names["solutions"]] == rules.TAUGHT
    assert names["exercises"] == names["solutions"]
    assert set(names["solutions"]) <= set(names["notebooks"])
    sections = [practicals.sections(read(ROOT / "exercises" / n)) for n in names["exercises"]]
    assert sum(map(len, sections)) >= 80

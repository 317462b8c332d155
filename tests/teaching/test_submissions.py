"""From an archive to one submission for each student, with nothing run."""

import io
import json
import zipfile

import pytest
from nbformat.v4 import new_notebook

from krigeage_lib.teaching._assigning.class_list import read_class, same_person
from krigeage_lib.teaching._assigning.paper import Paper
from krigeage_lib.teaching._grading import archive
from krigeage_lib.teaching._grading.classroom import Row, spell_out
from krigeage_lib.teaching._grading.copies import fingerprint, likely_copies
from krigeage_lib.teaching._grading.markup import rendered
from krigeage_lib.teaching._grading.notebook import Cell, Notebook
from krigeage_lib.teaching._grading.submissions import Submission, submissions
from krigeage_lib.teaching._grading.tables import Worksheet
from krigeage_lib.teaching._grading.writing import Given, shared_prose

WORK = json.dumps({"cells": [{"cell_type": "markdown", "source": "## Exercise 08.1"}]})


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture
def unpack(tmp_path):
    def unpack(files):
        (tmp_path / "scratch").mkdir()
        (tmp_path / "class.zip").write_bytes(zipped(files))
        found = submissions(archive.gather(tmp_path / "class.zip", tmp_path / "scratch"))
        return [(s.student, len(s.notebooks) or s.why_empty()[1]) for s in found]

    return unpack


@pytest.mark.parametrize(
    ("names", "students"),
    [
        (
            ["Élève A_7_assignsubmission_file_/a.ipynb", "Élève A_8_assignsubmission_file/a.ipynb"],
            [("Élève A", 1)] * 2,
        ),
        (
            ["TP/A_7_assignsubmission_file_a.ipynb", "TP/A_7_assignsubmission_file_b.ipynb.txt"],
            [("A", 2)],
        ),
        (
            ["astudent_12_3456_08_ok.ipynb", "bstudent_LATE_13_3457_08-1.ipynb"],
            [("astudent", 1), ("bstudent", 1)],
        ),
        (["class/A/08.ipynb", "class/B/tp/08.ipynb"], [("A", 1), ("B", 1)]),
        (["class/A.ipynb", "class/B.ipynb"], [("A", 1), ("B", 1)]),
        (["A/08.ipynb", "A/08-Copy1.ipynb", "B\\08.ipynb"], [("A", 2), ("B", 1)]),
        (["g1/A.ipynb", "g1/B.ipynb", "g2/C.ipynb"], [("g1/A", 1), ("g1/B", 1), ("g2", 1)]),
        (
            ["student_a_2026_08_tp.ipynb", "B.pdf", "data.csv"],
            [("B", "no notebook, only B.pdf"), ("student_a_2026_08_tp", 1)],
        ),
    ],
)
def test_who_handed_in_what(unpack, names, students):
    assert unpack(dict.fromkeys(names, WORK)) == students


def test_an_archive_is_unpacked_within_limits_and_in_its_own_folder(unpack, tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "STUDENT_BYTES", 5000)
    deep = zipped({"a.ipynb": WORK})
    for _ in range(3):
        deep = zipped({"again.zip": deep})
    found = unpack(
        {
            "A.zip": zipped({"../../up.ipynb": WORK}),
            "B.zip": zipped({f"{i}.txt": "0" * 4000 for i in range(3)}),
            "C/big.ipynb": " " * 6000 + WORK,
            "D.zip": "not an archive",
            "E.zip": deep,
            f"{tmp_path}/../F.ipynb": WORK,
        }
    )
    assert (
        dict(found).items()
        >= {
            "A": 1,
            "B": "too large to unpack",
            "C": "too large to unpack",
            "D": "not a readable zip archive",
            "E": "an archive inside too many others",
        }.items()
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["class.zip", "scratch"]
    assert all(path.name.isdigit() for path in (tmp_path / "scratch").iterdir())


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Student A\nStudent B\n", ["Student A", "Student B"]),
        ("Prénom;Nom de famille;Groupes\nÉlève;A;1\n", ["Élève A"]),
        ('Student,ID,Section\n    Points Possible,,\n"A, Student",12,1\n', ["A, Student"]),
        ("name,id\nStudent A,1\nStudent A,2\n", ["Student A 1", "Student A 2"]),
    ],
)
def test_class_lists(tmp_path, text, names):
    (tmp_path / "list.csv").write_bytes(text.encode("cp1252"))
    assert read_class(tmp_path / "list.csv") == names


def test_names_in_other_spellings():
    assert same_person("Élève A", "A, eleve") and same_person("aeleve", "Élève A")
    assert same_person("Élève d'A", "Élève dA") and same_person("daeleve", "Élève d’A")
    assert not same_person("Student 12", "Student 21") and not same_person("", "")


def test_a_worksheet_in_another_language(tmp_path):
    text = 'ID,Name,Status,Bewertung,Bestwertung,Geändert\nTeilnehmer/in7,A,-,,"20,00",-\n'
    (tmp_path / "sheet.csv").write_text(text, encoding="utf-8-sig")
    assert Worksheet(tmp_path / "sheet.csv").maximum == 4


def test_a_groups_work_goes_to_its_members_only(tmp_path):
    lines = ["Identifier,Full name,Group,Grade,Maximum grade,Feedback comments"]
    lines += [f"Participant {i},Student {i},Team {team},,20.00," for i, team in enumerate("AAB")]
    (tmp_path / "sheet.csv").write_text("\n".join(lines), encoding="utf-8")
    team = Row(Submission("Team A", "2"), Paper({}), [], file="work.pdf")
    filled, strangers = Worksheet(tmp_path / "sheet.csv").fill([team])
    assert [bool(line[-1]) for line in filled[1:]] == [True, True, False] and not strangers


def test_canvas_names_are_spelt_as_in_the_class_list():
    handed_in = [Submission("aélève", "7"), Submission("bélève", "8")]
    spell_out(handed_in, ["A, Élève", "C, Élève"])
    assert [submission.student for submission in handed_in] == ["A, Élève", "bélève"]


def test_a_statement_of_another_edition_is_not_taken_for_an_answer():
    def work(answer):
        texts = ["A statement that has since been reworded.", answer]
        return Notebook(None, [Cell(False, text, [], [], "08.2") for text in texts])

    notebooks = [work(f"The answer of student {letter}, in a new cell.") for letter in "ABC"]
    given = Given(new_notebook(), shared_prose(notebooks))
    assert given.writing(notebooks[0], "08.2").text == "The answer of student A, in a new cell."


class NothingGiven:
    own_lines = staticmethod(str.splitlines)


def test_a_copy_survives_renaming_and_independent_work_is_left_alone():
    first = """n = len(coords)
matrix = np.ones((n + 1, n + 1))
matrix[:n, :n] = variogram(cdist(coords, coords))  # the block of gammas
matrix[n, n] = 0
solution = np.linalg.solve(matrix, rhs)"""
    other = """size = coords.shape[0]
A = np.block([[variogram(cdist(coords, coords)), np.ones((size, 1))], [np.ones(size), 0]])
w = np.linalg.solve(A, b)"""
    sources = [first, other, first.replace("matrix", "K") + "\nprint(K)", "x = 1", "x = 1"]
    notebooks = [Notebook(None, [Cell(True, source, [], [])]) for source in sources]
    prints = {i: fingerprint(notebook, NothingGiven) for i, notebook in enumerate(notebooks)}
    assert [group.rows for group in likely_copies(prints)] == [[0, 2]]


def test_a_students_text_stays_text():
    page = rendered(r"<b>a</b> [b](javascript:x) ![c](c.png) $\text{<i>} \href{x}{y} < 1$ $\frac{$")
    assert "&lt;b&gt;" in page and "&lt;i&gt;" in page and "<math" in page
    assert not any(part in page for part in ("<b>", "<i>", "href=", "<img", "javascript"))

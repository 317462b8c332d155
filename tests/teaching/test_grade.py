import csv
import json
import signal
import subprocess
import sys
import time

import nbformat
import pytest

from krigeage_lib._cli.main import main
from krigeage_lib._data.export.spreadsheets import as_text

IMPORT = "from krigeage_lib.teaching import check"
RIGHT = 'check("00.3", "b")'
ALSO_RIGHT = 'check("00.4", [-1, 2])'


def hand_in(path, *sources, **cell_fields):
    cells = [nbformat.v4.new_code_cell(source, **cell_fields) for source in sources]
    notebook = nbformat.v4.new_notebook(cells=cells)
    notebook.metadata.kernelspec = {"name": "on-my-laptop", "display_name": "Mine"}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(notebook), encoding="utf-8")


def grade(folder, output, *options):
    assert main(["grade", str(folder), "-o", str(output), *options]) == 0
    with output.open(encoding="utf-8-sig", newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_class_with_every_kind_of_accident(tmp_path, capsys):
    folder = tmp_path / "class"
    hand_in(
        folder / "Zoé" / "practical.ipynb",
        IMPORT,
        'check("00.3", "a")',
        "1 / 0",
        "input()",
        "import mine; check('00.3', mine.CHOICE)",
        "open('mine.py', 'w').close(); open('litter.txt', 'w').close()",
        ALSO_RIGHT,
        'check("00.4", [0, 1])',
        'check("00.2", ...)',
    )
    (folder / "Zoé" / "mine.py").write_text("CHOICE = 'b'", encoding="utf-8")
    hand_in(folder / "crash.ipynb", IMPORT, RIGHT, "import os; os._exit(1)", ALSO_RIGHT)
    saved = [nbformat.v4.new_output("stream", text="Exercise 00.3: correct.\n")]
    hand_in(folder / "=1+1.ipynb", "print('Exercise 00.3: correct.')", outputs=saved)
    hand_in(folder / ".ipynb_checkpoints" / "old.ipynb", "1")
    (folder / "cut.ipynb").write_text('{"cells": [', encoding="utf-8")
    (folder / "list.ipynb").write_text("[]", encoding="utf-8")
    before = contents(folder)

    rows = grade(folder, tmp_path / "grades.csv")

    assert contents(folder) == before
    assert "runs the students' code" in capsys.readouterr().out
    assert {name: (row["status"], row["passed"], row["out of"]) for name, row in rows.items()} == {
        "Zoé/practical.ipynb": ("ran to the end", "1", "4"),
        "crash.ipynb": ("kernel died", "1", "4"),
        "'=1+1.ipynb": ("ran to the end", "0", ""),
        "cut.ipynb": ("not a readable notebook", "0", ""),
        "list.ipynb": ("not a readable notebook", "0", ""),
    }
    zoe = rows["Zoé/practical.ipynb"]
    assert zoe["cells with an error"] == "2"
    assert zoe["first error"] == "code cell 3: ZeroDivisionError: division by zero"
    assert [zoe[f"exercise 00.{i}"] for i in (1, 2, 3, 4)] == [
        "not run",
        "not attempted yet",
        "correct",
        "not right yet",
    ]


def test_endless_notebooks_do_not_stop_the_rest(tmp_path):
    folder = tmp_path / "class"
    hand_in(folder / "a.ipynb", "import time\nwhile True: time.sleep(1)")
    hand_in(folder / "b.ipynb", "while True: display('again')")
    hand_in(folder / "c.ipynb", *["import time; time.sleep(0.6)"] * 20)
    rows = grade(folder, tmp_path / "grades.csv", "--timeout", "2")
    assert [row["status"] for row in rows.values()] == ["time limit reached"] * 3


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl+C to one process")
def test_an_interruption_stops_the_grading_and_marks_nobody(tmp_path):
    started = tmp_path / "started"
    source = f"import time; open({str(started)!r}, 'w').close(); time.sleep(600)"
    hand_in(tmp_path / "class" / "a.ipynb", source)
    with subprocess.Popen(
        [sys.executable, "-m", "krigeage_lib", "grade", "class"],
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as grading:
        while not started.exists() and grading.poll() is None:
            time.sleep(0.1)
        grading.send_signal(signal.SIGINT)
    assert grading.returncode == 130
    assert not (tmp_path / "grades.csv").exists()


def test_an_existing_file_is_replaced_only_on_request(tmp_path, capsys):
    (tmp_path / "cut.ipynb").write_text("{", encoding="utf-8")
    output = tmp_path / "grades.csv"
    output.write_text("last week", encoding="utf-8")
    assert main(["grade", str(tmp_path), "-o", str(output)]) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert output.read_text(encoding="utf-8") == "last week"
    assert list(grade(tmp_path, output, "--overwrite")) == ["cut.ipynb"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere"], "not a folder"),
        (["empty"], "no notebook"),
        (["class", "--timeout", "0"], "positive"),
        (["class", "--timeout", "nan"], "positive"),
        (["class", "-o", "class/a.ipynb", "--overwrite"], ".csv file"),
        (["class", "-o", "nowhere/grades.csv"], "does not exist"),
    ],
)
def test_bad_arguments(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    hand_in(tmp_path / "class" / "a.ipynb", "1")
    assert main(["grade", *arguments]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "written"),
    [("@a", "'@a"), (" -a", "' -a"), ("+a", "'+a"), ("a;=1", "a;'=1"), ("Le-Gall", "Le-Gall")],
)
def test_names_are_not_formulas(name, written):
    assert as_text(name) == written

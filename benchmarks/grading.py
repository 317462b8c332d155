"""Time `krigeage grade` on a simulated class of 30, each with their own numbers.

    python benchmarks/grading.py [FOLDER]    # FOLDER keeps the archive and the pages

A quarter of the numerical answers have a known mistake, and one notebook loops for ever.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import nbformat
import numpy as np

from krigeage_lib.teaching._assigning.blanks import BLOCK, PLACEHOLDER
from krigeage_lib.teaching._assigning.handout import handout
from krigeage_lib.teaching._assigning.paper import Paper
from krigeage_lib.teaching._assigning.solution import WorkedPractical, sections
from krigeage_lib.teaching._checking.kinds import Value
from krigeage_lib.teaching._checking.numbers import personal_seed

STUDENTS, PRACTICAL, SEED = 30, "08", "1"
STUB = re.compile(r"(?m)^ +# YOUR CODE HERE\n.*")


def simulated_work(paper: Paper, name: str, rng: np.random.Generator) -> nbformat.NotebookNode:
    """A handout, filled in from the worked solution."""
    notebook = handout(paper, name, SEED)
    for section in sections(notebook):
        worked = paper.section(section.number)
        exercise = paper.exercise(section.number, personal_seed(name, SEED))
        answers = dict(exercise.right) if isinstance(exercise, Value) else {}
        if isinstance(exercise, Value) and rng.random() < 0.25:
            answers |= list(exercise.mistakes.values())[rng.integers(2)]()
        bodies = [block["body"] for cell in worked.code() for block in BLOCK.finditer(cell.source)]
        sentences = worked.explanation().replace("**Solution.**", "").split(". ")
        for cell in section.cells:
            for variable, value in answers.items():
                written = np.round(value, 3).tolist()
                cell.source = cell.source.replace(
                    f"\n{variable} = ...", f"\n{variable} = {written}"
                )
            if stub := STUB.search(cell.source):
                cell.source = cell.source.replace(stub[0], bodies[0])
            cell.source = cell.source.replace(PLACEHOLDER, str(rng.choice(sentences)))
    return notebook


def measure(folder: Path) -> None:
    paper, rng = Paper.of(WorkedPractical.named(PRACTICAL)), np.random.default_rng(0)
    with zipfile.ZipFile(folder / "class.zip", "w") as archive:
        for i in range(1, STUDENTS + 1):
            notebook = simulated_work(paper, name := f"Student {i:02}", rng)
            if i == 1:
                cell = sections(notebook)[0].code()[0]
                cell.source = f"while True: pass\n{cell.source}"
            archive.writestr(
                f"{name}_{i}_assignsubmission_file/tp.ipynb", nbformat.writes(notebook)
            )

    command = ["grade", "class.zip", "--practical", PRACTICAL, "--jobs", "2", "--overwrite"]
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "krigeage_lib", *command], cwd=folder, check=True)
    wall, used = time.perf_counter() - start, os.times()
    cpu = used.children_user + used.children_system
    print(f"{STUDENTS} notebooks: {wall:.0f} s by the clock, {cpu:.0f} s of CPU.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(sys.argv[1] if sys.argv[1:] else scratch))

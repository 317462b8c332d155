import matplotlib
import pytest

from krigeage_lib.teaching._checking import commands, practicals, verdicts

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def fresh_student(monkeypatch, tmp_path):
    monkeypatch.setattr(commands, "student", verdicts.Student())
    monkeypatch.setattr(practicals, "in_kernel", practicals.Practical())
    monkeypatch.setattr(verdicts, "RECORD", tmp_path / "progress.json")

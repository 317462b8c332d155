from collections import Counter

import matplotlib
import pytest

from krigeage_lib.teaching._checking import checks as _checks

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def fresh_student(monkeypatch):
    monkeypatch.setattr(_checks, "_verdicts", {})
    monkeypatch.setattr(_checks, "_hints_given", Counter())

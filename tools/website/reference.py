"""Write the API reference: a page for each public module, filled from its docstrings."""

import importlib
import inspect
from pathlib import Path

MODULES = {
    "krigeage_lib": "Models, kriging and data",
    "krigeage_lib.textbook": "The course's formulas in NumPy",
    "krigeage_lib.datasets": "Data sets",
    "krigeage_lib.plot": "Figures",
    "krigeage_lib.teaching": "Explorers, labs and exercise checks",
    "krigeage_lib.teaching.checks": "Writing checks",
}


def write_reference(source: Path) -> list[str]:
    """Write the pages under `source` and return their names."""
    (source / "api").mkdir(parents=True)
    for name, title in MODULES.items():
        (source / "api" / f"{name}.rst").write_text(page(name, title), encoding="utf-8")
    return [f"api/{name}" for name in MODULES]


def page(name: str, title: str) -> str:
    """The module's docstring, then each name of its ``__all__``."""
    module = importlib.import_module(name)
    blocks = [f"{title}\n{'=' * len(title)}", f".. automodule:: {name}"]
    for public in sorted(module.__all__, key=str.lower):
        member = getattr(module, public)
        if inspect.isclass(member):
            options = "   :members:\n   :inherited-members: tuple, BaseException"
            blocks.append(f".. autoclass:: {public}\n{options}")
        elif callable(member):
            blocks.append(f".. autofunction:: {public}")
        elif not inspect.ismodule(member):
            blocks.append(f".. py:data:: {public}\n\n   ``{member!r}``")
    return "\n\n".join(blocks) + "\n"

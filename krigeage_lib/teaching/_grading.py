"""Run one handed-in notebook and collect the verdicts of the checks that it really ran."""

import asyncio
import contextlib
import logging
import math
import os
import shutil
import signal
import subprocess
import tempfile
import time
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import NoSuchKernel
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionComplete, DeadKernelError

from ._checking.checks import LOG_VARIABLE


@dataclass
class Outcome:
    """How the run ended, what its cells raised, and the last verdict on each exercise."""

    status: str
    errors: list[str] = field(default_factory=list)
    verdicts: dict[str, str] = field(default_factory=dict)


class _Client(NotebookClient):
    """Goes on after an error, keeps no output, and has one deadline for the whole notebook."""

    def __init__(self, sources: list[str], seconds: float) -> None:
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        super().__init__(
            nbformat.v4.new_notebook(cells=cells),
            kernel_name="python3",
            allow_errors=True,
            shutdown_kernel="immediate",
            startup_timeout=180,
            timeout_func=lambda _cell: self.seconds_left(),
            on_notebook_start=self.begin,
            log=logging.Logger(__name__, logging.CRITICAL),  # the outcome says what happened
        )
        self.seconds, self.deadline = seconds, math.inf
        self.errors: list[str] = []

    def begin(self, **_: object) -> None:
        self.deadline = time.monotonic() + self.seconds
        # nbclient would take Ctrl+C for this kernel's death, and the student would pay for it.
        with contextlib.suppress(NotImplementedError):  # Windows has no such handlers
            for number in (signal.SIGINT, signal.SIGTERM):
                asyncio.get_running_loop().remove_signal_handler(number)

    def seconds_left(self) -> int:
        if (left := self.deadline - time.monotonic()) <= 0:
            raise TimeoutError
        return math.ceil(left)

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> None:
        if time.monotonic() > self.deadline:  # stop reading a flood, so that the time limit acts
            raise CellExecutionComplete
        if msg["msg_type"] == "error":
            raised = " ".join("{ename}: {evalue}".format(**msg["content"])[:200].split())
            self.errors.append(f"code cell {cell_index + 1}: {raised}")
        elif msg["msg_type"] == "status":
            super().process_message(msg, cell, cell_index)


def run_copy(path: Path, seconds: float) -> Outcome:
    """Run the notebook's code in a temporary folder, beside copies of its neighbouring files."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about cell ids, which are not used
            notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
        sources = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
        client = _Client(sources, seconds)
    except Exception:  # nbformat reports a damaged file in many ways
        return Outcome("not a readable notebook")

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder, log = Path(scratch, "work"), Path(scratch, "verdicts.tsv")
        folder.mkdir()
        for file in path.parent.iterdir():
            if file.is_file() and file.suffix != ".ipynb":
                with contextlib.suppress(OSError):  # the cell that needs it will say so
                    shutil.copyfile(file, folder / file.name)
        try:
            client.execute(
                cwd=str(folder),
                env=os.environ | {LOG_VARIABLE: str(log)},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            status = "ran to the end"
        except NoSuchKernel:
            raise ImportError("There is no Python kernel: pip install ipykernel.") from None
        except TimeoutError:
            status = "time limit reached"
        except DeadKernelError:
            status = "kernel died"
        except RuntimeError:
            status = "kernel did not start"
        lines = log.read_text("utf-8", "replace").splitlines() if log.exists() else []
    return Outcome(status, client.errors, dict(line.partition("\t")[::2] for line in lines))

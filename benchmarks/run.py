"""Time krigeage beside PyKrige, GSTools and gstat, check that they agree, and record peak memory.

Prints the tables of docs/benchmarks.md. Needs Linux or macOS; a missing peer is reported as such.
"""

import argparse
import cProfile
import importlib.metadata
import importlib.util
import os
import platform
import pstats
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from jobs import CORRELATION, EDGES, NUGGET, PARTIAL_SILL, PROGRAMS, REPEAT_FOR, SCALE, Job

HERE = Path(__file__).parent
PEERS = ["PyKrige", "GSTools", "gstat"]
AGREEMENT = 1e-8
COMPARED = {
    Job("kriging", 211, 6_300): PEERS,
    Job("kriging", 2_000, 40_000): PEERS,
    Job("kriging", 10_000, 100_000, 32): ["PyKrige", "gstat"],  # GSTools has no neighbourhoods
    Job("variogram", 20_000): ["GSTools", "gstat"],  # PyKrige has no classes of one's choosing
    Job("cokriging", 2_000, 10_000): ["gstat"],
    Job("search", 211): [],
}
#: Ten times the data, the targets or both.
SCALED = [
    Job("kriging", 211, 63_000),
    Job("kriging", 2_110, 6_300),
    Job("kriging", 2_000, 400_000),
    Job("kriging", 100_000, 1_000_000, 32),
    Job("kriging", 1_000_000, 1_000_000, 32),
    Job("variogram", 200_000),
]


class Measure(NamedTuple):
    seconds: float
    megabytes: float
    answer: Any

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


def measure(program: str, job: Job, limit: float = 3600) -> Measure | str:
    """Run one job in a process of its own, or say why that could not be done."""
    sizes = [job.kind, str(job.n), str(job.m), str(job.neighbors)]
    # These two pin OpenBLAS to an old kernel, which would slow every program unequally.
    pinned = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
    environment = {name: value for name, value in os.environ.items() if name not in pinned}
    with tempfile.TemporaryDirectory() as folder:
        if program == "gstat":
            if not shutil.which("Rscript"):
                return "not installed"
            coords, values, targets = job.inputs()
            settings = [NUGGET, PARTIAL_SILL, SCALE, REPEAT_FOR, CORRELATION]
            numbers = np.concatenate([*coords.T, values, *targets.T, settings, EDGES])
            numbers.tofile(Path(folder) / "input.bin")
            command = ["Rscript", str(HERE / "jobs.R"), folder, *sizes]
        elif program in PEERS and not importlib.util.find_spec(program.lower()):
            return "not installed"
        else:
            command = [sys.executable, str(HERE / "jobs.py"), program, folder, *sizes]
        process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
            late = timer.finished.is_set()
        finally:
            timer.cancel()
        if status:
            return f"over {limit:g} s" if late else "failed"
        result = np.fromfile(Path(folder) / "answer.bin")
    unit = 1 if sys.platform == "darwin" else 1024
    return Measure(result[0], usage.ru_maxrss * unit / 1e6, result[1:])


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def compare(limit: float, runs: int) -> bool:
    """Print the table of peers, and return whether every answer agreed."""
    row("Work", "krigeage", *PEERS, "Ratio to fastest", "Largest difference")
    row(*["---"] * 7)
    agreed = True
    for job, able in COMPARED.items():
        ours = measure("krigeage", job)
        if isinstance(ours, str):
            raise SystemExit(f"{job}: krigeage {ours}.")
        theirs = {peer: measure(peer, job, limit) if peer in able else "" for peer in PEERS}
        timed = {peer: m for peer, m in theirs.items() if isinstance(m, Measure)}
        verdict = ["", ""]
        if timed:
            gap = np.max([np.abs(peer.answer - ours.answer).max() for peer in timed.values()])
            agreed &= bool(gap < AGREEMENT)
            rival = min(timed, key=lambda peer: timed[peer].seconds)
            ratios = [timed[rival].seconds / ours.seconds]
            ratios += [seconds(rival, job) / seconds("krigeage", job) for _ in range(runs - 1)]
            spread = f"{np.median(ratios):.1f}× ({min(ratios):.1f} to {max(ratios):.1f})"
            verdict = [spread, f"{gap:.0e}"]
        row(job, ours, *theirs.values(), *verdict)
    return agreed


def seconds(program: str, job: Job) -> float:
    result = measure(program, job)
    if isinstance(result, str):
        raise SystemExit(f"{job}: {program} {result}.")
    return result.seconds


def tricks() -> None:
    """Print how much slower the first three jobs are without each trick."""
    variants = [name for name in PROGRAMS if name.startswith("without")]
    row("Work", *[name.capitalize() for name in variants])
    row(*["---"] * 3)
    for job in list(COMPARED)[:3]:
        ours = seconds("krigeage", job)
        row(job, *[f"{seconds(name, job) / ours:.1f}×" for name in variants])


def profile() -> None:
    """Print the functions in which the first four jobs spend most time, on one thread."""
    from threadpoolctl import threadpool_limits

    os.environ["KRIGEAGE_THREADS"] = "1"
    row("Work", "Share of the time")
    row("---", "---")
    for job in list(COMPARED)[:4]:
        work = PROGRAMS["krigeage"](job, *job.inputs())
        with threadpool_limits(1):
            work()
            with cProfile.Profile() as profiler:
                work()
        spent = [(own[2], key[2]) for key, own in vars(pstats.Stats(profiler))["stats"].items()]
        total, top = sum(own for own, _ in spent), sorted(spent, reverse=True)[:6]
        row(job, ", ".join(f"{name} {own / total:.0%}" for own, name in top))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    tables = ["peers", "scale", "tricks", "profile"]
    parser.add_argument("--only", choices=tables, help="print one of the tables")
    parser.add_argument("--limit", type=float, default=60, help="seconds before a peer is stopped")
    parser.add_argument("--runs", type=int, default=5, help="runs beside the fastest peer")
    args = parser.parse_args()
    wanted = [args.only] if args.only else tables
    machine = f"{os.cpu_count()} {platform.machine()} CPUs"
    versions = ", ".join(f"{p} {importlib.metadata.version(p)}" for p in ("numpy", "scipy"))
    print(f"{machine}, Python {platform.python_version()}, {versions}\n")
    if "peers" in wanted and not compare(args.limit, args.runs):
        raise SystemExit(f"Some answers differ by more than {AGREEMENT:g}.")
    if "scale" in wanted:
        row("Work", "krigeage")
        row("---", "---")
        for job in SCALED:
            row(job, measure("krigeage", job))
    if "tricks" in wanted:
        tricks()
    if "profile" in wanted:
        profile()


if __name__ == "__main__":
    main()

"""The jobs that benchmarks/run.py times, and how each Python program does them.

Run as a script, it does one job with one program, so that peak memory is that program's own.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

NUGGET, PARTIAL_SILL, SCALE = 0.1, 1.0, 20.0
#: Cokriging gives each variable half of the sites, and both structures this correlation.
CORRELATION = 0.7
EDGES = np.linspace(0, 47, 16)
#: Each program repeats a job for this many seconds, and keeps its best time.
REPEAT_FOR = 3.0


@dataclass(frozen=True)
class Job:
    kind: str
    n: int
    m: int = 0
    neighbors: int = 0

    def __str__(self) -> str:
        if self.kind == "variogram":
            return f"Variogram of {self.n:,} points"
        if self.kind == "cokriging":
            return f"Cokriging of 2 × {self.n // 2:,} data, {self.m:,} targets"
        if self.kind == "search":
            return f"250 models × 100 splits of {self.n} data"
        near = f", {self.neighbors} neighbours" if self.neighbors else ""
        return f"{self.n:,} data, {self.m:,} targets{near}"

    def inputs(self) -> tuple[Any, Any, Any]:
        """Simulated coordinates, values and targets, uniform in a 100 x 100 square."""
        rng = np.random.default_rng(0)
        coords = rng.uniform(0, 100, (self.n, 2))
        values = np.sin(coords / 15).sum(axis=1) + rng.normal(0, 0.3, self.n)
        return coords, values, rng.uniform(0, 100, (self.m, 2))


def krigeage(job: Job, coords: Any, values: Any, targets: Any) -> Callable[[], Any]:
    import krigeage_lib as kl

    def kriging(nugget: float = NUGGET, sill: float = PARTIAL_SILL, scale: float = SCALE) -> Any:
        rule = kl.Neighborhood(max_points=job.neighbors) if job.neighbors else None
        model = kl.Nugget(nugget) + kl.Exponential(partial_sill=sill, scale=scale)
        return kl.OrdinaryKriging(model, neighborhood=rule)

    if job.kind == "variogram":
        return lambda: kl.empirical_variogram(coords, values, edges=EDGES).semivariance
    if job.kind == "cokriging":
        b, half = np.array([[1, CORRELATION], [CORRELATION, 1]]), job.n // 2
        structures = [kl.Nugget(1), kl.Exponential(partial_sill=1, scale=SCALE)]
        lmc = kl.Coregionalization(
            list(zip(structures, [NUGGET * b, PARTIAL_SILL * b])), variables=["a", "b"]
        )
        data = {"a": (coords[:half], values[:half]), "b": (coords[half:], values[half:])}
        return lambda: (
            kl.Cokriging(lmc).fit(data).predict(targets, variable="a", return_variance=True)
        )
    if job.kind == "search":
        splits = kl.HoldOut(test_fraction=0.4, repeats=100).split(coords)
        return lambda: [
            kl.cross_validate(kriging(nugget, sill, scale), coords, values, splits=splits).rmse
            for nugget in np.linspace(0.01, 0.5, 10)
            for sill in np.linspace(0.5, 2, 5)
            for scale in np.linspace(10, 30, 5)
        ]
    return lambda: (
        kriging().fit(coords, values).predict(targets, return_variance=True, progress=False)
    )


def without(trick: str) -> Callable[..., Callable[[], Any]]:
    """krigeage, with one function of its `speed` folder made to do nothing."""

    def program(*arguments: Any) -> Callable[[], Any]:
        mock.patch(f"krigeage_lib._maths.speed.{trick}", lambda: None).start()
        return krigeage(*arguments)

    return program


def pykrige(job: Job, coords: Any, values: Any, targets: Any) -> Callable[[], Any]:
    from pykrige import OrdinaryKriging

    model = {"nugget": NUGGET, "psill": PARTIAL_SILL, "range": 3 * SCALE}
    # The vectorised backend, its default, has no moving window.
    backend = "C" if job.neighbors else "vectorized"
    options = {"backend": backend, "n_closest_points": job.neighbors or None}
    return lambda: OrdinaryKriging(*coords.T, values, "exponential", model).execute(
        "points", *targets.T, **options
    )


def gstools(job: Job, coords: Any, values: Any, targets: Any) -> Callable[[], Any]:
    import gstools as gs

    if job.kind == "variogram":
        return lambda: gs.vario_estimate(coords.T, values, EDGES)[1]
    model = gs.Exponential(dim=2, var=PARTIAL_SILL, len_scale=SCALE, nugget=NUGGET)
    return lambda: gs.krige.Ordinary(model, coords.T, values, exact=True, pseudo_inv=False)(
        targets.T, chunk_size=5000
    )


PROGRAMS: dict[str, Callable[..., Callable[[], Any]]] = {
    "krigeage": krigeage,
    "without ctypes": without("triangular._unlocked_dtrmm"),
    "without the allocator's hint": without("parallel.keep_freed_memory"),
    "PyKrige": pykrige,
    "GSTools": gstools,
}


def main(program: str, folder: str, kind: str, *sizes: str) -> None:
    job = Job(kind, *map(int, sizes))
    work = PROGRAMS[program](job, *job.inputs())
    times: list[float] = []
    while sum(times) < REPEAT_FOR:
        answer: Any = None  # so that two answers are never in memory together
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    np.r_[min(times), np.ravel(answer)].tofile(Path(folder) / "answer.bin")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""How often the verdict on the uncertainty fails, on sound and on faulty simulated studies.

    python benchmarks/verdict.py [--studies 50] [--first-seed 1000] [--sites 150] [--keep FOLDER]

Each study draws its sites (uniform, or half of them in clusters) and its variogram at random, and
is checked as the report checks it. --keep stores the fold errors, and reuses those already there.
The constants of the checks were set on seeds under 1000.
"""

import argparse
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

import krigeage_lib as kl
from krigeage_lib._maths.validation.calibration import judge
from krigeage_lib._maths.validation.result import CrossValidation

SOUND = ("Gaussian", "lognormal")
FAULTY = ("uneven variance", "gross outlier", "lognormal left raw")


def field(rng: np.random.Generator, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Sites in a unit square, and Gaussian values of variance 1."""
    sites = rng.random((n, 2))
    if rng.random() < 1 / 3:
        sites[: n // 2] = rng.choice(rng.random((5, 2)), n // 2) + rng.normal(0, 0.05, (n // 2, 2))
    nugget, reach = rng.choice([0.02, 0.1, 0.2, 0.4]), rng.uniform(0.15, 0.7)
    stretch = kl.Anisotropy(azimuth=rng.uniform(0, 180), ratio=rng.choice([1, 1, 0.5]))
    family = (kl.Spherical, kl.Exponential, kl.Gaussian)[int(rng.integers(3))]
    part = family(partial_sill=1 - nugget, practical_range=reach, anisotropy=stretch)
    return sites, kl.simulate(kl.Nugget(nugget) + part, sites, seed=rng)


def study(kind: str, seed: int, n: int) -> CrossValidation:
    """The fold errors of one study."""
    rng = np.random.default_rng([seed, (SOUND + FAULTY).index(kind)])
    sites, y = field(rng, n)
    if kind == "uneven variance":  # nine times larger on one side of a line through the centre
        y = np.where((sites - 0.5) @ rng.normal(size=2) > 0, 3 * y, y)
    if kind == "gross outlier":
        y[rng.integers(n)] += rng.choice([-1, 1]) * rng.uniform(6, 10)
    z = np.exp(rng.uniform(0.5, 1.2) * y) if "lognormal" in kind else y + rng.choice([0, 20])
    method = kl.AutoKriging(transform="none" if kind.endswith("raw") else "auto")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", kl.KrigingWarning)  # the faults are planted
        return kl.check_uncertainty(method, sites, z).cv


def kept(kind: str, seed: int, n: int, folder: Path | None) -> CrossValidation:
    """`study`, through a folder of earlier results."""
    if folder is None:
        return study(kind, seed, n)
    path = folder / f"{kind}-{n}-{seed}.npz"
    if not path.exists():
        folder.mkdir(exist_ok=True)
        np.savez(path, **{k: v for k, v in vars(study(kind, seed, n)).items() if k[0] != "_"})
    with np.load(path) as arrays:
        return CrossValidation(**arrays)


def main() -> None:
    """Print a row for each kind of study."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=50, help="of each kind")
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--sites", type=int, default=150)
    parser.add_argument("--keep", type=Path)
    args = parser.parse_args()
    for kind in SOUND + FAULTY:
        seeds = range(args.first_seed, args.first_seed + args.studies)
        results = [judge(kept(kind, seed, args.sites, args.keep)) for seed in seeds]
        verdicts = Counter(result.verdict for result in results)
        failures = len(seeds) - sum(verdicts[v] for v in ("calibrated", "nearly", "inconclusive"))
        checks = Counter(name for result in results for name in result.failed)
        print(
            f"{kind}: {failures} of {len(seeds)} fail. {dict(verdicts)} {dict(checks)}", flush=True
        )


if __name__ == "__main__":
    main()

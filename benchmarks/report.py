"""Time `krigeage report`, start-up included, on simulated temperatures in France.

    python benchmarks/report.py [--stations 350] [--keep FOLDER]

The stations are cells of the bundled relief. The command runs twice, with the altitude as a
covariate: as it is, then with a boundary and a threshold. Windows does not give the CPU time.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

import krigeage_lib as kl

HEXAGON = [(2.3, 50.8), (7.3, 48.8), (6.6, 43.6), (2.8, 42.7), (-1, 43.4), (-1.5, 48.4)]


def simulated_stations(count: int) -> pd.DataFrame:
    """Temperatures that fall by 6.5 °C for each kilometre of altitude, inside `HEXAGON`."""
    rng = np.random.default_rng(0)
    places = rng.uniform((-2, 42), (8, 51), (3 * count, 2))
    places = places[shapely.contains_xy(shapely.Polygon(HEXAGON), *places.T)][:count]
    coords = kl.project(*places.T).coords
    altitude = kl.datasets.relief("france", coords)
    model = kl.Nugget(0.3) + kl.Exponential(partial_sill=4, scale=250)
    t = 15 - 0.0065 * altitude + kl.simulate(model, coords, seed=rng)
    return pd.DataFrame(places, columns=["lon", "lat"]).assign(altitude=altitude, t=t)


def main() -> None:
    """Print the command's own progress, and the time that each run takes."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=350)
    parser.add_argument("--keep", type=Path, help="a folder for the data and the reports")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = args.keep or Path(temporary)
        folder.mkdir(exist_ok=True)
        simulated_stations(args.stations).to_csv(folder / "simulated.csv", index=False)
        area = shapely.to_geojson(shapely.Polygon(HEXAGON))
        (folder / "area.geojson").write_text(area, encoding="utf-8")
        common = "report simulated.csv --value t --units °C --covariate altitude --overwrite"
        for more in ("--out plain", "--out area --boundary area.geojson --threshold 15"):
            command = [sys.executable, "-m", "krigeage_lib", *f"{common} {more}".split()]
            cpu, start = sum(os.times()[2:4]), time.perf_counter()
            subprocess.run(command, cwd=folder, check=True)
            cpu, elapsed = sum(os.times()[2:4]) - cpu, time.perf_counter() - start
            print(f"{more}: {cpu:.1f} s of CPU, {elapsed:.1f} s elapsed\n", flush=True)


if __name__ == "__main__":
    main()

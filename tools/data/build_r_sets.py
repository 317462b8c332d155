"""Rebuild the files that come from R. Needs r-cran-gstat, r-cran-sp and r-cran-fields."""

import io
import subprocess

import numpy as np
import pandas as pd
from sources import DATA


def from_r(package: str, dataset: str, expression: str) -> pd.DataFrame:
    """Evaluate an R expression that gives a data frame."""
    script = (
        f"library(sp); data({dataset}, package='{package}'); "
        f"write.csv({expression}, row.names=FALSE)"
    )
    return pd.read_csv(io.BytesIO(subprocess.check_output(["Rscript", "-e", script])))


def save(table: pd.DataFrame, name: str) -> None:
    table.to_csv(DATA / name, index=False, float_format="%.10g", lineterminator="\n")


def sic97() -> None:
    frame = (
        "with(as.data.frame(sic_full), data.frame(station=ID, x=X/1000, y=Y/1000, "
        "rainfall=rainfall/10, known=ID %in% sic_obs$ID))"
    )
    save(from_r("gstat", "sic97", frame).sort_values("station"), "sic97.csv")
    cells = from_r("gstat", "sic97", "setNames(as.data.frame(demstd), c('z', 'x', 'y'))")
    relief = cells.pivot_table(index="y", columns="x", values="z")
    np.savez_compressed(
        DATA / "switzerland_relief.npz",
        x=relief.columns.to_numpy() / 1000,
        y=relief.index.to_numpy() / 1000,
        altitude=relief.to_numpy().astype("<i2"),
    )


def meuse() -> None:
    samples = from_r("sp", "meuse", "transform(meuse, x=x/1000, y=y/1000)")
    save(samples.rename(columns={"dist.m": "dist_m"}), "meuse.csv")
    cells = from_r("sp", "meuse.grid", "with(meuse.grid, data.frame(x=x/1000, y=y/1000))")
    save(cells, "meuse_grid.csv")


def ozone() -> None:
    frame = (
        "with(ozone2, data.frame(station=station.id, longitude=lon.lat[,1], "
        "latitude=lon.lat[,2], t(y), check.names=FALSE))"
    )
    table = from_r("fields", "ozone2", frame)
    days = {day: f"19{day[:2]}-{day[2:4]}-{day[4:]}" for day in table.columns[3:]}
    save(table.rename(columns=days), "midwest_ozone.csv")


def jura() -> None:
    frame = "rbind(transform(jura.pred, known=TRUE), transform(jura.val, known=FALSE))"
    names = {"Xloc": "x", "Yloc": "y", "Landuse": "landuse", "Rock": "rock"}
    table = from_r("gstat", "jura", frame).drop(columns=["long", "lat"])
    save(table.rename(columns=names), "jura.csv")
    save(from_r("gstat", "jura", "with(jura.grid, data.frame(x=Xloc, y=Yloc))"), "jura_grid.csv")


def walker_lake() -> None:
    samples = from_r("gstat", "walker", "as.data.frame(walker)").sort_values("Id")
    save(samples[["X", "Y", "V", "U", "T"]].rename(columns={"X": "x", "Y": "y"}), "walker_lake.csv")
    cells = from_r("gstat", "walker", "as.data.frame(walker.exh)")
    truth = cells.pivot_table(index="Y", columns="X", values="V").to_numpy()
    hundredths = (100 * truth).round().astype("<i4")
    assert np.allclose(
        hundredths / 100, truth, rtol=0, atol=2e-4
    )  # single precision left some noise
    np.savez_compressed(DATA / "walker_lake_exhaustive.npz", hundredths=hundredths)


if __name__ == "__main__":
    sic97()
    meuse()
    ozone()
    jura()
    walker_lake()

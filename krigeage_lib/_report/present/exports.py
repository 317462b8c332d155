"""The numbers, as files for other programs: CSV, GeoTIFF and the model."""

import csv
from pathlib import Path
from typing import Any

import pandas as pd

from ..._data.export.geotiff import write_geotiff
from ..._data.export.model_files import save_model
from ..._data.export.spreadsheets import as_text
from ..compute.prediction import BANDS, position_columns
from ..compute.study import Study


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """UTF-8, commas and decimal points, whatever the language and the platform."""
    # Results stop at 8 digits, short of the rounding that differs from machine to machine.
    exact = ("x", "y", "x_km", "y_km", "longitude", "latitude")
    formats = ["z.12g" if name in exact else "z.8g" for name in table.columns]
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(_cell(name, "") for name in table.columns)
        writer.writerows(
            map(_cell, row, formats) for row in table.itertuples(index=False, name=None)
        )


def _cell(cell: Any, number_format: str) -> str:
    if isinstance(cell, str):
        return as_text(cell.replace("\r", " "))
    if isinstance(cell, bool):
        return str(int(cell))
    return "" if cell is None or cell != cell else format(cell, number_format)


def result_tables(study: Study) -> dict[str, pd.DataFrame]:
    """One row for each station, dropped line and target point, under their files' names."""
    points = study.points
    stations = pd.DataFrame({"name": study.names, **position_columns(points.coords, points.crs)})
    errors = study.validation.cv.table.drop(columns="fold").reset_index(drop=True)
    if folds := study.validation.folds.get("kriging"):
        errors["fold"], errors["fold_estimate"] = folds.folds + 1, folds.estimates
        errors["fold_standardized_error"] = folds.standardized_errors
    tables = {"cross_validation": pd.concat([stations, errors], axis=1)}
    if len(points.dropped):
        tables["dropped_rows"] = points.dropped
    if study.targets is not None:
        tables["predictions"] = study.targets
    return tables


def model_file(study: Study) -> str:
    """The name of the file that holds the model of the map."""
    fit = study.fit
    return "model.json" if fit.recipe.exported.power == fit.power else f"model_{fit.transform}.json"


def write_results(folder: Path, study: Study) -> None:
    """The model, the `result_tables` and the grid."""
    points, grid = study.points, study.plan.grid
    recipe = study.fit.recipe
    save_model(recipe.exported, folder / "model.json")
    if recipe.exported.power != recipe.scale.power:
        save_model(recipe.model.with_power(recipe.scale.power), folder / model_file(study))
    for name, table in result_tables(study).items():
        write_csv(folder / f"{name}.csv", table)
    if grid is not None and study.cells is not None:
        write_csv(folder / "grid.csv", study.cells.dropna(subset="estimate"))
        names = [name for name in (*BANDS, "probability_above") if name in study.cells]
        bands = {name: grid.unflatten(study.cells[name]) for name in names}
        write_geotiff(folder / "grid.tif", grid, bands, points.crs)

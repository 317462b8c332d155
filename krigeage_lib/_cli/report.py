"""Krige a file of measurements, and write the study as a reproducible appendix."""

import argparse
import re
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def number(text: str) -> float:
    """A number with a decimal point or comma. '1,000' could be either 1 or 1000."""
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        raise argparse.ArgumentTypeError(f"{text} is ambiguous: use a decimal point, or no comma")
    return float(text.replace(",", "."))


_ON: dict[str, Any] = {"action": "store_true"}
_KM: dict[str, Any] = {"type": number, "metavar": "KM"}
_COLUMN, _FILE = {"metavar": "COLUMN"}, {"metavar": "FILE"}
_SWITCH = {"action": argparse.BooleanOptionalAction}
# For each group: a keyword of kl.report, its help, and what else argparse needs.
OPTIONS: dict[str, list[tuple[str, str, dict[str, Any]]]] = {
    "data": [
        ("value", "the variable to map", _COLUMN),
        ("x", "the longitude or easting, if its name is unusual", _COLUMN),
        ("y", "the latitude or northing", _COLUMN),
        ("crs", "the CRS of x and y, as in EPSG:2154; for degrees, the projection to use", {}),
        ("date", 'the instant to pick, as in "2018-06-17 12:48"', {}),
        ("stations", "a list of stations with their coordinates (SYNOP)", _FILE),
        (
            "bounds",
            "keep a box: WEST SOUTH EAST NORTH, or france",
            {"nargs": "+", "metavar": "EDGE"},
        ),
        (
            "duplicates",
            "average the rows that share a site, or stop",
            {"choices": ["mean", "raise"]},
        ),
        (
            "missing",
            "a marker of missing values; repeatable",
            {"action": "append", "metavar": "CODE"},
        ),
        ("keep_doubtful", "keep values coded as doubtful, or that look like -9999", _ON),
        ("units", "the variable's units, if the file does not give them", {}),
        ("celsius", "convert kelvin or Fahrenheit to Celsius", _ON),
    ],
    "ambiguous files": [
        ("date_column", "the column of dates", _COLUMN),
        ("dayfirst", "whether 01/02 is in February", _SWITCH),
        ("decimal", "the decimal mark: . or ,", {"choices": [".", ","], "metavar": "MARK"}),
        ("separator", "the character between fields, or tab", {"metavar": "CHARACTER"}),
        ("encoding", "the code page, as in cp1252", {}),
        ("sheet", "the sheet of a workbook", {}),
    ],
    "model": [
        (
            "model",
            "auto, spherical, exponential, gaussian, matern, power, or a saved model file",
            {},
        ),
        ("anisotropy", "whether anisotropic models compete (they do by default)", _SWITCH),
        ("drift", "the mean, in the coordinates", {"choices": ["constant", "linear", "quadratic"]}),
        (
            "covariates",
            "a column of the drift, such as altitude; repeatable",
            {"action": "append", **_COLUMN},
        ),
        (
            "rasters",
            "a covariate's raster; repeatable",
            {"action": "append", "metavar": "COLUMN=FILE"},
        ),
        ("transform", "krige transformed values", {"choices": ["none", "log", "sqrt"]}),
        ("max_points", "use only the N nearest stations", {"type": int, "metavar": "N"}),
        ("radius", "use only the stations within this distance", _KM),
        ("seed", "for the folds and the simulations (0)", {"type": int}),
    ],
    "map and text": [
        ("resolution", "the side of a cell", _KM),
        ("max_distance", "how far from the stations the map may go", _KM),
        (
            "land_mask",
            "whether the sea is left blank around stations on land (it is by default)",
            _SWITCH,
        ),
        ("boundary", "the study area: a shapefile, GeoPackage, GeoJSON or KML of polygons", _FILE),
        ("boundary_layer", "its layer, if the file has several", {"metavar": "NAME"}),
        (
            "threshold",
            "map the probability of exceeding this value, and estimate the area above it",
            {"type": number, "metavar": "VALUE"},
        ),
        ("targets", "further points to predict, with any covariates", _FILE),
        ("lang", "the report's language", {"choices": ["en", "fr"]}),
        ("title", "the report's title", {}),
        ("label", "what to call the variable", {}),
    ],
}
KEYWORDS = [name for group in OPTIONS.values() for name, _, _ in group]
_KEYWORD = re.compile(
    r"""(?<![\w=])'[^']*'|(?<![\w/\\.-])(?P<name>out|overwrite|source|"""
    + "|".join(KEYWORDS)
    + ")="
    r"""(?P<value>True|False|\[[^\]]*\]|"[^"]*"|'[^']*'|-?\d[\d.e+-]*(?<!\.))?"""
)


def flag(keyword: str) -> str:
    """The flag that stands for a keyword of `kl.report`."""
    return "--" + {"covariates": "covariate", "rasters": "raster"}.get(keyword, keyword).replace(
        "_", "-"
    )


def with_flags(message: str) -> str:
    """Reword 'pass celsius=True' as 'pass --celsius'. Quoted names are left alone."""

    def reword(match: re.Match[str]) -> str:
        name, value = match["name"], (match["value"] or "").strip("[]")
        if name is None or name == "source":
            return match[0] if name is None else "the FILE argument"
        if value in ("", "True", "False"):
            return flag(f"no_{name}" if value == "False" else name)
        return f"{flag(name)} {value}"

    return _KEYWORD.sub(reword, message.replace("read_points takes", "see"))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of ``krigeage report``."""
    parser.usage = (
        "%(prog)s FILE... --value COLUMN --out FOLDER [options]\n       %(prog)s --from MANIFEST"
    )
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="CSV, text, xlsx, GeoJSON or Météo-France data"
    )
    parser.add_argument("--out", metavar="FOLDER", help="the folder to write (default: report)")
    parser.add_argument(
        "--from", dest="manifest", help="redo the report that this manifest records"
    )
    parser.add_argument(
        "--overwrite", help="replace an earlier report, keeping your own files", **_ON
    )
    parser.add_argument("--quiet", help="print only cautions and errors", **_ON)
    for title, options in OPTIONS.items():
        group = parser.add_argument_group(title)
        for name, text, settings in options:
            group.add_argument(flag(name), dest=name, default=None, help=text, **settings)


def run(args: argparse.Namespace) -> int:
    """Write the report; print its summary, and its cautions on standard error."""
    from .._maths.errors import KrigingWarning

    try:
        with _stoppable(), warnings.catch_warnings():
            warnings.simplefilter("ignore", KrigingWarning)  # they are the cautions printed below
            done = _make(args)
    except (ValueError, OSError) as error:
        raise ValueError(with_flags(str(error))) from None
    for caution in done.cautions:
        print(f"Caution: {with_flags(caution)}", file=sys.stderr)
    if not args.quiet:
        print(f"{done.summary}\nOpen {done.folder / 'report.html'}")
    return 0


def _make(args: argparse.Namespace) -> Any:
    from .._report import report, rerun_report

    given = {name: getattr(args, name) for name in KEYWORDS if getattr(args, name) is not None}
    how = {"overwrite": args.overwrite, "progress": not args.quiet}
    if args.manifest is not None:
        if extra := ", ".join(map(flag, given)):
            raise ValueError(f"--from takes every option from the manifest: leave out {extra}.")
        return rerun_report(args.manifest, out=args.out, source=args.files or None, **how)
    if not args.files:
        raise ValueError(
            "Give a data file, as in: krigeage report stations.csv --value t --out appendix"
        )
    if "bounds" in given:
        edges = " ".join(given["bounds"]).replace(",", " ").split()
        if len(edges) != 4 and [edge.lower() for edge in edges] != ["france"]:
            raise ValueError(
                "--bounds takes four numbers, WEST SOUTH EAST NORTH, or the word france."
            )
        given["bounds"] = edges if len(edges) == 4 else "france"
    if "rasters" in given:
        if not all("=" in item for item in given["rasters"]):
            raise ValueError("--raster takes a covariate and its file, as in altitude=dem.tif.")
        given["rasters"] = dict(item.split("=", 1) for item in given["rasters"])
    return report(args.files, out=args.out or "report", **given, **how)


@contextmanager
def _stoppable() -> Iterator[None]:
    """Treat a request to terminate as Ctrl-C, so that temporary files are removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    former = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, former)

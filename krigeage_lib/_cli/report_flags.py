"""The flags of ``krigeage report``, and the keywords of `kl.report` that they stand for."""

import argparse
import json
import re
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
        (
            "crs",
            "the CRS of x and y, as in EPSG:2154, or plain; for degrees, the projection to use",
            {},
        ),
        ("date", 'the instant to pick, as in "2018-06-17 12:48"', {}),
        (
            "where",
            "keep the rows that have this value; repeatable",
            {"action": "append", "metavar": "COLUMN=VALUE"},
        ),
        (
            "below_limit",
            "what replaces a result under a detection limit, such as <0.5",
            {"choices": ["half", "zero", "limit"]},
        ),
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
        ("sheet", "the sheet of a workbook, or the layer of a GeoPackage", {}),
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
            "classes",
            "a covariate whose numbers are codes of classes; repeatable",
            {"action": "append", **_COLUMN},
        ),
        (
            "rasters",
            "a covariate's raster; repeatable",
            {"action": "append", "metavar": "COLUMN=FILE"},
        ),
        (
            "transform",
            "the scale of the kriging (auto)",
            {"choices": ["auto", "none", "log", "sqrt"]},
        ),
        ("nonnegative", "whether results stop at 0 (by default, the data decide)", _SWITCH),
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

_ITEM = r""""[^"]*"|'[^']*'|-?\d[\d.e+-]*(?<!\.)"""
_KEYWORD = re.compile(
    r"""(?<![\w=])'[^']*'|(?P<comma>(?<=["\]}]), )?(?<![\w/\\.-])(?P<name>out|overwrite|source|"""
    + "|".join(KEYWORDS)
    + rf""")=(?P<value>True|False|\[[^\]]*\]|\{{(?:"[^"]*"|[^"}}])*\}}|\([\w, ]*\)|{_ITEM})?"""
)


def flag(keyword: str) -> str:
    """The flag that stands for a keyword of `kl.report`."""
    singular = {"covariates": "covariate", "rasters": "raster"}.get(keyword, keyword)
    return "--" + singular.replace("_", "-")


def with_flags(message: str) -> str:
    """Reword 'pass celsius=True' as 'pass --celsius'. Quoted names are left alone."""

    def reword(match: re.Match[str]) -> str:
        name, value = match["name"], match["value"] or ""
        if name is None:
            return match[0]
        before = match["comma"] or ""
        if name == "source":
            return f"{before}the FILE argument"
        if value in ("", "True", "False"):
            return before + flag(f"no_{name}" if value == "False" else name)
        # argparse would take -1e+31 for a flag
        flags = [flag(name) + " ="[item[0] == "-" and "e" in item] + item for item in _items(value)]
        return before.strip(",") + " ".join(flags)

    return _KEYWORD.sub(reword, message.replace(" in read_points", ""))


def _items(value: str) -> list[str]:
    """A Python value as the arguments of a repeated flag."""
    if value.startswith("{"):
        pairs = json.loads(value).items()
        return [json.dumps(f"{column}={wanted}", ensure_ascii=False) for column, wanted in pairs]
    if value.startswith("("):
        return [value.strip("()").replace(",", "").upper()]
    return re.findall(_ITEM, value) if value.startswith("[") else [value]


def as_keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, as `kl.report` takes them."""
    given = {name: getattr(args, name) for name in KEYWORDS if getattr(args, name) is not None}
    if "bounds" in given:
        edges = " ".join(given["bounds"]).replace(",", " ").split()
        if len(edges) != 4 and [edge.lower() for edge in edges] != ["france"]:
            raise ValueError(
                "--bounds takes four numbers, WEST SOUTH EAST NORTH, or the word france."
            )
        given["bounds"] = edges if len(edges) == 4 else "france"
    if "rasters" in given:
        usage = "--raster takes a covariate and its file, as in altitude=dem.tif."
        given["rasters"] = dict(_pairs(given["rasters"], usage))
    if "where" in given:
        pairs = _pairs(given["where"], "--where takes a column and a value, as in parameter=Pb.")
        given["where"] = {column: [v for c, v in pairs if c == column] for column, _ in pairs}
    return given


def _pairs(items: list[str], usage: str) -> list[list[str]]:
    if not all("=" in item[1:] for item in items):
        raise ValueError(usage)
    return [item.split("=", 1) for item in items]

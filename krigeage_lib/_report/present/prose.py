"""The text of the appendix, as blocks that HTML, LaTeX and Word all lay out.

templates/en.txt and fr.txt hold paragraphs. One that starts with ``# `` is a heading, with ``! `` a
box, ``@table name`` a table and ``@figure name caption`` a figure. Inside them come ``**bold**``,
``*italic*``, code in backticks and references such as ``[figure data]``. Whatever a template
inserts has these signs disguised, so that a user's text is never taken for markup.
"""

import re
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.special import ndtr

from ..._data.geography.crs import crs_name, in_meters
from ..._data.optional import require
from ..._maths.validation.calibration import Calibration
from ..compute.fitting import is_signed
from ..compute.region import REALISATIONS
from ..compute.study import Study
from ..compute.validation import FOLDS, SUSPECT
from ..load.stations import classes_of
from .contours import estimate_levels
from .exports import model_file
from .figures.sheets import sheets_of
from .naming import Naming
from .tables import Table
from .words import Words, one_line, template

_INLINE = re.compile(
    r"\*\*(?P<bold>.+?)\*\*|\*(?P<italic>.+?)\*|`(?P<code>.+?)`"
    r"|\[figure (?P<figure>\w+)\]|\[table (?P<table>\w+)\]|(?P<text>.[^*`\[]*)"
)


class Passage(NamedTuple):
    """A heading, paragraph, box, figure or table, with its text as (style, text) spans."""

    kind: str
    name: str
    spans: list[tuple[str, str]]

    @property
    def description(self) -> str:
        """The bare text, for a reader who cannot see the figure."""
        return "".join(text for style, text in self.spans if style not in ("figure", "table"))


def environment(**settings: Any) -> Any:
    """Jinja2, strict about undefined names."""
    jinja2 = require("jinja2", "A report", "report")
    return jinja2.Environment(
        loader=jinja2.FunctionLoader(template),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        **settings,
    )


def write_prose(
    study: Study, naming: Naming, tables: dict[str, Table], record: dict[str, Any]
) -> list[Passage]:
    """Fill in the template of the report's language; ``record`` is the manifest."""
    source = naming.words.spaced(template(f"{naming.words.lang}.txt"))
    filled = environment(finalize=_disguise).from_string(source)
    text = filled.render(_facts(study, naming), tables=tables, record=record)
    blocks = []
    for paragraph in filter(str.strip, re.split(r"\n\n+", text)):
        line = re.sub(r"[ \n]+", " ", paragraph).strip()
        kind, name = {"# ": "heading", "! ": "box"}.get(line[:2], "paragraph"), ""
        if line.startswith("@"):
            kind, name, line = f"{line[1:]} ".split(" ", 2)
        elif kind != "paragraph":
            line = line[2:]
        spans = [
            (str(m.lastgroup), _reveal(m[m.lastindex or 0])) for m in _INLINE.finditer(line.strip())
        ]
        blocks.append(Passage(kind, name, spans))
    return blocks


def findings(calibration: Calibration, say: Words) -> str:
    """What the failed checks of the largest error, of place and of level found."""
    rows = calibration.table.loc[
        [n for n in calibration.failed if n in ("largest", "place", "level")]
    ]
    return " ".join(
        say(
            f"finding_{name}",
            found=say.fixed(row["found"], 1),
            where=say.term(f"half_{row['where']}"),
        )
        for name, row in rows.iterrows()
    )


def _disguise(value: Any) -> str:
    return re.sub(r"[&*`\[#!@]", lambda match: f"&{ord(match[0])};", one_line(value))


def _reveal(text: str) -> str:
    return re.sub(r"&(\d+);", lambda match: chr(int(match[1])), text)


def _facts(study: Study, naming: Naming) -> dict[str, Any]:
    points, fit, validation, say = study.points, study.fit, study.validation, naming.words
    z, count = points.values, validation.calibration.count
    projection = None
    if points.crs is not None:
        code = in_meters(points.crs).to_epsg()
        projection = crs_name(points.crs) + (f", EPSG:{code}" if code else "")
        projection = projection.replace("Azimuthal equidistant at", say("azimuthal"))
    classes = {
        name: found for name in study.options.covariates if (found := classes_of(points, name))
    }
    quantities = [name for name in study.options.covariates if name not in classes]
    against = [*points.coords.T, *(points.table[name] for name in quantities)]
    return {
        **vars(study),
        **{
            name: getattr(naming, name)
            for name in ("name", "units", "amount", "length", "area", "modelled")
        },
        **{name: getattr(say, name) for name in ("number", "fixed", "percent", "exact", "listed")},
        "say": say,
        "rough": lambda x: float(f"{x:.2g}"),
        "naming": naming,
        "levels": [say.exact(level) for level in estimate_levels(study, naming)],
        "sheets": len(sheets_of(study)),
        "n": len(points),
        "signed": z.min() < 0 or is_signed(points, study.options),
        "classes": classes,
        "model_file": model_file(study),
        "quantities": quantities,
        "projection": projection,
        "extent": np.ptp(points.coords, axis=0),
        "spacing": np.median(KDTree(points.coords).query(points.coords, k=2)[0][:, 1]),
        "skewness": np.mean(((z - z.mean()) / z.std()) ** 3),
        "correlations": [np.corrcoef(x, z)[0, 1] if np.ptp(x) else np.nan for x in against],
        "found": {note.kind: note.facts for note in (fit.auto.notes_ if fit.auto else ())},
        "structures": [say.term(type(part).__name__) for part in fit.model.structures],
        "search": fit.kriging.neighborhood,
        "has_drift": bool(study.options.degree or study.options.covariates),
        "mapped": study.mapped,
        "unnamed": any(name == f"#{rank}" for rank, name in enumerate(study.names, 1)),
        "overshoots": (
            abs(study.mapped["estimate"] - (z.min() + z.max()) / 2) > 0.7 * np.ptp(z)
        ).any(),
        "calibration": validation.calibration,
        "rmse": {name: cv.rmse for name, cv in validation.left_out.items()},
        "folds": FOLDS,
        "threshold": naming.threshold,
        "realisations": REALISATIONS,
        "outside": int(np.sum(~study.plan.domain.holds(points.coords))),
        "unsampled": int(
            np.sum(~shapely.intersects_xy(study.plan.domain.sampled, *points.coords.T))
        ),
        "checks": validation.calibration.table.to_dict("index"),
        "findings": findings(validation.calibration, say),
        "suspect": SUSPECT,
        "by_chance": 2 * ndtr(-SUSPECT) * count,
        "n_extreme": len(validation.beyond(validation.calibration.table["high"]["largest"])),
    }

"""What `AutoKriging` did and why, in plain sentences."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..fitting.likelihood import Likelihood
from ..fitting.notes import FitNote
from ..kriging.engine import Kriging
from ..models import VariogramModel
from .candidates import Candidate

#: Residuals more skewed than this make Gaussian intervals doubtful.
MOST_SKEWED = 1.5


def summarize(
    ranked: Sequence[Candidate], groups: Sequence[Likelihood], kriging: Kriging, widening: float
) -> Iterator[FitNote]:
    """Yield the notes that `AutoKriging` documents, and those of the chosen fit."""
    best, model, sample = ranked[0], kriging.model, kriging._sample
    n = len(sample)
    if len(ranked) > 1:
        margin = ranked[1].fit.bic - best.fit.bic
        yield FitNote(
            f"Of {len(ranked)} models fitted by restricted maximum likelihood, {_name(best)} has "
            f"the lowest BIC, {margin:.1f} below {_name(ranked[1])}"
            + (": a close call." if margin < 2 else "."),
            "choice",
            count=len(ranked),
            family=best.family,
            runner_up=ranked[1].family,
            margin=margin,
        )
    if len(model.structures) == 1:
        cause = "show no spatial structure" if len(ranked) > 1 else "are too few to show structure"
        yield FitNote(
            f"The {n} data {cause}, so the model is a pure nugget: away from the sites, the map is "
            "just their mean (or drift). Look for outliers, or sample more densely.",
            "pure_nugget",
        )
    else:
        yield from _describe(best, model)
    yield from best.fit.notes
    if widening >= 1.005:
        yield FitNote(
            f"The fitted variances were raised by {widening - 1:.0%}, to allow for the model "
            "having been chosen and fitted on these same data.",
            "widened",
            factor=widening,
        )

    residuals = np.concatenate([group.residuals for group in groups])
    if len(groups) > 1:
        yield FitNote(
            f"To save time, the likelihood is a composite one: {len(groups)} groups taken as "
            f"independent, which hold {len(residuals):,} of the {n:,} data.",
            "composite",
            groups=len(groups),
            used=len(residuals),
            total=n,
        )
    if kriging.neighborhood is None:
        yield FitNote(f"Each estimate uses all {n:,} data.", "all_data", total=n)
    else:
        text = f"Each estimate uses a moving neighbourhood: {kriging.neighborhood}."
        yield FitNote(text, "neighborhood", max_points=kriging.neighborhood.max_points)
    skewness = float(np.mean((residuals / residuals.std()) ** 3))
    if abs(skewness) > MOST_SKEWED:
        remedy = skewness > 0 and sample.values.min() > 0
        yield FitNote(
            f"The values are skewed (skewness {skewness:.1f}), so intervals are only rough. "
            + ("Try TransformedKriging(AutoKriging())." if remedy else "Look for outliers."),
            "skewed",
            skewness=skewness,
        )


def _describe(best: Candidate, model: VariogramModel) -> Iterator[FitNote]:
    longest: Any = max(model.structures[1:], key=lambda s: getattr(s, "practical_range", np.inf))
    if model.sill < np.inf and all(note.kind != "long_range" for note in best.fit.notes):
        share, reach = model.nugget / model.sill, longest.practical_range
        yield FitNote(
            f"The nugget is {share:.0%} of the sill, {_round(model.sill)}, and values are "
            f"correlated up to a distance of about {_round(reach)}.",
            "model",
            nugget_share=share,
            sill=model.sill,
            practical_range=reach,
        )
    if best.anisotropy == "fitted":
        azimuth, ratio = longest.anisotropy.azimuth, longest.anisotropy.ratio
        text = f"The range is longest at azimuth {azimuth:.0f}°, and {ratio:.2g} times that across."
        yield FitNote(text, "anisotropy", azimuth=azimuth, ratio=ratio)
    if best.anisotropy in ("fitted", "vertical") and longest.anisotropy.vertical_ratio != 1:
        ratio = longest.anisotropy.vertical_ratio
        text = f"The vertical range is {ratio:.2g} times the longest horizontal one."
        yield FitNote(text, "vertical", vertical_ratio=ratio)


def _name(candidate: Candidate) -> str:
    if candidate.family == "Nugget":
        return "a pure nugget"
    kinds = {"none": "", "vertical": " with vertical anisotropy"}
    return candidate.family + kinds.get(candidate.anisotropy, " with anisotropy")


def _round(number: float) -> str:
    return f"{float(f'{number:.3g}'):,g}"

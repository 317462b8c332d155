"""What `AutoKriging` says of its model, in plain sentences."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import brentq

from ..fitting.notes import FitNote
from ..neighborhood import Neighborhood
from .candidates import Candidate, Contest


def describe_model(contest: Contest, n: int) -> Iterator[FitNote]:
    """Which candidates won, and the model that they make."""
    best, count = contest.ranked[0], len(contest.ranked)
    if rivals := [candidate for candidate in contest.ranked[1:] if candidate.eligible]:
        margin = rivals[0].aic - best.aic
        yield FitNote(
            f"Of {count} models fitted by restricted maximum likelihood, {_name(best)} ranks "
            f"first, with an AIC {margin:.1f} below that of {_name(rivals[0])}.",
            "choice",
            count=count,
            family=best.name,
            runner_up=rivals[0].name,
            margin=margin,
        )
    members = [(c, float(w)) for c, w in zip(contest.ranked, contest.weights) if w]
    if len(members) > 1:
        shares = ", ".join(f"{weight:.0%} {c.name}" for c, weight in members)
        yield FitNote(
            f"The data hardly tell the best ones apart, so the model is their average: {shares}.",
            "blend",
            families=[c.name for c, _ in members],
            weights=[weight for _, weight in members],
        )
    if len(contest.model.structures) == 1:
        cause = "show no spatial structure" if count > 1 else "are too few to show structure"
        yield FitNote(
            f"The {n} data {cause}, so the model is a pure nugget: away from the sites, the map is "
            "just their mean (or drift). Look for outliers, or sample more densely.",
            "pure_nugget",
        )
    else:
        # A bound of the search matters in any member, but a nugget of 0 only if the mean has one.
        notes = {note.kind: note for c, _ in members[::-1] for note in c.fit.notes if note.warns}
        notes.pop("pure_nugget", None)
        if contest.model.sill < np.inf and "long_range" not in notes:
            yield _sill_and_range(contest.model)
        yield from _directions(best)
        yield from best.fit.notes if len(members) == 1 and not contest.excess else notes.values()
    if contest.widening >= 1.005:
        yield FitNote(
            f"The fitted variances were raised by {contest.widening - 1:.0%}, to allow for the "
            "model having been chosen and fitted on these same data.",
            "widened",
            factor=contest.widening,
        )


def describe_size(contest: Contest, search: Neighborhood | None, n: int) -> Iterator[FitNote]:
    """How many data served the fit, and how many serve each estimate."""
    if len(groups := contest.groups) > 1:
        used = sum(len(group.sample) for group in groups)
        yield FitNote(
            f"To save time, the likelihood is a composite one: {len(groups)} groups taken as "
            f"independent, which hold {used:,} of the {n:,} data.",
            "composite",
            groups=len(groups),
            used=used,
            total=n,
        )
    if search is None:
        yield FitNote(f"Each estimate uses all {n:,} data.", "all_data", total=n)
    else:
        text = f"Each estimate uses a moving neighbourhood: {search}."
        spaced = {} if search.spacing is None else {"spacing": search.spacing}
        yield FitNote(text, "neighborhood", max_points=search.max_points, **spaced)


def _sill_and_range(model: Any) -> FitNote:
    parts, share = model.structures[1:], model.nugget / model.sill
    ranges = [part.practical_range for part in parts]

    def excess(h: float) -> float:
        return sum(p._covariance(np.array([h]))[0] - math.exp(-3) * p.sill for p in parts)

    reach = (
        ranges[0]
        if len(parts) == 1
        else brentq(excess, 0, 2 * max(ranges), xtol=1e-9 * min(ranges))
    )
    return FitNote(
        f"The nugget is {share:.0%} of the sill, {_round(model.sill)}, and values are "
        f"correlated up to a distance of about {_round(reach)}.",
        "model",
        nugget_share=share,
        sill=model.sill,
        practical_range=reach,
    )


def _directions(best: Candidate) -> Iterator[FitNote]:
    shape = best.fit.model.structures[-1].anisotropy
    if best.anisotropy == "fitted":
        azimuth, ratio = shape.azimuth, shape.ratio
        text = f"The range is longest at azimuth {azimuth:.0f}°, and {ratio:.2g} times that across."
        yield FitNote(text, "anisotropy", azimuth=azimuth, ratio=ratio)
    if best.anisotropy in ("fitted", "vertical") and shape.vertical_ratio != 1:
        text = f"The vertical range is {shape.vertical_ratio:.2g} times the longest horizontal one."
        yield FitNote(text, "vertical", vertical_ratio=shape.vertical_ratio)


def _name(candidate: Candidate) -> str:
    if candidate.name == "Nugget":
        return "a pure nugget"
    kinds = {"none": "", "vertical": " with vertical anisotropy"}
    return candidate.name + kinds.get(candidate.anisotropy, " with anisotropy")


def _round(number: float) -> str:
    return f"{float(f'{number:.3g}'):,g}"

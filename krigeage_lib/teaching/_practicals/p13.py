"""Checks for practical 13: the French stations, and the student's own kriging assembled."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist, pdist

from ... import datasets
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import OrdinaryKriging, UniversalKriging
from ..._maths.models import Exponential, Nugget, Power, VariogramModel
from ..._maths.validation import cross_validate
from ..._maths.variography import empirical_variogram
from . import Exercise, Function, MultipleChoice, Value, Written

KM_PER_DEGREE = 111.2
COSINE = np.cos(np.radians(48))


def weight_of_a(shrink: float) -> float:
    """A is 1° east of the target and B 0.8° north; `shrink` multiplies east-west distances."""
    kriging = OrdinaryKriging(Power(slope=1)).fit([[shrink, 0], [0, 0.8]], [1, 0])
    return float(kriging.predict([[0, 0]])[0])


def summit() -> dict[str, Any]:
    kriging = UniversalKriging(Nugget(0.5), degree=0)
    kriging = kriging.fit([0, 1], [12, 8.5], covariates=[200, 700])
    system = kriging.explain([2], covariates=[1200])
    return {"weights": system.weights, "estimate": system.estimate, "variance": system.variance}


def exponential(nugget: float, partial_sill: float, scale: float) -> VariogramModel:
    return Nugget(nugget) + Exponential(partial_sill=partial_sill, scale=scale)


def from_list(h: Array, parameters: Sequence[float], slips: str = "") -> Array:
    sill, practical_range, nugget = parameters
    partial_sill = sill if "sill" in slips else sill - nugget
    scale = practical_range if "range" in slips else practical_range / 3
    gamma = exponential(nugget, partial_sill, scale)(h)
    return np.where(h == 0, nugget if "origin" in slips else 0, gamma)


def study(
    coords: Array, values: Array, targets: Array, scales: Array, ratio: float, slip: str = ""
) -> tuple[float, float, Array, Array]:
    ev = empirical_variogram(coords, values, n_lags=10, max_lag=pdist(coords).max() / 2)
    shrink = 3 if slip == "range" else 1
    curves = np.array([exponential(ratio, 1, a / shrink)(ev.centers) for a in scales])
    heights = curves @ ev.semivariance / np.sum(curves**2, axis=1)
    best = np.argmin(np.sum((ev.semivariance - heights[:, None] * curves) ** 2, axis=1))
    scale = scales[best] / shrink
    cv = cross_validate(OrdinaryKriging(exponential(ratio, 1, scale)), coords, values)
    c = float(np.mean(cv.standardized_errors**2))
    c = {"root": c**0.5, "least squares": heights[best]}.get(slip, c)
    nugget = ratio if slip == "nugget" else ratio * c
    kriging = OrdinaryKriging(exponential(nugget, c, scale)).fit(coords, values)
    estimates, variances = kriging.predict(targets, return_variance=True)
    return scales[best], c, estimates, variances / c if slip == "unscaled" else variances


def study_cases() -> dict[str, tuple[Any, ...]]:
    france, rain = datasets.france_temperature(), datasets.precipitation()
    places = np.array([[650.0, 6860.0], [840.0, 6520.0], [300.0, 6750.0]])
    gauges = np.array([[50.0, 50.0], [5.0, 90.0]])
    scales = 12.5 * 2.0 ** np.arange(8)
    return {
        "the French stations": (france.coords, france.values, places, scales, 0.02),
        "the simulated precipitation": (rain.coords, rain.values, gauges, scales / 4, 0.1),
        "a target on a station": (rain.coords, rain.values, rain.coords[:1], scales[:3], 0.5),
    }


@cache
def border(drift: bool = True) -> dict[str, float]:
    """Leave-one-out RMSE near the borders, without and with the stations abroad."""
    points = datasets.france_temperature(neighbors=True)
    french = points.table["station"].str.startswith("07").to_numpy(dtype=bool)
    near = french & (cdist(points.coords, points.coords[~french]).min(axis=1) < 100)
    kriging = UniversalKriging(exponential(0.2, 11, 900), degree=0)
    scores = {}
    for name, used in (("alone", french), ("together", np.ones_like(french))):
        altitude = points.table["altitude"][used] if drift else None
        cv = cross_validate(kriging, points.coords[used], points.values[used], covariates=altitude)
        scores[name] = float(np.sqrt(np.mean(cv.errors[near[used]] ** 2)))
        scores[f"{name}, everywhere"] = cv.rmse
    return scores


EXERCISES: dict[str, Exercise] = {
    "13.1": Value(
        lambda: {
            "distances": KM_PER_DEGREE * np.array([COSINE, 0.8]),
            "in_degrees": weight_of_a(1),
            "in_km": weight_of_a(COSINE),
        },
        rtol=0.003,
        atol=0.006,
        mistakes={
            "A degree of longitude is shorter than a degree of latitude.": lambda: {
                "distances": KM_PER_DEGREE * np.array([1, 0.8])
            },
            "The cosine was given degrees: np.cos wants radians.": lambda: {
                "distances": KM_PER_DEGREE * np.array([abs(np.cos(48)), 0.8])
            },
            "That is the weight of B: the nearer station gets more.": lambda: {
                "in_km": 1 - weight_of_a(COSINE)
            },
            "The target is not on the segment AB: the distance AB is a hypotenuse.": lambda: {
                "in_km": 0.8 / (0.8 + COSINE)
            },
        },
        hints=[
            "Only the east-west distance is multiplied by the cosine. AB is a hypotenuse.",
            "Subtract the second kriging equation from the first: the multiplier goes.",
            "You get (λ_B - λ_A) AB = A0 - B0. Now use λ_A + λ_B = 1.",
        ],
    ),
    "13.2": Value(
        summit,
        atol=0.01,
        mistakes={
            "Those weights ignore altitude: they must also reproduce the target's.": lambda: {
                "weights": [0.5, 0.5]
            },
            "The target has a nugget of its own, which adds to the error.": lambda: {
                "variance": summit()["variance"] - 0.5
            },
            "The variance of a weighted sum takes the squares of the weights.": lambda: {
                "variance": 0.5 * (1 + summit()["weights"].sum())
            },
        },
        hints=[
            "Two constraints on two weights leave nothing to minimise.",
            "The weights sum to 1, and the weighted altitudes give the target's altitude.",
            "The drift cancels from the error, which leaves three uncorrelated residuals.",
        ],
    ),
    "13.3": Written(
        hints=[
            "Do the data values appear anywhere in the kriging system?",
            "Write the constraint on altitude, and expand the sum of λ_i (z_i - b t_i).",
            "For the units, combine the two constraints: u times one plus v times the other.",
        ]
    ),
    "13.4": Function(
        from_list,
        cases=lambda: {
            "no nugget": (np.array([0.0, 1.0, 7.4]), [4.9, 7.4, 0.0]),
            "a nugget": (np.array([0.0, 0.1, 2.0, 30.0]), [5.0, 6.0, 1.5]),
            "a matrix of distances": (np.array([[0.0, 80.0], [80.0, 0.0]]), [2.0, 300.0, 0.4]),
        },
        mistakes={
            message: partial(from_list, slips=slips)
            for slips, message in {
                "sill range origin": "All three faults are still there.",
                "sill range": "γ(0) is right. Now look far away, and at h = range.",
                "sill origin": "The range is right. Now look at h = 0, and far away.",
                "range origin": "The sill is right. Now look at h = 0, and at h = range.",
                "sill": "Far away your curve passes the sill: the nugget is counted twice.",
                "range": "The practical range is used as if it were the scale.",
                "origin": "The nugget is on the diagonal: γ(0) must be 0.",
            }.items()
        },
        hints=[
            "Evaluate the function at h = 0, at h = range and at a huge h.",
            "It should give 0, then 95% of the way from nugget to sill, then the sill.",
        ],
    ),
    "13.5": Function(
        study,
        cases=study_cases,
        atol=1e-6,
        mistakes={
            message: partial(study, slip=slip)
            for slip, message in {
                "range": "The candidates are scales, not practical ranges.",
                "root": "The sill is a variance: take the mean square, not its root.",
                "least squares": "That sill is from least squares: use the standardised errors.",
                "nugget": "The nugget must be rescaled with the partial sill.",
                "unscaled": "The variances are still those of a partial sill of 1.",
            }.items()
        },
        hints=[
            "Build it in the four stages, and print what each gives on the French stations.",
            "There are 11 edges for 10 classes; the centres are (edges[:-1] + edges[1:]) / 2.",
            "M is np.mean((values - estimates) ** 2 / variances), from leave_one_out.",
        ],
    ),
    "13.6": Value(
        lambda: {name: border()[name] for name in ("alone", "together")},
        atol=0.005,
        mistakes={
            "That is the RMSE of every station: score only those near a border.": lambda: {
                "alone": border()["alone, everywhere"]
            },
            "Altitude is missing: pass covariates= to cross_validate.": lambda: {
                name: border(drift=False)[name] for name in ("alone", "together")
            },
        },
        hints=[
            "Run kl.cross_validate twice, then pick from .errors with a mask.",
            "With the French stations alone the errors have 155 entries: use near[french].",
        ],
    ),
    "13.7": MultipleChoice(
        "bd",
        wrong={
            "a": "Compare the nugget / partial sill ratios of the first three rows.",
            "c": "Nothing in this table has compared a variance with an error.",
            "e": "The best row was chosen on these very splits, and its lead is tiny.",
        },
        hints=[
            "Which rows are multiples of one another?",
            "Multiplying a variogram by s multiplies the variance by s. And the deviation?",
        ],
    ),
}

"""Checks and hints for practical 09, on universal kriging."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import datasets
from ..._maths.deterministic import TrendSurface
from ..._maths.distance import distances
from ..._maths.inputs.arrays import Array
from ..._maths.kriging import OrdinaryKriging, UniversalKriging
from ..._maths.models import Exponential, Nugget, Power, Spherical
from . import Exercise, Function, Value, Written

WELLS, DEPTHS = [0, 1, 4], [2, 7, 10]
ROUGH = Nugget(0.5) + Spherical(partial_sill=3, scale=7)

#: What goes wrong while each mistake of exercise 09.5 is still there.
SYMPTOMS = {
    "centring": "What you krige is not the residual from the fitted drift.",
    "ols": "The regression ignores the correlation between the data.",
    "variance": "The variance treats the fitted drift as the true one.",
}


def wells(degree: int = 1) -> dict[str, Any]:
    s = UniversalKriging(Power(slope=1), degree=degree).fit(WELLS, DEPTHS).explain(8)
    return {"weights": s.weights, "estimate": s.estimate, "variance": s.variance}


def krige(
    coords: Array, values: Array, targets: Array, model: Any, F: Array, F0: Array
) -> tuple[Array, Array]:
    uk = UniversalKriging(model, degree=0).fit(coords, values, covariates=F[:, 1:])
    estimates, variances = uk.predict(targets, covariates=F0[:, 1:], return_variance=True)
    return estimates, variances


def kriging_cases() -> dict[str, tuple[Any, ...]]:
    rng = np.random.default_rng(9)
    sites, values = rng.uniform(0, 9, (12, 2)), rng.normal(12, 2, 8)
    plane = np.column_stack([np.ones(12), sites])
    relief = np.column_stack([np.ones(12), rng.uniform(0, 2, 12)])

    def case(rows: slice, model: Any, drift: Array) -> tuple[Any, ...]:
        return sites[:8], values, sites[rows], model, drift[:8], drift[rows]

    return {
        "a plane and four targets": case(slice(8, 12), ROUGH, plane),
        "a plane and three targets": case(slice(8, 11), ROUGH, plane),
        "targets on the data": case(slice(2), ROUGH, relief),
        "a covariate and no sill": case(slice(11, 12), Power(slope=2, exponent=1.5), relief),
    }


def slip(
    drift_term: Callable[[Array, Array], Array] = np.multiply, *, nugget_on_diagonal: bool = False
) -> Callable[..., tuple[Array, Array]]:
    """The library's system, with the variance's ``drift_term(mu, f0)`` or the diagonal spoiled."""

    def mistaken(
        coords: Array, values: Array, targets: Array, model: Any, F: Array, F0: Array
    ) -> tuple[Array, Array]:
        uk = UniversalKriging(model, degree=0).fit(coords, values, covariates=F[:, 1:])
        n, results = len(values), []
        diagonal = np.repeat([model.nugget * nugget_on_diagonal, 0], F.shape)
        for target, f0 in zip(targets, F0):
            s = uk.explain(target, covariates=f0[None, 1:], form="variogram")
            weights, mu = np.split(np.linalg.solve(s.matrix + np.diag(diagonal), s.rhs), [n])
            results.append((weights @ values, weights @ s.rhs[:n] + drift_term(mu, f0).sum()))
        estimates, variances = np.array(results).T
        return estimates, variances

    return mistaken


def residual_variogram() -> dict[str, float]:
    """Each difference of residuals is a combination d of the data, of variance -d'Γd."""
    x = np.arange(3.0)
    to_residuals = np.eye(3) - TrendSurface(degree=1).fit(x, x).weights(x)
    gamma = Power(slope=3)(np.abs(x - x[:, None]))
    differences = {f"at_{h}_km": to_residuals[h] - to_residuals[0] for h in (1, 2)}
    return {name: float(-d @ gamma @ d / 2) for name, d in differences.items()}


def two_stages(
    C: Array, c0: Array, sill: float, F: Array, f0: Array, values: Array, left: tuple[str, ...] = ()
) -> tuple[float, float]:
    """The function of exercise 09.5, with some of its mistakes left in."""
    weighted, simple = np.linalg.solve(C, F), np.linalg.solve(C, c0)
    used = F if "ols" in left else weighted
    beta = np.linalg.solve(used.T @ F, used.T @ values)
    residuals = values - (values.mean() if "centring" in left else F @ beta)
    s = f0 - F.T @ simple
    price = 0 if "variance" in left else s @ np.linalg.solve(F.T @ weighted, s)
    return float(f0 @ beta + simple @ residuals), float(sill - simple @ c0 + price)


def two_stage_cases() -> dict[str, tuple[Any, ...]]:
    cases = {}
    for coords, values, targets, model, F, F0 in kriging_cases().values():
        if model is ROUGH and len(targets) != 3:
            C, c0 = (model.covariance(distances(a, coords)) for a in (coords, targets))
            label = "a plane as drift" if F.shape[1] == 3 else "a target on a datum"
            cases[label] = (C, c0[0], model.sill, F, F0[0], values)
    return cases


@functools.cache
def pressure_slope() -> float:
    """The steepest slope of the least squares plane, in hPa per 100 km."""
    stations = datasets.france_temperature()
    pressure = stations.table["pressure"].to_numpy()
    reported = ~np.isnan(pressure)
    plane = TrendSurface(degree=1).fit(stations.coords[reported], pressure[reported])
    return float(100 * np.linalg.norm(plane.coefficients_[1:]))


@functools.cache
def zinc(*, degree: int = 0, raw_model_twice: bool = False) -> dict[str, float]:
    soil = datasets.meuse()
    z, covariate = np.log(soil.values), np.sqrt(soil.table["dist"].to_numpy())
    used = np.arange(len(soil)) % 5 == 0
    raw = Nugget(0.05) + Spherical(partial_sill=0.59, scale=0.9)
    residual = Nugget(0.05) + Exponential(partial_sill=0.15, scale=0.2)
    data, targets = (soil.coords[used], z[used]), soil.coords[~used]
    uk = UniversalKriging(raw if raw_model_twice else residual, degree=degree)
    uk.fit(*data, covariates=covariate[used])
    estimates = {
        "rmse_ordinary": OrdinaryKriging(raw).fit(*data).predict(targets),
        "rmse_drift": uk.predict(targets, covariates=covariate[~used]),
    }
    return {name: float(np.sqrt(np.mean((z[~used] - e) ** 2))) for name, e in estimates.items()}


EXERCISES: dict[str, Exercise] = {
    "09.1": Value(
        wells,
        atol=0.012,
        mistakes={
            "That is ordinary kriging: the weights must also reproduce the position.": lambda: {
                "weights": wells(0)["weights"]
            },
            "That is the least squares line, which ignores the variogram.": lambda: {
                "estimate": TrendSurface(degree=1).fit(WELLS, DEPTHS).predict([8])[0]
            },
            "Your variance lacks the multipliers.": lambda: {"variance": 0},
            "Each multiplier must be multiplied by its entry of f₀.": lambda: {"variance": 2},
            "In the variogram form the multipliers' term is added.": lambda: {
                "variance": -wells()["variance"]
            },
        },
        hints=[
            "The weights sum to 1, and the weighted sum of the positions is 8.",
            "Call the middle weight t, and write the other two in terms of t.",
            "The row of the well at x is Σ λⱼ |x - xⱼ| + μ₁ + μ₂ x = |x - 8|. Start with x = 0.",
        ],
    ),
    "09.2": Written(
        hints=[
            "What are C and c₀ for a pure nugget?",
            "Get λ in terms of μ from the system, then put it into the constraint.",
            "For question 3, write c₀ again for a target that is a data site.",
        ]
    ),
    "09.3": Function(
        krige,
        cases=kriging_cases,
        mistakes={
            "Your variances lack the multipliers.": slip(lambda mu, f0: 0 * mu),
            "Each multiplier must be multiplied by its entry of f₀.": slip(lambda mu, f0: mu),
            "In the variogram form the multipliers' term is added.": slip(lambda mu, f0: -mu * f0),
            "The diagonal of Γ is 0, even with a nugget.": slip(nugget_on_diagonal=True),
        },
        atol=1e-6,
        hints=[
            "np.block([[Γ, F], [F.T, zeros]]) builds the matrix; the zeros have shape (p, p).",
            "The right-hand side has shape (n + p, m): stack the γ₀ on top of F0.T.",
            "A variance is a column of the solution times the same column of the right-hand side.",
        ],
    ),
    "09.4": Value(
        residual_variogram,
        atol=0.012,
        mistakes={
            "That is the true variogram. The fitted line has taken part of it.": lambda: {
                "at_2_km": 6
            },
            "A semivariance is half a mean squared difference.": lambda: {
                "at_1_km": 2 * residual_variogram()["at_1_km"]
            },
        },
        hints=[
            "The residuals satisfy Σ rᵢ = 0 and Σ xᵢ rᵢ = 0. What does that leave?",
            "Show that r₂ - r₁ = Z₂ - (Z₁ + Z₃) / 2.",
            "That is an estimation error, whose variance is 2 λᵀγ₀ - λᵀΓλ.",
        ],
    ),
    "09.5": Function(
        two_stages,
        cases=two_stage_cases,
        mistakes={
            " ".join(SYMPTOMS[name] for name in left): functools.partial(two_stages, left=left)
            for count in (1, 2, 3)
            for left in itertools.combinations(SYMPTOMS, count)
        },
        hints=[
            "Is it exact at a datum? Can its variance exceed the sill? Does beta depend on C?",
            "Compare it with equations (6) and (7) of the chapter.",
        ],
    ),
    "09.6": Value(
        pressure_slope,
        rtol=0.15,
        mistakes={
            "A semivariance is half a mean squared difference.": lambda: pressure_slope() / 2**0.5,
            "That is per kilometre: give it per 100 km.": lambda: pressure_slope() / 100,
        },
        hints=[
            "Along a slope g, two stations h apart differ by about g h.",
            "So the semivariance is about (g h)² / 2. Read one dot of the steeper curve.",
        ],
    ),
    "09.7": Value(
        zinc,
        rtol=0,
        atol=0.0011,
        mistakes={
            "Your drift also has a plane: pass degree=0 for the covariate alone.": lambda: {
                "rmse_drift": zinc(degree=1)["rmse_drift"]
            },
            "With a drift, the model must be that of the residual.": lambda: {
                "rmse_drift": zinc(raw_model_twice=True)["rmse_drift"]
            },
            "That is the mean squared error: take its root.": lambda: {
                "rmse_ordinary": zinc()["rmse_ordinary"] ** 2
            },
        },
        hints=[
            "Fit on soil.coords[sampled], and predict at soil.coords[~sampled].",
            "kl.UniversalKriging(residual_model, degree=0) takes covariates= in fit and predict.",
        ],
    ),
}

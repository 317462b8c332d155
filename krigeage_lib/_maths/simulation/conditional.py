"""Realisations that pass through the data."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from ..grid import Grid
from ..inputs.arrays import Array, Seed
from ..inputs.seeds import as_generator
from ..inputs.targets import Targets, as_targets
from ..interpolator import Interpolator
from ..kriging.engine import Kriging
from ..models.base import VariogramModel
from .cholesky import at_points
from .circulant import EXACT, tori
from .unconditional import as_size


def simulate_conditional(
    kriging: Interpolator,
    targets: ArrayLike | Grid,
    *,
    size: int | None = None,
    seed: Seed,
    covariates: ArrayLike | None = None,
) -> Array:
    r"""Draw maps that honour the data and keep the roughness that kriging smooths away.

    Simulate a free field :math:`Z_s` at the data and the targets, and krige it from the data sites.
    Its kriging error is a fair draw of the real one, so add it to the real estimate:

    .. math:: Z_c = Z^* + (Z_s - Z_s^*).

    Over many realisations, the mean and variance at each target are those of kriging. The
    uncertainty of an estimated mean or drift is included; that of the variogram is not.

    Parameters
    ----------
    kriging : SimpleKriging, OrdinaryKriging, UniversalKriging or AutoKriging
        Already fitted. Data with an ``error_variance`` are honoured only to within that error.
    targets : array_like of shape (m, d), or Grid
        Up to 10,000 points, data included. A grid can be much larger if the model has a sill and
        a range well short of the grid's width.
    size : int, optional
        The number of realisations, which becomes the leading axis.
    seed : int or Generator
    covariates : array_like, optional
        At the targets, as for ``predict``.

    Returns
    -------
    ndarray, shape (m,) or (ny, nx); with ``size``, (size, m) or (size, ny, nx)

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> ok = kl.OrdinaryKriging(kl.Power(slope=1, exponent=1)).fit([0, 2], [1, 5])
    >>> paths = kl.simulate_conditional(ok, [0, 1, 2], size=10_000, seed=0)
    >>> paths.mean(axis=0).round(1), paths.var(axis=0).round(1)
    (array([1., 3., 5.]), array([0., 1., 0.]))
    """
    method = kriging._frozen() if isinstance(kriging, Interpolator) else kriging
    if not isinstance(method, Kriging):
        raise TypeError(
            f"Conditional simulation needs a fitted simple, ordinary or universal kriging, not "
            f"{type(kriging).__name__}. For skewed data, krige and simulate the transformed "
            "values, then transform each realisation back."
        )
    sample, rng = method._sample, as_generator(seed)
    where = as_targets(targets, sample, covariates)
    count = as_size(size, len(sample) + (where.grid.mask.size if where.grid else len(where)))
    at_data, fields = _free_fields(method.model, sample.coords, where, count, rng)
    at_data = at_data + np.sqrt(sample.error_variance) * rng.standard_normal(at_data.shape)
    fields += _krige_each(method, sample.values - at_data, where)  # Z* - Z_s*, in one kriging
    method._warn_if_missing(fields[0])
    return where.restore(fields[0] if size is None else fields)


def _krige_each(method: Kriging, data_sets: Array, where: Targets) -> Array:
    """Krige each row of ``data_sets``, as if it had been measured at the method's sites."""

    def krige(values: Array) -> Array:
        return method._fitted_copy(replace(method._sample, values=values))._estimate(where)

    count, n = data_sets.shape
    if count <= n + 1:
        return np.array([krige(values) for values in data_sets])
    # Kriging is linear: n + 1 runs give its weights, and with them any number of maps.
    offset, unit = krige(np.zeros(n)), np.abs(data_sets).max() or 1.0
    weights = np.array([krige(values) - offset for values in unit * np.eye(n)]) / unit
    return offset + data_sets @ weights


def _free_fields(
    model: VariogramModel, sites: Array, where: Targets, count: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Simulate jointly at the data, shape (count, n), and at the targets, (count, m)."""
    if where.grid is not None and math.isfinite(model.sill):
        for torus in tori(model, where.grid, sites):
            if torus.error <= EXACT and (coupling := torus.couple(sites)):
                on_noise, on_rest = coupling
                at_data, fields = np.empty((count, len(sites))), np.empty((count, len(where)))
                for k in range(count):
                    noise, rest = torus.noise(rng), rng.standard_normal(len(sites))
                    at_data[k] = on_noise @ noise.ravel() + on_rest @ rest
                    fields[k] = torus.field(noise)
                # Already equal, but only to the square root of the rounding error.
                h, node = KDTree(where.coords).query(sites)
                at_data[:, h == 0] = fields[:, node[h == 0]]
                return at_data, fields
    both = at_points(model, np.vstack([sites, where.coords]), count, rng)
    return both[:, : len(sites)], both[:, len(sites) :]

"""Data that could mislead the choice of a model: near twins, and values that stand out."""

import numpy as np
from scipy.spatial import KDTree
from scipy.special import ndtri, stdtrit

from ..inputs.arrays import Indices
from ..inputs.sample import Sample
from ..kriging import OrdinaryKriging
from ..models import VariogramModel
from ..neighborhood import Neighborhood
from .groups import detrended

#: Sites are twins within this share of the usual distance to the eighth nearest site,
TWINS = 0.02
#: if such pairs differ by less than this share of what neighbours do. Others measure the nugget.
ALIKE = 0.2
#: A suspect is missed by at least this many robust standard deviations of the errors,
FAR_OUT = 5.0
#: and this share of the standard deviation of the values, for smooth fields have tiny errors.
LEAST_ERROR = 0.25
#: With fewer data than this, nothing can be called usual.
FEWEST = 12
PASSES = 3


def near_twins(sample: Sample) -> Indices:
    """Positions of the data that nearly repeat an earlier one, in site and value.

    A sample entered twice, or split in two, varies far less than two samples would, and the
    likelihood would take that for proof that there is no nugget. Repeats that come with their
    ``error_variance`` are meant, and do not count.
    """
    exact = np.flatnonzero(sample.error_variance == 0)
    if len(exact) < FEWEST:
        return exact[:0]
    sites, z = sample.coords[exact], sample.values[exact]
    tree, some = KDTree(sites, balanced_tree=False), slice(None, None, 1 + len(sites) // 2000)
    lags, around = tree.query(sites[some], k=range(2, 10))
    reach = TWINS * np.median(lags[:, -1])
    close = tree.query(sites, k=[2], distance_upper_bound=reach)[0][:, 0] < reach
    original = np.full(len(sites), -1)
    for first in np.flatnonzero(close):
        if original[first] < 0:
            original[[k for k in tree.query_ball_point(sites[first], reach) if k > first]] = first
    twins = np.flatnonzero(original >= 0)
    usual = np.mean(np.abs(z[around] - z[some, None]))
    alike = len(twins) and np.median(np.abs(z[twins] - z[original[twins]])) < ALIKE * usual
    return exact[twins] if alike else exact[:0]


def find_suspects(sample: Sample, degree: int, model: VariogramModel) -> Indices:
    """Positions of the data that their neighbours miss by far more than is usual.

    An outlier also spoils the predictions around it. So only the worst datum of each place is
    named, and the others are looked at again without it.
    """
    residuals = detrended(sample, degree)
    # The zeros of a dry region are predicted too well to say what is usual.
    counted = sample.values > sample.values.min()
    kriging = OrdinaryKriging(model, neighborhood=Neighborhood(max_points=16))
    kept = np.ones(len(sample), bool)
    for _ in range(PASSES):
        if (n := int(np.sum(counted & kept))) < FEWEST:
            break
        rest = residuals.take(kept)
        estimate, variance = kriging._fitted_copy(rest)._leave_one_out()
        error = np.abs(rest.values - estimate)
        size = error / np.sqrt(variance + rest.error_variance)
        usual = np.quantile(size[counted[kept]], 0.8) / ndtri(0.9)
        limit = max(FAR_OUT, stdtrit(n / 2, 1 - 0.005 / n))  # more for very few or very many data
        far = np.flatnonzero((size > limit * usual) & (error > LEAST_ERROR * rest.values.std()))
        if len(far) == 0:
            break
        around = KDTree(rest.coords).query(rest.coords[far], k=8)[1]
        kept[np.flatnonzero(kept)[far[size[far] >= size[around].max(axis=1)]]] = False
    return np.flatnonzero(~kept)

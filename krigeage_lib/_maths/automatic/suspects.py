"""Data that could mislead the choice of a model: near twins, and values that stand out."""

import numpy as np
from scipy.spatial import KDTree
from scipy.special import ndtri, stdtrit

from ..inputs.arrays import Array, Indices
from ..inputs.sample import Sample
from ..kriging import OrdinaryKriging
from ..models import VariogramModel
from ..neighborhood import Neighborhood
from .groups import detrended

#: Sites are twins within this share of the usual distance to the eighth nearest site,
TWINS = 0.02
#: if such pairs differ by less than this share of what neighbours do. Others measure the nugget.
ALIKE = 0.2
#: Up to this share of that distance, they are twins if they share a value that no other datum has.
COPIES = 0.1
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
    spacing, usual = np.median(lags[:, -1]), np.mean(np.abs(z[around] - z[some, None]))
    reach = TWINS * spacing
    close = tree.query(sites, k=[2], distance_upper_bound=reach)[0][:, 0] < reach
    original = np.full(len(sites), -1)
    for first in np.flatnonzero(close):
        if original[first] < 0:
            original[[k for k in tree.query_ball_point(sites[first], reach) if k > first]] = first
    twins = np.flatnonzero(original >= 0)
    # Two zeros, or two values at a detection limit, are equal without being repeats.
    pairs = np.array([z[twins], z[original[twins]]])
    gaps = np.ptp(pairs, axis=0)[pairs.max(axis=0) > z.min()]
    alike = len(gaps) and np.median(gaps) < ALIKE * usual
    return exact[np.union1d(twins if alike else twins[:0], _copies(sites, z, COPIES * spacing))]


def _copies(sites: Array, z: Array, reach: float) -> Indices:
    """The later of two sites within ``reach`` that alone have their value, where ties are rare."""
    _, first, counts = np.unique(z, return_index=True, return_counts=True)
    last = len(z) - 1 - np.unique(z[::-1], return_index=True)[1]
    first, last = first[counts == 2], last[counts == 2]
    close = np.linalg.norm(sites[first] - sites[last], axis=1) < reach
    return last[close & (2 * close.sum() > len(close))]


def find_suspects(sample: Sample, degree: int, model: VariogramModel) -> tuple[Indices, Array]:
    """Positions of the data that their neighbours miss by far more than is usual, and by how much.

    An outlier also spoils the predictions around it. So only the worst datum of each place is
    named, and the others are looked at again without it.
    """
    residuals = detrended(sample, degree)
    # The zeros of a dry region are predicted too well to say what is usual.
    counted = sample.values > sample.values.min()
    kriging = OrdinaryKriging(model, neighborhood=Neighborhood(max_points=16))
    kept, missed = np.ones(len(sample), bool), np.zeros(len(sample))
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
        worst = far[size[far] >= size[around].max(axis=1)]
        named = np.flatnonzero(kept)[worst]
        kept[named], missed[named] = False, error[worst]
    return np.flatnonzero(~kept), missed[~kept]

"""The neighbourhood for data too many to krige at once."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from ..inputs.arrays import Array
from ..inputs.sample import Sample
from ..inputs.targets import Targets
from ..kriging import OrdinaryKriging
from ..models import Anisotropy, VariogramModel
from ..neighborhood import Neighborhood

#: Past this many data, each target uses only `NEIGHBORS` of them.
MOST_AT_ONCE = 3000
NEIGHBORS = 64
#: The spacings tried, as multiples of the width of the gaps between the data.
SPACINGS = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1)
PROBES = 200


def choose_neighborhood(model: VariogramModel, sample: Sample) -> Neighborhood | None:
    """None for few data; else the nearest in the model's ellipse, spaced out if that is better.

    Along drill holes and survey lines, the nearest data all say the same thing. So where the gaps
    are wider than a neighbourhood, the spacing with the least kriging variance is kept.
    """
    if len(sample) <= MOST_AT_ONCE:
        return None
    shape = model.structures[-1].anisotropy
    ellipse = shape if isinstance(shape, Anisotropy) else None
    nearest = Neighborhood(max_points=NEIGHBORS, anisotropy=ellipse)

    sites, probes = _probes(sample.coords)
    warp = np.asarray if ellipse is None else ellipse.transform
    tree = KDTree(warp(sample.coords), balanced_tree=False)
    gap = np.quantile(tree.query(warp(probes))[0], 0.9)
    if gap <= np.median(tree.query(warp(sites), k=[NEIGHBORS])[0]) / 3:
        return nearest

    plain = replace(sample, covariates=sample.covariates[:, :0], covariate_kinds=())
    targets = Targets(probes, np.empty((PROBES, 0)))

    def mean_variance(rule: Neighborhood) -> float:
        kriging = OrdinaryKriging(model.with_power(None), neighborhood=rule)._fit_sample(plain)
        return float(kriging._krige(targets).variance.mean())

    spacings = [float(f"{2 * gap * share:.2g}") for share in SPACINGS] if gap else []
    return min([nearest, *(replace(nearest, spacing=s) for s in spacings)], key=mean_variance)


def _probes(coords: Array) -> tuple[Array, Array]:
    """Some sites, and typical targets: places on the way from each of them to another site."""
    rng = np.random.default_rng(0)  # any fixed scatter would do
    start, end = coords[np.lexsort(coords.T)[rng.integers(len(coords), size=(2, PROBES))]]
    return start, start + rng.uniform(0, 0.5, (PROBES, 1)) * (end - start)

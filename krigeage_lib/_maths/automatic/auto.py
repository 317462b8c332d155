"""Kriging for someone who has never fitted a variogram."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..fitting.maximize import LEAST_NUGGET
from ..fitting.notes import announce
from ..fitting.request import Family
from ..grid import Grid
from ..inputs.arrays import Array
from ..inputs.sample import Sample
from ..inputs.targets import Targets
from ..interpolator import Interpolator
from ..kriging import OrdinaryKriging, UniversalKriging
from ..kriging.engine import Kriging
from ..kriging.system import KrigingSystem
from ..models import Anisotropy, Nugget, VariogramModel, ZonalAnisotropy
from ..models.anisotropy import as_anisotropy
from ..neighborhood import Neighborhood, as_neighborhood
from ..speed.parallel import single_threaded_blas
from .candidates import DEFAULT_FAMILIES, as_table, family_name, ranked_candidates, widening
from .groups import likelihoods
from .summary import summarize

#: Past this many data, each target uses only its `NEIGHBORS` nearest.
MOST_AT_ONCE = 3000
NEIGHBORS = 64


class AutoKriging(Interpolator):
    r"""Kriging that chooses its own variogram model, and says why.

    A pure nugget, and spherical, exponential and Matérn 3/2 models with a nugget, with and without
    anisotropy, are fitted by REML. With :math:`k` parameters and :math:`p` drift terms, the winner
    has the lowest

    .. math:: \text{BIC} = -2\ell + k \log(n - p).

    A model chosen and fitted on the data is overconfident, so its sill is then raised by
    :math:`(n - p + K) / (n - p - K)`, with :math:`K` the parameters of the richest candidate.
    That widens the intervals of a small data set and leaves its map alone.

    Past 600 data the likelihood is a composite one, and past 3,000 the neighbourhood moves.
    It warns if the data show no spatial structure.

    Parameters
    ----------
    degree : {0, 1, 2, 3}
        Degree of the polynomial drift. For an external drift, pass ``covariates=`` to `fit`.
    neighborhood : Neighborhood, optional
    families : list, optional
        Other families to try, each as `fit_reml` takes it. A pure nugget always competes.
    anisotropy : bool or Anisotropy
        Whether anisotropic models compete too, or an anisotropy to hold in all.

    Attributes
    ----------
    model_ : VariogramModel
    kriging_ : OrdinaryKriging or UniversalKriging
        The fitted kriging that makes the predictions.
    candidates_ : DataFrame
        All the models, best first, with their scores and ``why`` they won or lost.
    summary_ : str
    notes_ : tuple of str
        The sentences of the summary, each with a ``kind`` and its ``facts``.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> rain = kl.datasets.precipitation()
    >>> auto = kl.AutoKriging().fit(rain.coords, rain.values)
    >>> auto.candidates_.family[0], auto.predict([50, 50]).round(1)
    ('Spherical', array([55.2]))
    """

    _takes_covariates = _takes_error_variance = True

    def __init__(
        self,
        *,
        degree: int = 0,
        neighborhood: Neighborhood | None = None,
        families: Sequence[Family] | Family | None = None,
        anisotropy: bool | Anisotropy | ZonalAnisotropy = True,
    ) -> None:
        self.degree = UniversalKriging(Nugget(1), degree=degree).degree or 0  # checks it
        self.neighborhood = as_neighborhood(neighborhood)
        listed: Any = DEFAULT_FAMILIES if families is None else families
        self.families = tuple(listed) if isinstance(listed, list | tuple) else (listed,)
        if not set(map(family_name, self.families)) - {"Nugget"}:
            raise ValueError("families must name at least one structure, as in [Exponential].")
        is_switch = isinstance(anisotropy, bool | np.bool_)
        self.anisotropy = bool(anisotropy) if is_switch else as_anisotropy(anisotropy) or False

    def _prepare(self, sample: Sample) -> None:
        with single_threaded_blas():
            groups = likelihoods(sample, self.degree)
            ranked = ranked_candidates(groups, self.families, self.anisotropy)
        factor = widening(ranked, groups)
        self.model_ = factor * ranked[0].fit.model
        if self.model_.sill == 0:  # measurement error explains everything, but kriging needs a sill
            self.model_ = Nugget(LEAST_NUGGET * sample.error_variance.min())
        self.kriging_ = self._kriging_for(self.model_, sample)._fit_sample(sample)
        self.candidates_ = as_table(ranked)
        self.notes_ = tuple(summarize(ranked, groups, self.kriging_, factor))
        self.summary_ = "\n".join(self.notes_)
        announce(note for note in self.notes_ if note.kind == "pure_nugget")

    def _kriging_for(self, model: VariogramModel, sample: Sample) -> Kriging:
        search = self.neighborhood
        if search is None and len(sample) > MOST_AT_ONCE:
            shape = model.structures[-1].anisotropy
            ellipse = shape if isinstance(shape, Anisotropy) else None
            search = Neighborhood(max_points=NEIGHBORS, anisotropy=ellipse)
        if self.degree or sample.covariates.size:
            return UniversalKriging(model, degree=self.degree, neighborhood=search)
        return OrdinaryKriging(model, neighborhood=search)

    def predict(self, targets: ArrayLike | Grid, **options: Any) -> Any:
        """As `OrdinaryKriging.predict`, with ``return_variance``, ``covariates`` and ``block``."""
        return self._frozen().predict(targets, **options)

    def predict_interval(self, targets: ArrayLike | Grid, **options: Any) -> tuple[Array, Array]:
        """As `OrdinaryKriging.predict_interval`: ``(lower, upper)``, at ``level=0.95``."""
        return self._frozen().predict_interval(targets, **options)

    def explain(self, target: ArrayLike, **options: Any) -> KrigingSystem:
        """As `OrdinaryKriging.explain`: the system for one target."""
        return self._frozen().explain(target, **options)

    def _estimate(self, targets: Targets) -> Array:
        return self.kriging_._estimate(targets)

    def _estimate_and_variance(self, targets: Targets) -> tuple[Array, Array]:
        return self.kriging_._estimate_and_variance(targets)

    def _frozen(self) -> Kriging:
        self._sample  # noqa: B018  (raises if there are no data yet)
        return self.kriging_

    def __repr__(self) -> str:
        settings = [f"degree={self.degree}"] if self.degree else []
        if self.neighborhood is not None:
            settings.append(f"neighborhood={self.neighborhood}")
        if self.families != DEFAULT_FAMILIES:
            settings.append(f"families=[{', '.join(map(family_name, self.families))}]")
        if self.anisotropy is not True:
            settings.append(f"anisotropy={self.anisotropy}")
        return f"AutoKriging({', '.join(settings)})"

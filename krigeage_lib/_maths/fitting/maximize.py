"""The search for the likeliest model, over one set of data or several taken as independent."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from ..inputs.arrays import Array
from ..models import VariogramModel
from ..models.kernel import Kernel
from .descent import IMPOSSIBLE, Unknown, find_minimum
from .likelihood import Likelihood, Terms
from .notes import FitNote, landing_notes
from .request import Family, Fixed
from .template import Template, assemble

#: The least nugget, as a share of the sill, while searching: it keeps smooth models solvable.
LEAST_NUGGET = 1e-8
#: A gain in log-likelihood too small to be worth a structure, or a nugget.
NEGLIGIBLE = 1e-3


@dataclass(frozen=True)
class Maximum:
    """The likeliest model, and the ``point`` where the search found it."""

    model: VariogramModel
    log_likelihood: float
    n_parameters: int
    bic: float
    notes: tuple[FitNote, ...]
    point: dict[tuple[str, int], float] = field(repr=False)


class Maximizer:
    """The unknowns of one family of models, and the likelihood of any values for them.

    A sill is searched through its structure's semivariance between neighbouring sites, which the
    data settle well whatever the range: the search then has no long ridge to crawl along.
    """

    def __init__(
        self, blocks: Sequence[Likelihood], family: Family, fixed: Fixed, oriented: int = 0
    ) -> None:
        self.blocks = blocks
        self.freedom = sum(block.freedom for block in blocks)
        nearest, spacing, rise = zip(*map(_short_scales, blocks))
        self.spacing, self.unit = float(np.median(spacing)), float(np.mean(rise))
        longest = max(float(np.linalg.norm(np.ptp(b.sample.coords, axis=0))) for b in blocks)
        self.template = Template(family, fixed, min(nearest) / 2, longest, oriented)
        free = [k for k, sill in enumerate(self.template.sills) if sill is None]
        known = any(self.template.sills) or any(b.sample.error_variance.any() for b in blocks)
        #: Unless some variance is known, the last free sill follows from the others by formula.
        self.profiled = bool(free) and not known
        self.searched = free[:-1] if self.profiled else free
        sills = [Unknown("sill", k, 0, 18, (0.3, 5.5)) for k in self.searched]
        self.unknowns = self.template.unknowns + sills
        self.n_parameters = len(self.template.unknowns) + len(free)
        middle = np.array([np.mean(u.likely) for u in self.unknowns])
        self._model(middle)._require_admissible(blocks[0].sample.coords.shape[1])

    def run(
        self, *, descents: int, tolerance: float = 1e-6, after: Maximum | None = None
    ) -> Maximum:
        """Find the maximum, setting out from that of a simpler model if there is one."""
        known = self.template.guesses() if after is None else after.point
        start = np.array(
            [known.get((u.name, u.part), 2.0 * (u.name == "sill")) for u in self.unknowns]
        )
        reference = -self.freedom * (math.log(2 * math.pi * self.unit) + 1) / 2  # removes units
        point = find_minimum(
            lambda point: min(reference - self._weigh(self._model(point))[0], IMPOSSIBLE),
            self.unknowns,
            tries=6 * descents * len(self.unknowns),
            descents=descents,
            tolerance=tolerance,
            starts=[start],
        )
        score, model, notes = self._simplest(point)
        notes = landing_notes(self.template, point, model) + notes
        bic = -2 * score + self.n_parameters * math.log(self.freedom)
        found = {(u.name, u.part): float(value) for u, value in zip(self.unknowns, point)}
        return Maximum(model, score, self.n_parameters, bic, tuple(notes), found)

    def _model(self, point: Array, least_nugget: float = LEAST_NUGGET) -> VariogramModel:
        shapes, sills = self.template.shapes(point), list(self.template.sills)
        # sinh is linear near 0, so a sill can vanish, and exponential further on.
        weights = dict(zip(self.searched, np.sinh(point[len(self.template.unknowns) :]) / 10))
        for k, shape in enumerate(shapes):
            if sills[k] is None:
                lag = self.spacing / math.sqrt(getattr(shape.anisotropy, "ratio", 1))
                rise = max(float(shape._gamma(np.asarray(lag))), 1e-14)
                sills[k] = self.unit * weights.get(k, 1.0) / rise
        if self.template.sills[0] is None:
            variance = Kernel.over(assemble(shapes, sills), self.blocks[0].sample.coords).variance
            sills[0] = (sills[0] or 0) + least_nugget * variance
        return assemble(shapes, sills)

    def _weigh(self, model: VariogramModel) -> tuple[float, VariogramModel]:
        """The log-likelihood of the model, or of its best multiple if profiled; and that model."""
        try:
            terms = sum((block.terms(model) for block in self.blocks), Terms())
        except np.linalg.LinAlgError:
            return -math.inf, model
        factor = terms.best_factor if self.profiled else 1.0
        return terms.log_likelihood(factor), factor * model

    def _simplest(self, point: Array) -> tuple[float, VariogramModel, list[FitNote]]:
        """The model at ``point``, rid of a nugget or of structures that gain nothing."""
        score, model = self._weigh(self._model(point))
        if score == -math.inf:
            raise ValueError(
                "Every model tried gives a singular covariance matrix: the family is too smooth "
                "for sites so close together. Leave the nugget free, or choose Exponential."
            )
        held, shapes = self.template.sills, self.template.shapes(point)
        if not any(held[1:]):
            rise = sum(float(part._gamma(np.asarray(self.spacing))) for part in model.structures)
            nugget = rise if held[0] is None else held[0]
            flat = self._weigh(assemble(shapes, [nugget] + [0] * len(held)))
            if flat[0] >= score - NEGLIGIBLE:
                return *flat, []
        if 0 in self.searched and point[len(self.template.unknowns)] == 0:
            bare = self._weigh(self._model(point, least_nugget=0))
            if bare[0] >= score - NEGLIGIBLE and self._is_solvable(bare[1]):
                return *bare, []
            text = f"The nugget, {model.nugget:.2g}, only keeps so smooth a model solvable."
            return score, model, [FitNote(text, "tiny_nugget", nugget=model.nugget)]
        if held[0] is not None and not self._is_solvable(model):
            text = "The model is too smooth to be computed reliably. Leave the nugget free."
            return score, model, [FitNote(text, "ill_conditioned")]
        return score, model, []

    def _is_solvable(self, model: VariogramModel) -> bool:
        return all(block.is_well_conditioned(model) for block in self.blocks)


def _short_scales(block: Likelihood) -> tuple[float, float, float]:
    """Typical distances to the nearest site and to the third, and the semivariance up to it."""
    sites, rows = np.unique(block.sample.coords, axis=0, return_index=True)
    lags, near = KDTree(sites).query(sites, k=range(2, min(len(sites), 4) + 1))
    z = block.residuals[rows]
    semivariance = np.mean((z[:, None] - z[near]) ** 2) / 2 or np.mean(block.residuals**2)
    # Sites that come in tight clusters must not confine the search to the scale of a cluster.
    in_a_row = float(np.linalg.norm(np.ptp(sites, axis=0))) / len(sites)
    nearest, third = np.median(lags[:, [0, -1]], axis=0).tolist()
    return max(nearest, in_a_row / 4), max(third, in_a_row), float(semivariance)

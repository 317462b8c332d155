"""One or several experimental variograms, as the rows of a least-squares problem."""

from typing import Any

import numpy as np

from ..inputs.arrays import Array, as_values, require_option
from ..models.base import Structure, VariogramModel
from ..variography.empirical import EmpiricalVariogram

#: A variogram in all directions is compared with a model's mean over these azimuths.
_ALL_ROUND = np.arange(5.0, 180, 10)


class LagTable:
    """The lags ``h``, semivariances ``gamma`` and pair ``counts`` of all classes, end to end."""

    def __init__(self, empirical: Any, at: str) -> None:
        require_option(at, "at", "distances", "centers")
        self._each = list(empirical) if isinstance(empirical, list | tuple) else [empirical]
        if not self._each or not all(isinstance(ev, EmpiricalVariogram) for ev in self._each):
            raise TypeError(
                "fit_variogram takes the result of empirical_variogram(coords, values), or a list "
                "of them. To fit a model straight to data, use fit_reml."
            )
        self._lags = [getattr(ev, at) for ev in self._each]
        self.h = np.concatenate(self._lags)
        self.gamma = np.concatenate([ev.semivariance for ev in self._each])
        self.counts = np.concatenate([ev.counts for ev in self._each]).astype(float)
        #: The distinct directions, between 0 and 180 degrees.
        self.azimuths = sorted({ev.azimuth % 180 for ev in self._each if ev.azimuth is not None})
        if not self.gamma.any():
            raise ValueError(
                "The semivariance is 0 at every lag: the values are constant, so there is no model "
                "to fit. Check that you chose the right column."
            )

    def weights(self, weights: Any) -> Array:
        """One weight for each class; for "cressie", those to start from."""
        if isinstance(weights, str):
            require_option(weights, "weights", "gstat", "counts", "cressie", "equal")
            if weights == "equal":
                return np.ones(len(self.h))
            return self.counts / (self.h**2 if weights == "gstat" else self.counts.max())
        given = as_values(weights, name="weights")
        if len(given) != len(self.h) or given.min() < 0 or not (given * self.gamma).any():
            raise ValueError(
                f"weights must hold one number for each of the {len(self.h)} lag classes, "
                "none negative and not all 0."
            )
        return given

    def curve(self, model: VariogramModel) -> Array:
        """The variogram of a model at each class, in that class's direction."""
        return np.asarray(sum(map(self._curve, model.structures)))

    def _curve(self, structure: Structure) -> Array:
        if structure.anisotropy is None:
            return structure._gamma(self.h)
        curves = []
        for ev, h in zip(self._each, self._lags):
            if ev.azimuth is None:
                stretch = np.array([structure._stretch(azimuth) for azimuth in _ALL_ROUND])
                curves.append(structure._gamma(h[:, None] * stretch).mean(axis=1))
            else:
                curves.append(structure._gamma(h * structure._stretch(ev.azimuth)))
        return np.concatenate(curves)

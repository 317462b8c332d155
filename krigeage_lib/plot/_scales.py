"""How values are spread along a colour scale, and the round values that mark it."""

from typing import Any

import numpy as np
from matplotlib.colors import LogNorm, Normalize, PowerNorm

from .._maths.inputs.arrays import Array, require_option

#: Round values of one decade, from sparse to dense.
DECADES = ((1,), (1, 3), (1, 2, 5), (1, 2, 3, 5), (1, 1.5, 2, 3, 5, 7))


class SquareRootNorm(PowerNorm):
    """Colours linear in the square root of the value itself, not of its excess over ``vmin``."""

    def __call__(self, value: Any, clip: bool | None = None) -> Any:
        low, high = np.sqrt(np.array([self.vmin, self.vmax]))
        return (np.sign(value) * np.ma.sqrt(np.ma.abs(value)) - low) / (high - low)

    def inverse(self, value: Any) -> Any:
        low, high = np.sqrt(np.array([self.vmin, self.vmax]))
        root = low + np.asarray(value) * (high - low)
        return root * np.abs(root)


class FlooredLogNorm(LogNorm):
    """Values of 0 or less take the lowest colour, where Matplotlib would leave a hole."""

    def __call__(self, value: Any, clip: bool | None = None) -> Any:
        return super().__call__(np.ma.maximum(value, (self.vmin or 0) / 2), clip)


def make_norm(low: float, high: float, transform: str) -> Normalize:
    """From ``low`` to ``high``, evenly in the transformed value."""
    require_option(transform, "transform", "none", "log", "sqrt")
    if transform == "none":
        return Normalize(low, high)
    if low < 0 or (low == 0 and transform == "log"):
        raise ValueError(
            f"A colour scale with transform={transform!r} cannot start at {low:g}. "
            "Give a positive vmin, or no transform."
        )
    return FlooredLogNorm(low, high) if transform == "log" else SquareRootNorm(0.5, low, high)


def round_values(norm: Any, count: int) -> Array:
    """About ``count`` round values, spread evenly along a colour scale."""
    low, high = float(norm.vmin), float(norm.vmax)
    if type(norm) is Normalize or high < 4 * low:
        steps = 10 ** np.floor(np.log10((high - low) / count)) * np.array([1, 2, 5, 10])
        choices = [step * np.arange(low // step, high // step + 2) for step in steps]
    elif isinstance(norm, LogNorm):
        choices = [_decades(low, high, decade) for decade in DECADES]
    else:
        roots = np.sqrt(np.r_[0, _decades(high / 4 / count**2, high, (1, 1.5, 2, 3, 4, 5, 6, 8))])
        even = np.linspace(low**0.5, high**0.5, count + 1)
        choices = [np.unique(roots[np.abs(roots[:, None] - even).argmin(axis=0)]) ** 2]
    choices = [np.array([float(f"{value:.14g}") for value in each]) for each in choices]
    choices = [each[(each >= low) & (each <= high)] for each in choices]
    return min(choices, key=lambda each: abs(np.log((len(each) or 0.1) / count)))


def _decades(low: float, high: float, decade: tuple[float, ...]) -> Array:
    return np.outer(10 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1), decade).ravel()

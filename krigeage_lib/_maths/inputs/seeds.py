"""Randomness is always explicit."""

import numbers

import numpy as np


def as_generator(seed: object) -> np.random.Generator:
    """Return a generator, refusing anything that would give other numbers at the next run."""
    if isinstance(seed, np.random.Generator):
        return seed
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or int(seed) < 0:
        raise ValueError(
            f"seed must be a whole number, at least 0, or a NumPy Generator, not {seed!r}. "
            "Pass seed=0, say, so that the result can be reproduced."
        )
    return np.random.default_rng(int(seed))

"""Keep the C allocator from handing each chunk's temporaries back to the system."""

import functools

import numpy as np


@functools.cache
def keep_freed_memory() -> None:
    """Free one large block that was never touched. Called by the first large job, not on import.

    From then on, glibc keeps smaller blocks for reuse, as it does in any program that has freed a
    large array. Otherwise every chunk pays for fresh pages. Elsewhere it has no effect.
    """
    np.empty(3_000_000)

"""The real data that some labs are given. The others simulate their own."""

from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

from ...datasets import sic97


def scene(name: str) -> dict[str, Any]:
    """The Swiss gauges, and an outline 12 km around them; or nothing."""
    if name not in ("cloud", "validation"):
        return {}
    gauges = sic97("known")
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    around = (gauges.coords[:, None] + 12 * np.c_[np.cos(angles), np.sin(angles)]).reshape(-1, 2)
    corners = around[ConvexHull(around).vertices].round(1).tolist()
    rows = np.c_[gauges.coords, gauges.values].tolist()
    return {
        "data": [dict(zip("xyz", row)) for row in rows],
        "outline": [dict(zip("xy", corner)) for corner in [*corners, corners[0]]],
    }

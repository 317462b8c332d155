"""A global minimum in a box: try points all over it, then walk downhill from the best ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from ..inputs.arrays import Array
from ..speed.allocator import keep_freed_memory

Cost = Callable[[Array], float]
#: What a cost returns where it cannot be computed. Finite, so that a descent can back away.
IMPOSSIBLE = 1e10
#: A descent that ends on a steeper slope than this has not reached the bottom.
STEEP = 0.1


@dataclass(frozen=True)
class Unknown:
    """One number to search for, between ``low`` and ``high``; most likely within ``likely``."""

    name: str
    part: int
    low: float
    high: float
    likely: tuple[float, float]
    #: Whether the cost may have many local minima along this unknown.
    rough: bool = False


def find_minimum(
    cost: Cost,
    unknowns: Sequence[Unknown],
    *,
    tries: int,
    descents: int,
    tolerance: float,
    starts: Sequence[Array] = (),
) -> Array:
    """Return the best point found, with no randomness. Costs within ``tolerance`` count as equal.

    The cost is computed at ``starts`` and at ``tries`` more points, of which the best few start
    ``descents``. Each rough unknown is then swept finely, in case a deeper valley lies beside.
    """
    if not unknowns:
        return np.empty(0)
    keep_freed_memory()
    low, high = np.array([(u.low, u.high) for u in unknowns]).T

    def descend(start: Array) -> tuple[float, Array]:
        options = {"ftol": tolerance / 100, "gtol": 10 * tolerance, "eps": 1e-6, "maxfun": 1500}
        box = [*zip(low, high)]
        for _ in range(3):  # one poor step can end a descent on a slope: set out again from there
            end = minimize(cost, start, method="L-BFGS-B", bounds=box, options=options)
            if np.abs(end.jac).max() < STEEP or np.array_equal(end.x, start):
                break
            start = end.x
        return cost(end.x), end.x

    if len(unknowns) == 1:
        found = _along_a_line(cost, np.linspace(low, high, max(tries, 60)), descents)
    else:
        points = np.clip([*starts, *_spread(unknowns, tries)], low, high)
        found = [descend(start) for start in _best_apart(cost, points, descents)]
    lowest, best = min(found, key=lambda pair: pair[0])

    for k, unknown in enumerate(unknowns):
        if unknown.rough and len(unknowns) > 1:
            steps = np.arange(*unknown.likely, 0.08)
            steps = steps[np.abs(steps - min(best[k], steps[-1])) < 1.5]
            line = np.tile(best, (len(steps), 1))
            line[:, k] = steps
            costs = np.array([cost(point) for point in line])
            others = [m for m in _valleys(costs) if abs(steps[m] - best[k]) > 0.08]
            found += [descend(line[m]) for m in others[:descents] if costs[m] < lowest + 1]
            lowest, best = min(found, key=lambda pair: pair[0])

    for k in range(len(unknowns)):  # a descent stalls on a gentle slope that ends at a bound
        edge = best.copy()
        edge[k] = low[k] if best[k] - low[k] < high[k] - best[k] else high[k]
        if edge[k] != best[k] and cost(edge) <= lowest + tolerance:
            best = edge
    return best


def _along_a_line(cost: Cost, line: Array, descents: int) -> list[tuple[float, Array]]:
    costs = np.array([cost(point) for point in line])
    found = [(float(costs.min()), line[costs.argmin()])]
    for m in _valleys(costs)[:descents]:
        around = line[max(m - 1, 0), 0], line[min(m + 1, len(line) - 1), 0]
        end = minimize_scalar(
            lambda t: cost(np.array([t])), bounds=around, method="bounded", options={"xatol": 1e-9}
        )
        found.append((end.fun, np.array([end.x])))
    return found


def _valleys(costs: Array) -> list[int]:
    """Positions of the local minima, deepest first."""
    padded = np.r_[np.inf, costs, np.inf]
    minima = np.flatnonzero((costs < padded[:-2]) & (costs <= padded[2:]))
    return sorted(minima.tolist(), key=lambda m: costs[m])


def _spread(unknowns: Sequence[Unknown], count: int) -> Array:
    """Points that fill the likely box evenly: multiples of irrational steps, modulo 1."""
    golden = 2.0
    for _ in range(30):  # the root of x^(d + 1) = x + 1, the golden ratio when d = 1
        golden = (1 + golden) ** (1 / (len(unknowns) + 1))
    steps = golden ** -np.arange(1.0, len(unknowns) + 1)
    low, high = np.array([u.likely for u in unknowns]).T
    return low + (high - low) * ((0.5 + np.arange(count)[:, None] * steps) % 1)


def _best_apart(cost: Cost, points: Array, count: int) -> list[Array]:
    """The cheapest points, skipping any that probably shares a valley with a cheaper one."""
    chosen: list[Array] = []
    for point in sorted(points, key=cost):
        if len(chosen) < count and all(np.abs(point - other).max() > 0.7 for other in chosen):
            chosen.append(point)
    return chosen

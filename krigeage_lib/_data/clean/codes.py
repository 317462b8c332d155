"""Numbers that programs write in place of a missing value."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._maths.inputs.arrays import Array
from ..notes import Note, name_lines

# Runs of nines, with any tail if negative (-999.25); other runs; the ends of 16 and 32 bits.
_CODE = re.compile(
    r"-?99+(\.9+)?|-999+\.\d+|-9\.99+|-?999+8|-(888+|777+|666+)(\.[678]+)?|8888+"
    r"|-?(3276[78]|65535|214748364[78])"
)


def looks_like_code(numbers: Array) -> NDArray[np.bool_]:
    """True for -9999, -999.25, 1e31 and their kin."""
    likely = np.unique(numbers[(np.abs(numbers) >= 99) | (numbers < -9.9)])
    # Seven digits undo the rounding of single precision, as in 999.900024.
    codes = [n for n in likely if any(_CODE.fullmatch(f"{n:.{d}g}") for d in (7, 12))]
    return np.isin(numbers, codes) | (np.abs(numbers) >= 1e20)


def is_one_of(numbers: Array, codes: Sequence[float]) -> NDArray[np.bool_]:
    """True where a number is one of the codes, even if it was stored in single precision."""
    found = np.zeros(len(numbers), dtype=bool)
    for code in codes:
        exact = abs(code) < 1e15 and code == round(code)
        found |= np.abs(numbers / 2 - code / 2) <= (0 if exact else 3e-8 * abs(code))
    return found


def sentinel_notes(column: pd.Series, measured: bool = True) -> list[Note]:
    """Flag codes where they stand apart: an altitude of 999 m in the Alps does not."""
    numbers = column.to_numpy(dtype=float)
    suspect = looks_like_code(numbers)
    codes = np.unique(numbers[suspect]).tolist()
    if len(codes) > 10:  # large numbers are simply this variable's size
        return []
    rest = numbers[~suspect]
    notes = []
    for code in [c for c in codes if _stands_apart(c, rest)] + (_piles(rest) if measured else []):
        lines = column.index[numbers == code].tolist()
        text = (
            f"{column.name} is {code:.10g} in {name_lines(lines)}, which looks like a code for "
            f"a missing value. It was kept: pass missing={code:.10g} to drop it."
        )
        facts = {"column": column.name, "value": code, "count": len(lines), "lines": lines[:20]}
        notes.append(Note(text, "sentinel", **facts))
    return notes


def _stands_apart(code: float, rest: Array) -> bool:
    blatant = code <= -999 or code >= 9999
    if not len(rest):
        return blatant
    if code < 0 <= rest.min():
        return True
    gap = max(rest.min() - code, code - rest.max())
    return bool(gap > np.ptp(rest) * (0.1 if blatant else 1) and (blatant or len(rest) > 2))


def _piles(numbers: Array) -> list[float]:
    """Any other whole number on which rows pile up, alone and far from a varied rest."""
    distinct, counts = np.unique(numbers, return_counts=True)
    if len(distinct) < 8:
        return []
    piles = []
    for end, rest in (0, distinct[1:]), (-1, distinct[:-1]):
        code = float(distinct[end])
        far = np.abs(rest - code).min() > 5 * np.ptp(rest)
        negative = code in (-1, -9) and rest[0] >= 0 and (rest % 1 > 0).mean() > 0.5
        if counts[end] > 1 and code == round(code) and (far or negative):
            piles.append(code)
    return piles

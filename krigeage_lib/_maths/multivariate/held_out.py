"""Cross-validation of one variable of a cokriging."""

from typing import Any

import numpy as np

from ..inputs.arrays import Array
from ..inputs.sample import first_row_at_same_site
from ..validation.crossvalidation import as_validation, validate
from ..validation.result import CrossValidation
from ..validation.splits import as_splits
from .system import CokrigingSystem


def validate_variable(
    system: CokrigingSystem, variable: str, whole_site: bool, splits: Any, given: Array
) -> CrossValidation:
    """Hide data of ``variable``, and with ``whole_site`` whatever else was measured there.

    ``given`` holds its sites as the user gave them, whose rows the splits may name.
    """
    sample, stacked = system.samples[variable], system.stacked
    own = stacked.coords[:, -1] == system.variables.index(variable)
    rows, site = np.flatnonzero(own), first_row_at_same_site(stacked.coords[:, :-1])
    each = np.arange(len(rows))
    if splits is None and not whole_site:
        tested, results = list(each[:, None]), np.array(system.engine._leave_one_out())[:, rows]
        return as_validation(sample, tested, *system.in_units(variable, *results))

    if splits is None:
        pairs = [(np.delete(each, i), each[[i]]) for i in each]
    else:
        pairs = as_splits(splits, sample, given)
    stacked_pairs = []
    for train, test in pairs:
        hidden = np.isin(site, site[rows[test]]) & (own | whole_site)
        known = ~own & ~hidden
        known[rows[train]] = True
        stacked_pairs.append((np.flatnonzero(known), np.flatnonzero(hidden)))
    cv = validate(system.engine, stacked, stacked_pairs, True, False)
    kept = np.flatnonzero(own[cv.rows])
    kept = kept[np.argsort(cv.folds[kept], kind="stable")]  # fold by fold, each in order of rows
    estimate: Array = cv.estimates[kept]
    tested = [np.sort(test) for _, test in pairs]
    return as_validation(sample, tested, *system.in_units(variable, estimate, cv.variances[kept]))

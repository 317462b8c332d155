"""A coregionalisation as a plain dictionary. Saved files hold these, so their keys never change."""

from typing import Any

from ..models.records import from_dict, to_dict
from .coregionalization import Coregionalization


def lmc_to_dict(lmc: Coregionalization) -> dict[str, Any]:
    """Describe it with strings, floats, lists and dictionaries only."""
    terms = [to_dict(model) | {"matrix": B.tolist()} for model, B in lmc.structures]
    return {"variables": list(lmc.variables), "terms": terms}


def lmc_from_dict(data: dict[str, Any]) -> Coregionalization:
    """Rebuild what `lmc_to_dict` described, checking it again."""
    terms = [(from_dict(term), term["matrix"]) for term in data["terms"]]
    return Coregionalization(terms, variables=data["variables"])

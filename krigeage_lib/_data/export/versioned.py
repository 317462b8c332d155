"""JSON files that state their format and its version: saved models, and reports' manifests."""

import json
from pathlib import Path
from typing import Any


def read_versioned(path: Path, what: str, format: str, newest: int, limit: int) -> dict[str, Any]:
    """Read a file of at most ``limit`` bytes, and check that it is ``what`` in a known version."""
    with path.open("rb") as file:
        content = file.read(limit + 1)
    if len(content) > limit:
        raise ValueError(f"{path} is not {what}: it is larger than {limit / 1e6:g} MB.")
    try:
        record = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is damaged, or is not JSON: {error}.") from None
    if not isinstance(record, dict) or record.get("format") != format:
        raise ValueError(f'{path} is not {what}: it lacks "format": "{format}".')
    version = record.get("version")
    if type(version) is not int or version < 1:
        raise ValueError(f'{path} is damaged: its "version" must be a whole number.')
    if version > newest:
        raise ValueError(
            f"{path} is in version {version} of the format, and this library reads up to "
            f"version {newest}. Update the library."
        )
    return record

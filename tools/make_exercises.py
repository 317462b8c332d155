"""Generate exercises/ from solutions/, by removing the answers and running what is left."""

import argparse
import sys
from pathlib import Path

from krigeage_lib.teaching._assigning.blanks import remove_solutions
from notebook_tools import ROOT, read
from notebook_tools.build import build
from notebook_tools.practicals import leaks


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", help="how file names start (08), or paths; all practicals by default"
    )
    sources = []
    for name in parser.parse_args().names or [""]:
        found = [Path(name).resolve()] if Path(name).is_file() else []
        found = found or sorted((ROOT / "solutions").glob(f"{Path(name).stem}*.ipynb"))
        if not found or found[0].parent.name != "solutions":
            parser.error(f"no notebook in solutions/ matches {name!r}")
        sources += found

    well = True
    for source in sources:
        solution = read(source)
        try:
            exercise = remove_solutions(solution)
        except (ValueError, SyntaxError) as error:
            print(f"{source}: FAILED, {error}")
            well = False
            continue
        well &= build(exercise, source.parents[1] / "exercises" / source.name)
        for leak in leaks(solution, exercise):
            print(f"  PROBLEM {leak}")
            well = False
    return 0 if well else 1


if __name__ == "__main__":
    sys.exit(main())

"""Read the command line and hand it to a subcommand."""

import argparse
import io
import sys
from collections.abc import Sequence

from .._version import __version__
from . import assign, course, grade, report

COMMANDS = {
    "report": report,
    "assign": assign,
    "grade": grade,
    "course": course,
}


def build_parser() -> argparse.ArgumentParser:
    """The parser of ``krigeage``, where each module's docstring is its subcommand's help."""
    parser = argparse.ArgumentParser(prog="krigeage", description="Tools of the kriging course.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, title="commands")
    for name, module in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(subparser)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand and return its exit status; bad input gives one message and status 1."""
    # Redirected output on Windows is in a code page that lacks γ and many file names' letters.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")
    args = build_parser().parse_args(argv)
    try:
        return COMMANDS[args.command].run(args)
    except (ValueError, OSError, ImportError) as error:
        print(f"krigeage {args.command}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(f"krigeage {args.command}: interrupted.", file=sys.stderr)
        return 130

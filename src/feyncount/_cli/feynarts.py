"""`feyncount feynarts`."""

import argparse
import sys
from pathlib import Path

from feyncount._cli import arguments
from feyncount._display.views import as_text
from feyncount._feynarts.api import count_feynarts, count_script
from feyncount._readers.text import MAX_BYTES
from feyncount._runtime.errors import FeyncountError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument("script", nargs="?", help="a .m or .wl file; - is standard input")
    parser.add_argument("--insert", metavar="TEXT", help='without a file: "InsertFields[...]"')
    parser.add_argument(
        "--models",
        action="append",
        default=[],
        metavar="DIR",
        help="a folder that holds .mod files",
    )
    arguments.add_format(parser)
    arguments.add_effort(parser)


def run(args: argparse.Namespace) -> str:
    """A row for each InsertFields."""
    if (args.script is None) == (args.insert is None):
        raise FeyncountError('give either a script, or its text as in --insert "InsertFields[...]"')
    with arguments.effort_from(args) as effort:
        if args.insert is not None:
            rows = count_script(
                args.insert.encode(errors="replace"), "--insert", ".", args.models, effort
            )
        elif args.script == "-":
            rows = count_script(
                sys.stdin.buffer.read(MAX_BYTES + 1), "standard input", ".", args.models, effort
            )
        else:
            rows = count_feynarts(
                Path(args.script),
                models=args.models,
                force=effort.force,
                jobs=effort.jobs,
                executor=effort.executor,
            )
    return as_text(rows, args.format)

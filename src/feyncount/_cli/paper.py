"""`feyncount paper`."""

import argparse
from pathlib import Path

from feyncount._cli import arguments
from feyncount._display.views import as_text
from feyncount._output.report import paper
from feyncount._runtime.notes import note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument("--output", metavar="DIR", help="write a report with tables and figures")
    arguments.add_format(parser)


def run(args: argparse.Namespace) -> str:
    """For readers the cells that differ from print; for programs every cell, exactly."""
    cells = paper(args.output)
    if args.output is not None:
        note(f"wrote {Path(args.output) / 'report.md'}")
    return as_text(cells, args.format)

"""`feyncount paper`."""

import argparse
from pathlib import Path

from feyncount._cli import arguments
from feyncount._cli.terminal import notice
from feyncount._output import report
from feyncount._output.tables.render import render


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument("--output", metavar="DIR", help="write a report with tables and figures")
    arguments.add_format(parser)


def run(args: argparse.Namespace) -> str:
    """For readers the cells that differ from print; for programs every cell, exactly."""
    cells = report.recomputed(args.output)
    if args.output is not None:
        notice(f"wrote {Path(args.output) / 'report.md'}")
    if args.format in ("json", "csv"):
        return render([report.row(cell) for cell in cells], args.format)
    output = render(report.differences(cells), args.format)
    return f"{output}\n{report.summary(cells)}" if args.format == "table" else output

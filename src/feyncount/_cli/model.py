"""`feyncount model`."""

import argparse

from feyncount._cli import arguments
from feyncount._display.cells import printable
from feyncount._model.listing import heading, listing
from feyncount._output.tables.render import render


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument("model", help=arguments.MODEL_HELP)
    arguments.add_variants(parser)
    arguments.add_format(parser)


def run(args: argparse.Namespace) -> str:
    """Show what was read."""
    theory = arguments.theory_from(args)
    rows = listing(theory)
    if args.format != "table":
        return render(rows, args.format, ["kind", "fields", "properties"])
    return f"{printable(heading(theory))}\n\n{render(rows, 'table') if rows else ''}"

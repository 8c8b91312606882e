"""`feyncount qgraf`."""

import argparse

from feyncount._cli import arguments
from feyncount._cli.count import dry_run
from feyncount._counting.arguments import control_request
from feyncount._counting.choice import degrees_are_slow
from feyncount._counting.results import ByDegrees
from feyncount._counting.run import breakdowns, table
from feyncount._display.views import as_text
from feyncount._request.splits import Split
from feyncount._runtime.errors import Place, located
from feyncount._runtime.notes import note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument("file", nargs="?", default="qgraf.dat", help="default: qgraf.dat")
    parser.add_argument("--submodel", metavar="NAME", help="if the file names none")
    arguments.add_changes(parser)
    arguments.add_selection(parser)
    arguments.add_weighted(parser)
    arguments.add_format(parser)
    arguments.add_effort(parser)
    arguments.add_verify(parser)
    arguments.add_dry_run(parser)


def run(args: argparse.Namespace) -> str:
    """Count what the file asks for, split by vertex degrees unless that is far slower."""
    with arguments.effort_from(args) as effort:
        choices = arguments.choices_from(args)
        whole, _ = control_request(
            args.file,
            args.submodel,
            args.loop_order,
            arguments.variants_from(args),
            choices,
            effort,
        )
        split = whole._replace(by=(Split("degrees"),))
        with located(Place(args.file)):
            is_split = args.format != "csv" and not degrees_are_slow(whole)
            if args.dry_run:
                return dry_run(split if is_split else whole, args)
            if is_split:
                return as_text(ByDegrees(["degrees"], breakdowns(split).cells), args.format)
            counts = table(whole, explain=True)
    if args.format != "csv":
        note("no split by vertex degrees: it needs skeletons, far slower than the total here")
    return as_text(counts, args.format)

"""`feyncount qgraf`."""

import argparse

from feyncount._cli import arguments
from feyncount._cli.count import broken_down, dry_run, parts_and_totals, whole
from feyncount._cli.terminal import notice
from feyncount._counting import methods
from feyncount._counting.arguments import control_request
from feyncount._display.cells import Result
from feyncount._output.tables.render import render
from feyncount._request.request import Request
from feyncount._runtime.errors import Place, located


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument("file", nargs="?", default="qgraf.dat", help="default: qgraf.dat")
    parser.add_argument("--submodel", metavar="NAME", help="if the file names none")
    arguments.add_loop_order(parser)
    arguments.add_selection(parser)
    arguments.add_weighted(parser)
    arguments.add_format(parser)
    arguments.add_effort(parser)
    arguments.add_verify(parser)
    arguments.add_dry_run(parser)


def run(args: argparse.Namespace) -> str:
    """Count what the file asks for, split by vertex degrees."""
    with arguments.selecting(args) as more:
        request = control_request(args.file, args.submodel, args.loop_order, **more)
        with located(Place(args.file)):
            if args.dry_run:
                split = args.format != "csv" and not methods.far_cheaper_whole(request)
                return dry_run(request, "degrees" if split else None, args)
            return _report(request, args.format)


def _report(request: Request, style: str) -> str:
    """Programs get one row for each loop order, and in JSON the split within it."""
    if style == "csv":
        return whole(request, style)
    if methods.far_cheaper_whole(request):
        output = whole(request, style)
        notice("no split by vertex degrees: it needs skeletons, far slower than the total here")
        return output
    if style != "json":
        return broken_down(request, "degrees", style, grand_total=True)
    cells, totals = parts_and_totals(request, "degrees")
    rows = [
        {
            "legs": legs,
            "loops": loops,
            "count": Result(totals[legs, loops]),
            "degrees": {part.label: Result(part.diagrams) for part in parts},
        }
        for (legs, loops), parts in cells.items()
    ]
    return render(rows, style)

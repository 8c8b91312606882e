"""`feyncount sample`."""

import argparse

from feyncount._cli import arguments
from feyncount._counting.sample import Wish, fulfil
from feyncount._diagrams.sample import Sample
from feyncount._display.cells import Result
from feyncount._display.views import as_text
from feyncount._output.draw import draw
from feyncount._output.drawing.diagrams import as_source
from feyncount._output.saving import figure_path, save
from feyncount._request.request import Request
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.progress import counted
from feyncount._runtime.wording import plural

MAX_DRAWN = 300


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_process(parser, ranges=False)
    how_many = parser.add_mutually_exclusive_group()
    how_many.add_argument("-n", type=arguments.number, help="how many diagrams (default: 1)")
    how_many.add_argument("--all", action="store_true", help="every diagram of a small count")
    parser.add_argument("--seed", type=arguments.number, help="the same seed gives the same ones")
    parser.add_argument("--unique", action="store_true", help="no diagram twice")
    parser.add_argument("--weighted", action="store_true", help="draw by the symmetry factors")
    parser.add_argument("--draw", metavar="FILE", help="draw them as .svg, .png or .pdf")
    arguments.add_model(parser)
    arguments.add_define(parser)
    arguments.add_selection(parser)
    arguments.add_format(parser, "dot", "tikz")
    arguments.add_effort(parser)


def run(args: argparse.Namespace) -> str:
    """Sample, draw the sheet, and return the diagrams as text."""
    path = None if args.draw is None else figure_path(args.draw)
    wish = Wish(1 if args.n is None else args.n, args.seed, args.unique, args.all)
    _check_sheet(args, wish.n)
    with arguments.request_from(args) as request:
        diagrams = fulfil(request, wish)
    if path is not None:
        _check_sheet(args, len(diagrams))
        save(draw(diagrams, title=_title(args, request, diagrams)), path)
    if args.format in ("dot", "tikz"):
        return "\n".join(as_source(one, args.format) for one in counted("writing", diagrams))
    return as_text(diagrams, args.format)


def _title(args: argparse.Namespace, request: Request, diagrams: Sample) -> str:
    share = "all" if args.all else f"{len(diagrams):,} of"
    whole = "many diagrams"
    if diagrams.total is not None:
        total = Result(diagrams.total).grouped()
        whole = f"a total weight of {total}" if request.weighted else f"{total} diagrams"
    legs = "" if args.process else f"{args.legs} legs, "
    return arguments.title_from(
        args, request, f"{legs}{plural(args.loops, 'loop')}: {share} {whole}"
    )


def _check_sheet(args: argparse.Namespace, diagrams: int) -> None:
    if args.draw is not None and diagrams > MAX_DRAWN and not args.force:
        raise FeyncountError(
            f"{diagrams:,} diagrams are too many for a sheet, which holds {MAX_DRAWN}; draw fewer "
            "with -n, or lift the limit with --force"
        )

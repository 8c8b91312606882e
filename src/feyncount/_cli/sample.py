"""`feyncount sample`."""

import argparse
from collections.abc import Iterable
from functools import partial
from itertools import islice
from pathlib import Path

from feyncount._cli import arguments, sample_inputs
from feyncount._cli.sample_inputs import Inputs
from feyncount._counting.populations import MAX_LISTED
from feyncount._counting.results import Count
from feyncount._counting.sample import MAX_ALL, Wish, fulfil, stream
from feyncount._display.cells import Result
from feyncount._display.views import FORMATS
from feyncount._output.canvas import encode
from feyncount._output.diagram_texts import ALIGNED, WithNumbers, style_writer, written
from feyncount._output.draw import sheet_of
from feyncount._output.drawing.picture import Look
from feyncount._output.files import check_target, write_files
from feyncount._output.saving import figure_path
from feyncount._request.request import Request
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.progress import counted
from feyncount._runtime.wording import plural

MAX_DRAWN = 300
# The flags of drawings: what each does, and the formats that it also applies to.
_LOOKS = {
    "--no-title": ("a sheet without its title", ()),
    "--no-captions": ("without the numbers and factors of the diagrams", ("dot", "tikz")),
    "--no-labels": ("without the names of the fields", ("dot", "tikz")),
    "--no-colour": ("in black", ("dot", "tikz")),
    "--momenta": ("with the momentum of each line", ("dot", "tikz")),
    "--keep-sides": ("with a crossing rather than a leg on the other side", ("tikz",)),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_process(parser, ranges=False)
    parser.add_argument(
        "--qgraf", metavar="FILE", help="take the model, process, selections and style from it"
    )
    how_many = parser.add_mutually_exclusive_group()
    how_many.add_argument("-n", type=arguments.number, help="how many diagrams (default: 1)")
    how_many.add_argument("--all", action="store_true", help="every diagram")
    parser.add_argument("--seed", type=arguments.number, help="the same seed gives the same ones")
    parser.add_argument("--unique", action="store_true", help="no diagram twice")
    parser.add_argument("--weighted", action="store_true", help="draw by the symmetry factors")
    parser.add_argument(
        "--pick", type=arguments.span, metavar="NUMBERS", help="only these of them: 2,5..8"
    )
    arguments.add_model(parser, required=False)
    arguments.add_define(parser)
    arguments.add_selection(parser)
    parser.add_argument(
        "--format",
        choices=(*FORMATS, "dot", "tikz", "form", "qgraf"),
        help="default: qgraf if there is a style, and else table",
    )
    parser.add_argument("--style", metavar="FILE", help="write them as this QGRAF style file says")
    parser.add_argument("--output", metavar="FILE", help="write to it, whole or not at all")
    parser.add_argument("--draw", metavar="FILE", help="draw them as .svg, .png or .pdf")
    for flag, (purpose, _) in _LOOKS.items():
        spellings = dict.fromkeys([flag, flag.replace("colour", "color")])
        parser.add_argument(*spellings, action="store_true", help=f"draw {purpose}")
    arguments.add_effort(parser)


def run(args: argparse.Namespace) -> Iterable[str]:
    """Sample, and write the files. What is left for standard output is made as it is written."""
    sheet = None if args.draw is None else figure_path(args.draw)
    output = None if args.output in (None, "-") else Path(args.output)
    if output is not None:
        check_target(output)
    if not args.all or args.pick:
        _check_sheet(args, len(args.pick) if args.pick else args.n or 1)
    with arguments.effort_from(args) as effort:
        inputs = sample_inputs.read(args, effort)
        inputs.protect(sheet, output)
        request, look = inputs.request, _look(args, inputs.format)
        if inputs.format in ("form", "qgraf"):
            writer = style_writer(request, inputs.style, inputs.writing)
        else:
            writer = partial(written, request, inputs.format, look)
        diagrams, total = _diagrams(args, inputs)
    files: dict[Path, bytes | Iterable[bytes]] = {}
    if sheet is not None:
        diagrams = [*(diagrams if args.force else islice(diagrams, MAX_DRAWN + 1))]
        _check_sheet(args, len(diagrams))
        title = "" if args.no_title else _title(args, request, len(diagrams), total)
        files[sheet] = encode(sheet_of(diagrams, title, look), sheet.suffix)
    pieces = writer(counted("writing", diagrams) if isinstance(diagrams, list) else diagrams)
    if isinstance(diagrams, list) or inputs.format in ALIGNED:
        pieces = iter([*pieces])  # so that a time-out leaves no part of them
    if output is not None:
        files[output] = (piece.encode(errors="backslashreplace") for piece in pieces)
    write_files(files)
    return "" if output else pieces


def _look(args: argparse.Namespace, format: str) -> Look:
    for flag, (_, formats) in _LOOKS.items():
        if getattr(args, flag[2:].replace("-", "_")) and not args.draw and format not in formats:
            others = f", or --format {' or '.join(formats)}" if formats else ""
            raise FeyncountError(f"{flag} is for drawings; add --draw FILE{others}")
    return Look(
        not args.no_labels, not args.no_captions, not args.no_colour, args.momenta, args.keep_sides
    )


def _diagrams(args: argparse.Namespace, inputs: Inputs) -> tuple[WithNumbers, Count | None]:
    """Each with its number, and the total if they are drawn from one."""
    wish = Wish(1 if args.n is None else args.n, args.seed, args.unique, args.all)
    first = 1 + inputs.writing.offset()
    if args.pick and args.pick[0] < first:
        raise FeyncountError(f"the diagrams are numbered from {first}; give --pick no lower number")
    if args.all:
        most = MAX_ALL if inputs.format in ALIGNED and not args.pick else MAX_LISTED
        every = enumerate(stream(inputs.request, wish, most), first)
        return _picked(every, args.pick) if args.pick else every, None
    some = fulfil(inputs.request, wish)
    if inputs.format in ("form", "qgraf") and some.total is not None:
        note(f"they are drawn from {_whole(inputs.request, some.total)}")
    numbered = [*enumerate(some, first)]
    return _picked(numbered, args.pick) if args.pick else numbered, some.total


def _picked(diagrams: WithNumbers, numbers: list[int]) -> WithNumbers:
    found, wanted, last = [], {*numbers}, 0
    for last, diagram in diagrams:
        found += [(last, diagram)] if last in wanted else []
        if last == numbers[-1]:
            return found
    raise FeyncountError(
        f"--pick asks for number {numbers[-1]}, but the last is {last}; pick among those, or ask "
        "for more with -n or --all"
    )


def _whole(request: Request, total: Count | None) -> str:
    if total is None:
        return "many diagrams"
    text = Result(total).grouped()
    return (
        f"a total weight of {text}" if request.weighted else f"{text} diagram{'s' * (total != 1)}"
    )


def _title(args: argparse.Namespace, request: Request, shown: int, total: Count | None) -> str:
    if not args.all:
        share = f"{shown:,} of {_whole(request, total)}"
    else:
        share = f"{'' if args.pick or shown == 1 else 'all '}{plural(shown, 'diagram')}"
    process = request.row(request.legs[0]).only() if args.qgraf else f"{args.legs} legs"
    middle = f"{'' if args.process else f'{process}, '}{plural(request.loops[0], 'loop')}: {share}"
    return arguments.title_from(args, request, middle, args.qgraf)


def _check_sheet(args: argparse.Namespace, diagrams: int) -> None:
    if args.draw is not None and diagrams > MAX_DRAWN and not args.force:
        raise FeyncountError(
            f"these diagrams are too many for a sheet, which holds {MAX_DRAWN}; draw fewer with -n "
            "or --pick, or lift the limit with --force"
        )

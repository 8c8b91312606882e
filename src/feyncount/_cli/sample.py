"""`feyncount sample`."""

import argparse

from feyncount._cli import arguments
from feyncount._counting.sample import Wish, fulfil
from feyncount._diagrams.diagram import Diagram
from feyncount._display.cells import Fields, Result, Row
from feyncount._output.figures import figure_path, save
from feyncount._output.tables.render import render
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.progress import counted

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
    with arguments.request_from(args, arguments.theory_from(args)) as request:
        diagrams = fulfil(request, wish)
    if path is not None:
        from feyncount._output.draw import draw

        _check_sheet(args, len(diagrams))
        loops, total = request.loops[0], Result(diagrams.total).grouped()
        share = "all" if args.all else f"{len(diagrams):,} of"
        share += " a total weight of" * request.weighted
        title = f"{request.theory.name}, {args.process or f'{args.legs} legs'}, {loops} loop"
        title += f"{'s' * (loops != 1)}: {share} {total}{' diagrams' * (not request.weighted)}"
        chosen = [*args.options, *args.where, *["counterterms"] * args.counterterms]
        chosen += [f"symmetrize {args.symmetrize}"] * bool(args.symmetrize)
        save(draw(diagrams, title=title + f" ({'; '.join(chosen)})" * bool(chosen)), path)
    if args.format in ("dot", "tikz"):
        write = Diagram.to_dot if args.format == "dot" else Diagram.to_tikz
        return "\n".join(map(write, counted("writing", diagrams)))
    if args.format == "json":
        return render([diagram._row() for diagram in counted("writing", diagrams)], "json")
    several = request.process is not None and request.process.only() is None
    rows = [_row(n, d, several) for n, d in enumerate(counted("writing", diagrams), 1)]
    return render(rows, args.format)


def _check_sheet(args: argparse.Namespace, diagrams: int) -> None:
    if args.draw is not None and diagrams > MAX_DRAWN and not args.force:
        raise FeyncountError(
            f"{diagrams:,} diagrams are too many for a sheet, which holds {MAX_DRAWN}; draw fewer "
            "with -n, or lift the limit with --force"
        )


def _row(number: int, diagram: Diagram, with_process: bool) -> Row:
    row: dict[str, object] = {"number": number}
    if with_process:
        row["process"] = Fields(diagram.process)
    row["factor"] = Result(diagram.symmetry_factor)
    if diagram.orders:
        row["order"] = " ".join(f"{name}=={n}" for name, n in diagram.orders.items() if n)
    if diagram._setting.theory.has_counterterms:
        marked = (
            f"{n}:{vertex.loops}" for n, vertex in enumerate(diagram.vertices) if vertex.loops
        )
        row["counterterms"] = " ".join(marked)
    row["legs_at"] = " ".join(str(vertex) for vertex, _ in diagram.legs)
    row["propagators"] = " ".join(f"{a}-{b}:{name}" for a, b, name in diagram.propagators)
    return row

"""`feyncount asymptotics`."""

import argparse

from feyncount._analysis.growth.asymptotics import MAX_CORRECTED_LOOPS, asymptotics
from feyncount._analysis.growth.estimates import Estimates
from feyncount._cli import arguments
from feyncount._counting.arguments import check_cells
from feyncount._display.views import as_text
from feyncount._model.model import wrap
from feyncount._output.charts import plot_asymptotics
from feyncount._output.saving import figure_path, save
from feyncount._runtime.notes import note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_model(parser)
    parser.add_argument(
        "--legs", type=arguments.span, default=[100], metavar="N", help="default: 100"
    )
    parser.add_argument("--loops", type=arguments.span, default=[0], metavar="L", help="default: 0")
    arguments.add_weighted(parser)
    parser.add_argument("--digits", type=arguments.number, default=12, help="default: 12")
    parser.add_argument("--terms", type=arguments.number, help="corrections (default: 3*L + 10)")
    parser.add_argument("--plot", metavar="FILE", help="draw the approach as .svg, .png or .pdf")
    arguments.add_format(parser)
    arguments.add_force(parser)


def run(args: argparse.Namespace) -> str:
    """The constants, and an estimate for each number of legs and of loops."""
    path = None if args.plot is None else figure_path(args.plot)
    theory = arguments.theory_from(args)
    check_cells(args.legs, args.loops)
    settings = {name: getattr(args, name) for name in ("weighted", "digits", "terms", "force")}
    laws = {n: asymptotics(wrap(theory), loops=n, **settings) for n in reversed(args.loops)}
    laws = dict(sorted(laws.items()))
    if args.terms is None and args.loops[-1] > MAX_CORRECTED_LOOPS:
        note(f"above {MAX_CORRECTED_LOOPS} loops the estimate is the leading term alone")
    estimates = Estimates(theory, laws, args.legs, args.weighted, args.force)
    if path is not None:
        del settings["digits"]
        save(plot_asymptotics(wrap(theory), legs=args.legs, loops=args.loops, **settings), path)
    return as_text(estimates, args.format)

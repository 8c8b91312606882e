"""`feyncount asymptotics`."""

import argparse

from feyncount._analysis.growth.asymptotics import MAX_CORRECTED_LOOPS, laws_for
from feyncount._analysis.growth.estimates import Estimates
from feyncount._cli import arguments
from feyncount._counting.arguments import check_cells
from feyncount._display.views import as_text
from feyncount._model.model import wrap
from feyncount._output.charts import plot_laws
from feyncount._output.saving import figure_path, save
from feyncount._runtime.notes import note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_many_legs(parser)
    parser.add_argument(
        "--legs", type=arguments.span, default=[100], metavar="N", help="in all; default: 100"
    )
    parser.add_argument("--loops", type=arguments.span, default=[0], metavar="L", help="default: 0")
    parser.add_argument("--digits", type=arguments.number, default=12, help="default: 12")
    parser.add_argument("--terms", type=arguments.number, help="how many corrections")
    arguments.add_plot(parser, "the approach")
    arguments.add_format(parser)


def run(args: argparse.Namespace) -> str:
    """The constants, and an estimate for each number of legs and of loops."""
    path = None if args.plot is None else figure_path(args.plot)
    model = wrap(arguments.theory_from(args))
    check_cells(args.legs, args.loops)
    with arguments.keywords_from(args) as keywords:
        laws = laws_for(
            model, args.process, args.loops, digits=args.digits, terms=args.terms, **keywords
        )
        if args.terms is None and args.process is None and args.loops[-1] > MAX_CORRECTED_LOOPS:
            note(f"above {MAX_CORRECTED_LOOPS} loops the estimate is the leading term alone")
        estimates = Estimates(laws, args.legs)
        if path is not None:
            save(plot_laws(laws, args.legs, args.force), path)
    return as_text(estimates, args.format)

"""`feyncount cost`."""

import argparse

from feyncount._analysis.recursion.cost import costs_of, explained_costs
from feyncount._cli import arguments
from feyncount._counting.arguments import make_request
from feyncount._display.views import as_text
from feyncount._output.charts import plot_costs, plotted
from feyncount._output.saving import figure_path, save
from feyncount._request.request import Effort


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_process(parser)
    arguments.add_model(parser)
    arguments.add_define(parser)
    arguments.add_only(parser)
    parser.add_argument("--auxiliary", action="store_true", help="split the quartic vertex")
    arguments.add_plot(parser, "the ratio against the legs")
    arguments.add_format(parser)
    arguments.add_force(parser)


def run(args: argparse.Namespace) -> str:
    """Steps and amputated diagrams, each of all orders up to the loops."""
    path = None if args.plot is None else figure_path(args.plot)
    theory, choices = arguments.theory_from(args), arguments.choices_from(args)
    request = make_request(
        theory, args.process, args.legs, args.loops, choices, Effort(args.force), "range"
    )
    shown = request if path is None else plotted(request)
    costs = explained_costs(request, args.auxiliary)
    if path is not None:
        drawn = costs if shown is request else costs_of(shown, args.auxiliary)
        save(plot_costs(shown, args.process, drawn), path)
    return as_text(costs, args.format)

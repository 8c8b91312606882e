"""`feyncount cost`."""

import argparse

from feyncount._analysis.recursion.cost import explained_costs
from feyncount._cli import arguments
from feyncount._counting.arguments import make_request
from feyncount._display.views import as_text
from feyncount._model.model import wrap
from feyncount._output.charts import plot_cost
from feyncount._output.saving import figure_path, save
from feyncount._request.request import Effort
from feyncount._runtime.errors import FeyncountError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_process(parser)
    arguments.add_model(parser)
    parser.add_argument("--auxiliary", action="store_true", help="split the quartic vertex")
    parser.add_argument("--plot", metavar="FILE", help="draw the ratio and the growth of D(N)")
    arguments.add_format(parser)
    arguments.add_force(parser)


def run(args: argparse.Namespace) -> str:
    """Steps and amputated diagrams, each of all orders up to the loops."""
    path = None if args.plot is None else figure_path(args.plot)
    theory = arguments.theory_from(args)
    if path is not None and not theory.one_field:
        raise FeyncountError("--plot draws against the legs, which needs a model of one field")
    request = make_request(theory, args.process, args.legs, args.loops, effort=Effort(args.force))
    costs = explained_costs(request, args.auxiliary)
    if path is not None:
        figure = plot_cost(
            wrap(theory),
            legs=request.legs,
            loops=args.loops,
            auxiliary=args.auxiliary,
            force=args.force,
        )
        save(figure, path)
    return as_text(costs, args.format)

"""`feyncount cost`."""

import argparse

from feyncount._analysis.recursion.cost import cost_table
from feyncount._cli import arguments
from feyncount._cli.count import explain_zeros
from feyncount._cli.terminal import notice
from feyncount._counting.arguments import make_request
from feyncount._display.cells import Result
from feyncount._model.model import wrap
from feyncount._output.charts import plot_cost
from feyncount._output.figures import figure_path, save
from feyncount._output.tables.render import render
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
    request = make_request(theory, args.process, args.legs, args.loops, force=args.force)
    costs = cost_table(request, args.auxiliary)
    explain_zeros(request, {cell: cost.diagrams for cell, cost in costs.items()})
    if request.legs[0] < 3:
        notice("with fewer than three legs the recursion has no steps")
    if path is not None:
        settings = {name: getattr(args, name) for name in ("loops", "auxiliary", "force")}
        save(plot_cost(wrap(theory), legs=request.legs, **settings), path)
    readable = args.format in ("table", "latex")
    rows = []
    for (legs, loops), cost in costs.items():
        ratio = None if cost.ratio is None else Result(cost.ratio)
        rows.append(
            {
                "legs": legs,
                "loops": loops,
                "cost": Result(cost.steps),
                "diagrams": Result(cost.diagrams),
                "ratio": ratio.rounded(4) if ratio and readable else ratio,
                "wins_from": cost.wins_from,
                "closed_form": cost.closed_form,
            }
        )
    if not readable:
        return render(rows, args.format)
    output = render(rows, args.format, list(rows[0])[: 6 if theory.one_field else 5])
    form = rows[0]["closed_form"]
    return output + (f"\ntree-level cost = {form}\n" if form and args.format == "table" else "")

"""`feyncount formula`."""

import argparse

from feyncount._analysis.formulas.formula import formula, is_onepi
from feyncount._cli import arguments
from feyncount._display.views import FOR_PROGRAMS, View
from feyncount._model.model import wrap
from feyncount._output.tables.render import render
from feyncount._runtime.notes import note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument("--loops", type=arguments.number, required=True, metavar="L")
    arguments.add_model(parser, required=False)
    parser.add_argument("--options", action="append", default=[], help="onepi, for 1PI diagrams")
    arguments.add_weighted(parser)
    arguments.add_format(parser, "sympy", "mathematica")
    arguments.add_force(parser)


def run(args: argparse.Namespace) -> str:
    """The formula alone, so that it can be pasted; its symbols are explained on standard error."""
    if args.model is None:
        arguments.refuse_without_model(args)
    theory = None if args.model is None else arguments.theory_from(args)
    text = formula(
        None if theory is None else wrap(theory),
        loops=args.loops,
        options=args.options,
        weighted=args.weighted,
        syntax=args.format if args.format in ("latex", "mathematica") else "sympy",
        force=args.force,
    )
    if args.format in FOR_PROGRAMS:
        return render(View([{"legs": None, "loops": args.loops, "formula": text}]), args.format)
    at = "x" if is_onepi(args.options) else "phi"
    legend = ["the coefficient of x^N/N! counts the diagrams with N legs"]
    if at == "phi":
        legend.append("phi = x + V'(phi)")
    if theory is None:
        legend += [f"v = V''({at})", f"Vk is the k-th derivative of V at {at}, ck that at 0"]
    note("; ".join(legend))
    return text + "\n"

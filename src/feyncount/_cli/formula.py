"""`feyncount formula`."""

import argparse

from feyncount._analysis.formulas.formula import formula, is_onepi
from feyncount._cli import arguments
from feyncount._display.views import FOR_PROGRAMS, View
from feyncount._model.model import wrap
from feyncount._output.tables.render import render
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_many_legs(parser, needs_model=False)
    parser.add_argument("--loops", type=arguments.number, metavar="L", help="for a process: 0")
    arguments.add_format(parser, "sympy", "mathematica")


def run(args: argparse.Namespace) -> str:
    """The formula alone, so that it can be pasted; its symbols are explained on standard error."""
    if args.model is None:
        arguments.refuse_without_model(args, "process")
    if args.loops is None and args.process is None:
        raise FeyncountError("give --loops, or a process such as 'g g > t t~ n*g'")
    theory = None if args.model is None else arguments.theory_from(args)
    with arguments.keywords_from(args) as keywords:
        text = formula(
            None if theory is None else wrap(theory),
            args.process,
            loops=args.loops or 0,
            syntax=args.format if args.format in ("latex", "mathematica") else "sympy",
            **keywords,
        )
    if args.format in FOR_PROGRAMS:
        row = {"legs": None, "loops": args.loops or 0, "formula": text}
        return render(View([row | {"x": text.x} if text.x else row]), args.format)
    if text.x:
        note(f"the coefficient of x^n/n! counts the diagrams with n repeated legs; x = {text.x}")
        return text + "\n"
    at = "x" if is_onepi(args.options) else "phi"
    legend = ["the coefficient of x^N/N! counts the diagrams with N legs"]
    if at == "phi":
        legend.append("phi = x + V'(phi)")
    if theory is None:
        legend += [f"v = V''({at})", f"Vk is the k-th derivative of V at {at}, ck that at 0"]
    note("; ".join(legend))
    return text + "\n"

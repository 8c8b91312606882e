"""`feyncount asymptotics`."""

import argparse
from fractions import Fraction

from feyncount._analysis.growth.asymptotics import MAX_CORRECTED_LOOPS, Asymptotics, asymptotics
from feyncount._cli import arguments
from feyncount._cli.terminal import notice
from feyncount._counting.arguments import check_cells
from feyncount._display.cells import Result, Row
from feyncount._model.model import wrap
from feyncount._output import panels
from feyncount._output.charts import EXACT_LEGS, exact_counts, plot_asymptotics
from feyncount._output.figures import figure_path, save
from feyncount._output.tables.render import render

_EXACT_LOOPS = 8
_SHOWN_CORRECTIONS = 3
_READABLE = ("legs", "loops", "estimate", "leading", "exact", "symmetry_factor")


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
        notice(f"above {MAX_CORRECTED_LOOPS} loops the estimate is the leading term alone")
    few = [n for n in args.legs if n <= EXACT_LEGS], [n for n in laws if n <= _EXACT_LOOPS]
    distinct, weighted = exact_counts(theory, *few, args.force)
    rows = [
        _row(law, legs, loops, distinct, weighted, args.weighted)
        for legs in args.legs
        for loops, law in laws.items()
    ]
    if path is not None:
        del settings["digits"]
        save(plot_asymptotics(wrap(theory), legs=args.legs, loops=args.loops, **settings), path)
    if args.format in ("json", "csv"):
        return render(rows, args.format)
    rounded = [
        {k: v.rounded(12) if isinstance(v, Result) else v for k, v in row.items()} for row in rows
    ]
    table = render(rounded, args.format, _READABLE)
    return f"{_constants(laws)}\n\n{table}" if args.format == "table" else table


def _row(
    law: Asymptotics,
    legs: int,
    loops: int,
    distinct: panels.Counts,
    weighted: panels.Counts,
    by_weight: bool,
) -> Row:
    cell = legs, loops
    exact = (weighted if by_weight else distinct).get(cell)
    factor = Fraction(weighted[cell], distinct[cell]) if distinct.get(cell) else None
    results = {
        "estimate": law.estimate(legs),
        "leading": law.leading(legs),
        "exact": exact,
        "symmetry_factor": factor,
        "phi_c": law.phi_c,
        "x_c": law.x_c,
        "C": law.C,
        "w": law.w,
    }
    return {
        "legs": legs,
        "loops": loops,
        **{name: None if value is None else Result(value) for name, value in results.items()},
        "corrections": [Result(c) for c in law.corrections],
    }


def _constants(laws: dict[int, Asymptotics]) -> str:
    """What does not depend on the legs."""
    first = next(iter(laws.values()))
    lines = [f"{name} = {getattr(first, name)}" for name in ("phi_c", "x_c", "C")]
    if first.period > 1:
        lines.append(f"only N = 2 - 2L (mod {first.period}) legs occur")
    for loops, law in laws.items():
        if law.w is not None:
            lines.append(f"w_{loops} = {Result(law.w)}")
        terms = [
            f" {'-' if c < 0 else '+'} {abs(c):.6g}/N^{j / 2:g}"
            for j, c in enumerate(law.corrections[:_SHOWN_CORRECTIONS], 1)
            if c
        ]
        if terms:
            lines.append(f"L = {loops}: count/leading = 1{''.join(terms)} + ...")
    return "\n".join(lines)

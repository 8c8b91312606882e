"""`feyncount skeletons`."""

import argparse

from feyncount._cli import arguments
from feyncount._cli.count import explain_zeros
from feyncount._counting import limits
from feyncount._counting.arguments import make_request
from feyncount._counting.skeletons import skeleton_row, skeletons
from feyncount._model.model import wrap
from feyncount._output.figures import figure_path, save
from feyncount._output.tables.render import render


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_process(parser, ranges=False, needs_loops=True)
    parser.add_argument("--draw", metavar="FILE", help="draw them as .svg, .png or .pdf")
    arguments.add_model(parser, required=False)
    arguments.add_define(parser)
    arguments.add_selection(parser)
    arguments.add_weighted(parser)
    arguments.add_format(parser)
    arguments.add_effort(parser)


def run(args: argparse.Namespace) -> str:
    """List the skeletons: all of them, or those that a model's vertices can fill."""
    path = None if args.draw is None else figure_path(args.draw)
    theory, legs = None, args.legs
    if args.model is None:
        counting = (
            "process",
            "legs",
            "options",
            "where",
            "define",
            "symmetrize",
            "counterterms",
            "weighted",
            "jobs",
            "scheduler",
        )
        arguments.refuse_without_model(args, *counting)
    else:
        theory = arguments.theory_from(args)
    if path is not None and not args.force:
        cubic = theory is not None and theory.largest_degree == 3
        limits.check("loops", args.loops, 6 if cubic else 5, "for one sheet")
    with arguments.selecting(args) as more:
        model = None if theory is None else wrap(theory)
        found = skeletons(
            model, args.process, loops=args.loops, legs=legs, define=args.define, **more
        )
    title = f"{args.loops}-loop skeletons and their symmetry factors"
    if theory is not None and found[0].count is not None:
        request = make_request(theory, args.process, legs, args.loops, define=args.define)
        legs = request.legs[0]
        explain_zeros(request, {(legs, args.loops): sum(s.count or 0 for s in found)})
        title = f"{theory.name}, {args.process or f'{legs} legs'}: {title}"
    if path is not None:
        from feyncount._output.draw import draw

        save(draw(found, title=title), path)
    rows = [skeleton_row(skeleton) for skeleton in found]
    return render([{"legs": legs, **row} for row in rows], args.format, list(rows[0]))

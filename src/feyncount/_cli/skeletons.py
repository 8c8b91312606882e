"""`feyncount skeletons`."""

import argparse

from feyncount._cli import arguments
from feyncount._counting import limits
from feyncount._counting.arguments import Choices
from feyncount._counting.skeletons import list_skeletons
from feyncount._display.views import as_text
from feyncount._output.draw import draw
from feyncount._output.saving import figure_path, save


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
    if args.model is None:
        counting = [name for name in Choices._fields if name in args]
        arguments.refuse_without_model(args, "process", "legs", *counting, "jobs", "scheduler")
    theory = None if args.model is None else arguments.theory_from(args)
    if path is not None and not args.force:
        cubic = theory is not None and theory.largest_degree == 3
        limits.check("loops", args.loops, 6 if cubic else 5, "for one sheet")
    with arguments.effort_from(args) as effort:
        choices = arguments.choices_from(args)
        found = list_skeletons(theory, args.process, args.legs, args.loops, choices, effort)
    if path is not None:
        title = f"{args.loops}-loop skeletons and their symmetry factors"
        if theory is not None and found[0].count is not None:
            title = f"{theory.name}, {args.process or f'{args.legs} legs'}: {title}"
        save(draw(found, title=title), path)
    return as_text(found, args.format)

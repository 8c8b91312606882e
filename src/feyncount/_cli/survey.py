"""`feyncount survey`."""

import argparse

from feyncount._cli import arguments
from feyncount._counting.survey import survey_of
from feyncount._display.views import as_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_process(parser, ranges=False)
    how = parser.add_mutually_exclusive_group()
    how.add_argument("-n", type=arguments.number, help="estimate from a sample of this size")
    how.add_argument("--all", action="store_true", help="be exact up to the limit of listing")
    parser.add_argument("--seed", type=arguments.number, help="the same seed gives the same sample")
    arguments.add_model(parser)
    arguments.add_define(parser)
    arguments.add_selection(parser)
    arguments.add_weighted(parser)
    arguments.add_format(parser)
    arguments.add_effort(parser)


def run(args: argparse.Namespace) -> str:
    """A row for each step."""
    with arguments.request_from(args) as request:
        return as_text(survey_of(request, args.n, args.seed, args.all, {}), args.format)

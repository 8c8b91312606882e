"""`feyncount count`."""

import argparse

from feyncount._cli import arguments
from feyncount._counting.forecasts.report import forecast_for
from feyncount._counting.run import breakdowns, table
from feyncount._display.views import as_text
from feyncount._request.request import Request
from feyncount._request.splits import KINDS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_process(parser)
    arguments.add_model(parser)
    arguments.add_define(parser)
    arguments.add_selection(parser)
    arguments.add_weighted(parser)
    parser.add_argument(
        "--by",
        action="append",
        default=[],
        metavar="WHAT",
        help=f"break it down by {', '.join(KINDS)}; arguments follow a colon, as in iprop:t,b",
    )
    arguments.add_format(parser)
    arguments.add_effort(parser)
    arguments.add_verify(parser)
    arguments.add_dry_run(parser)


def run(args: argparse.Namespace) -> str:
    """Count, and return the table."""
    with arguments.request_from(args) as request:
        if args.dry_run:
            return dry_run(request, args)
        return as_text(
            breakdowns(request) if request.by else table(request, explain=True), args.format
        )


def dry_run(request: Request, args: argparse.Namespace) -> str:
    """The forecast, as JSON unless a format is named."""
    style = args.format if "format" in vars(args).get("given", ()) else "json"
    return as_text(forecast_for(request), style)

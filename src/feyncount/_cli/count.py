"""`feyncount count`."""

import argparse
from pathlib import Path

from feyncount._cli import arguments
from feyncount._counting.forecasts.report import forecast_for
from feyncount._counting.run import breakdowns, table
from feyncount._display.views import as_text
from feyncount._request.request import Request
from feyncount._request.splits import KINDS
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import keeping_finished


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
    arguments.add_plot(parser, "the counts against the legs or the loops")
    arguments.add_format(parser)
    arguments.add_effort(parser)
    arguments.add_verify(parser)
    arguments.add_dry_run(parser)


def run(args: argparse.Namespace) -> str:
    """Count, and return the table."""
    path = None if args.plot is None else _plot_path(args)
    with arguments.request_from(args, "range") as request:
        if args.dry_run:
            return dry_run(request, args)
        if path is not None and len(request.legs) == len(request.loops) == 1:
            raise FeyncountError(
                "--plot needs a range, such as --loops 0..3 or 0..8g in the process"
            )
        result = breakdowns(request) if request.by else table(request, explain=True)
    if path is not None:
        from feyncount._output.count_plots import plot_table
        from feyncount._output.saving import save

        with keeping_finished(lambda: as_text(result, "table")):
            save(plot_table(result, arguments.title_from(args, request)), path)
    return as_text(result, args.format)


def _plot_path(args: argparse.Namespace) -> Path:
    from feyncount._output.saving import figure_path

    if args.dry_run:
        raise FeyncountError("a forecast (--dry-run) has no counts to plot; leave one of them out")
    return figure_path(args.plot)


def dry_run(request: Request, args: argparse.Namespace) -> str:
    """The forecast, as JSON unless a format is named."""
    style = args.format if "format" in vars(args).get("given", ()) else "json"
    return as_text(forecast_for(request), style)

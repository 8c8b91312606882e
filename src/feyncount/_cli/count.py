"""`feyncount count`."""

import argparse
from collections.abc import Mapping

from feyncount._cli import arguments
from feyncount._cli.terminal import notice
from feyncount._counting import methods
from feyncount._counting.integrals import Cell
from feyncount._counting.results import Count, Part, count_rows, part_rows
from feyncount._counting.run import breakdown, table
from feyncount._display.cells import Result
from feyncount._output.tables.render import READABLE, render
from feyncount._request.conservation import why_zero
from feyncount._request.request import Request
from feyncount._runtime.errors import FeyncountError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    arguments.add_process(parser)
    arguments.add_model(parser)
    arguments.add_define(parser)
    arguments.add_selection(parser)
    arguments.add_weighted(parser)
    parser.add_argument(
        "--by", metavar="WHAT", help=f"break it down by {', '.join(methods.BREAKDOWNS)}[:FIELDS]"
    )
    arguments.add_format(parser)
    arguments.add_effort(parser)
    arguments.add_verify(parser)
    arguments.add_dry_run(parser)


def run(args: argparse.Namespace) -> str:
    """Count, and return the table."""
    with arguments.request_from(args, arguments.theory_from(args)) as request:
        if args.dry_run:
            return dry_run(request, args.by, args)
        return (
            broken_down(request, args.by, args.format)
            if args.by is not None
            else whole(request, args.format)
        )


def dry_run(request: Request, by: str | None, args: argparse.Namespace) -> str:
    """The forecast, as JSON unless a format is named."""
    from feyncount._counting.forecasts.report import forecast_rows, forecasts

    if request.effort.verify:
        raise FeyncountError("--dry-run has no count to verify; leave one of the two out")
    style = args.format if "format" in vars(args).get("given", ()) else "json"
    jobs = methods.jobs(request, by)
    return render(forecast_rows(forecasts(jobs), style in READABLE), style)


def whole(request: Request, style: str) -> str:
    """A row for each count; for readers, a grid if both legs and loops vary."""
    counts = table(request)
    explain_zeros(request, counts)
    return render(count_rows(counts, grid=style in READABLE), style)


def broken_down(request: Request, by: str, style: str, grand_total: bool = False) -> str:
    """A row for each part; for readers, a total too."""
    cells, totals = parts_and_totals(request, by)
    by = by.partition(":")[0]
    rows = part_rows(cells, by, readable=style in READABLE)
    if grand_total and len(cells) > 1:
        rows.append({by: "all loops", "count": Result(sum(totals.values()))})
    return render(rows, style, ["legs", "loops", by, "count"])


def parts_and_totals(request: Request, by: str) -> tuple[dict[Cell, list[Part]], dict[Cell, Count]]:
    """A breakdown and its totals, with the reason for a total of 0 on standard error."""
    cells = breakdown(request, by)
    totals: dict[Cell, Count] = {
        c: sum(part.diagrams for part in parts) for c, parts in cells.items()
    }
    explain_zeros(request, totals)
    return cells, totals


def explain_zeros(request: Request, counts: Mapping[Cell, Count]) -> None:
    """Say why there are no diagrams, where a general reason exists."""
    zeros = [cell for cell, count in counts.items() if not count]
    said = set()
    for legs, loops in zeros[:1000]:
        reason = why_zero(request.theory, request.row(legs), loops)
        if reason and reason[:20] not in said:  # each kind of reason once
            said.add(reason[:20])
            where = f" for legs = {legs}, loops = {loops}" + " (and others)" * (len(zeros) > 1)
            notice(f"no diagrams{where * (len(counts) > 1)}: {reason}")

"""Count a card: each of its lines, and the totals of each `output`."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from feyncount._display import rendering
from feyncount._display.cells import Result
from feyncount._display.views import View
from feyncount._madgraph.commands import Block, at_line, follow, mixed
from feyncount._madgraph.line_counts import count_line
from feyncount._madgraph.results import BlockCount, CardCount, LineCount, add_up
from feyncount._madgraph.setup import Setup
from feyncount._readers.load import with_notes
from feyncount._readers.madgraph.card import Command
from feyncount._readers.madgraph.files import commands_in, read_card
from feyncount._readers.text import PathLike, model_folders
from feyncount._request.typography import plain
from feyncount._runtime.checks import texts
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.notes import STOPS, collected, keeping_finished, note
from feyncount._runtime.public import public
from feyncount._runtime.wording import quote


@public
def count_card(
    card: PathLike | Iterable[str],
    *,
    models: PathLike | Iterable[PathLike] = (),
    force: bool = False,
    timeout: float | None = None,
) -> CardCount:
    """The processes and diagrams that MadGraph generates for a card: a path, or a list of commands.

    `models` are folders that hold UFO models. `force` lifts the limits on legs and subprocesses.

    >>> result = count_card(["import model sm", "generate p p > t t~ j"])
    >>> result.processes, result.diagrams
    (13, 76)
    """
    if isinstance(card, str | os.PathLike):
        path = Path(os.path.expanduser(card))
        if isinstance(card, str) and ">" in card and not os.path.exists(path):
            raise FeyncountError("a string is the path of a card; give commands as a list of lines")
        return count_commands(
            partial(read_card, path), os.fspath(card), [path.parent], models, force
        )
    lines = (line.rstrip("\r\n") for line in texts(card, "a card's commands"))
    read = partial(commands_in, plain("\n".join(lines)), "card")
    return count_commands(read, "card", [], models, force)


def count_commands(
    read: Callable[[], Sequence[Command]],
    file: str,
    beside: Sequence[Path],
    models: PathLike | Iterable[PathLike],
    force: bool,
) -> CardCount:
    """What `count_card` does once it can `read` the card; `beside` holds the card's folder."""
    with collected() as notices:
        given = read()
        blocks = follow(given, Setup(model_folders(models), beside), force)
        if not blocks:
            raise FeyncountError(
                "there is no 'generate' line; is this a process card?",
                given[-1].place if given else Place(file, 1),
            )
        counted = _count_blocks(blocks)
        if len(blocks) > 1:
            note(f"the card has {len(blocks)} outputs, each with its own total; they do not add up")
    for notice in notices:
        note(notice)
    last = counted[-1]
    return CardCount(
        processes=last.processes,
        lines=last.lines,
        notices=tuple(notices),
        blocks=tuple(counted),
        **add_up(last.lines),
    )


def _count_blocks(blocks: Sequence[Block]) -> list[BlockCount]:
    """An earlier block that was read but cannot be counted is left out, with a note."""
    known: dict[int, LineCount] = {}  # by the identity of the line, which blocks may share
    found = []

    def so_far() -> str:
        rows = [{"line": line.line, "count": Result(line.diagrams)} for line in known.values()]
        return rendering.as_table(View(rows), "table")

    with keeping_finished(so_far):
        for number, block in enumerate(blocks, 1):
            try:
                found.append(_count_block(number, block, known))
            except FeyncountError as error:
                if block is blocks[-1] or isinstance(error, STOPS):
                    raise
                note(f"the output {quote(block.output)} is left out: {error}")
    return found


def _count_block(number: int, block: Block, known: dict[int, LineCount]) -> BlockCount:
    for line in block.lines:
        if id(line) not in known:
            with_notes(line.model.theory)
            with at_line(line.place):
                known[id(line)] = count_line(line)
    counts = tuple(known[id(line)] for line in block.lines)
    # A [QCD] line without trees is a [noborn=QCD] line to MadGraph.
    next_to_leading = [c for line, c in zip(block.lines, counts, strict=True) if line.mode == "all"]
    if len({bool(count.born) for count in next_to_leading if count.diagrams}) > 1:
        with at_line(block.lines[-1].place):
            raise mixed("[QCD]", "loop-induced")
    processes = sum(count.processes for count in counts)
    return BlockCount(
        number=number, output=block.output, processes=processes, lines=counts, **add_up(counts)
    )

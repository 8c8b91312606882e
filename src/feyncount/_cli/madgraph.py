"""`feyncount madgraph`."""

import argparse
import sys
from functools import partial
from pathlib import Path

from feyncount._cli import arguments
from feyncount._display.views import as_text
from feyncount._madgraph.card import count_card, count_commands
from feyncount._madgraph.results import BySubprocess, CardCount
from feyncount._readers.madgraph.card import Command
from feyncount._readers.madgraph.files import read_stream
from feyncount._request.typography import plain
from feyncount._runtime.errors import FeyncountError, Place


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command's arguments."""
    parser.add_argument(
        "card", nargs="?", help="a process card, banner, event file or script; - is standard input"
    )
    parser.add_argument("--model", metavar="NAME", help="without a card; default: sm")
    parser.add_argument(
        "--generate", action="append", default=[], metavar="PROCESS", help="a line, without a card"
    )
    arguments.add_define(parser)
    parser.add_argument(
        "--models",
        action="append",
        default=[],
        metavar="DIR",
        help="a folder that holds UFO models",
    )
    parser.add_argument("--by", choices=["process"], help="list the subprocesses")
    arguments.add_format(parser)
    parser.add_argument(
        "--force", action="store_true", help="lift the limits on legs and subprocesses"
    )


def run(args: argparse.Namespace) -> str:
    """A row for each line, or for each subprocess."""
    result = _count(args)
    return as_text(result if args.by is None else BySubprocess(result), args.format)


def _count(args: argparse.Namespace) -> CardCount:
    if args.card is None:
        if not args.generate:
            raise FeyncountError('give a card, or a process as in --generate "p p > t t~"')
        return count_commands(partial(_from_flags, args), "--generate", [], args.models, args.force)
    if args.generate or args.define or args.model is not None:
        raise FeyncountError("give a card or --model, --define and --generate, not both")
    if args.card != "-":
        return count_card(Path(args.card), models=args.models, force=args.force)
    name = "standard input"
    read = partial(read_stream, sys.stdin.buffer, name)
    return count_commands(read, name, [], args.models, args.force)


def _from_flags(args: argparse.Namespace) -> list[Command]:
    given = [] if args.model is None else [Command(f"import model {args.model}", Place("--model"))]
    given += [Command(f"define {plain(text)}", Place("--define")) for text in args.define]
    for number, text in enumerate(args.generate, 1):
        process = " ".join(plain(text).partition("#")[0].split()).removeprefix("generate ")
        given.append(Command(f"add process {process}", Place("--generate", number)))
    return given

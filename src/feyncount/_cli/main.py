"""The `feyncount` command."""

import argparse
import gc
import io
import os
import signal
import sys
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import NoReturn

from feyncount import __version__
from feyncount._cli.arguments import Parser, seconds
from feyncount._cli.terminal import notice, progress_bar
from feyncount._runtime.errors import FeyncountError, Terminated
from feyncount._runtime.guard import guarded
from feyncount._runtime.machine import collect_rarely
from feyncount._runtime.notes import read_by
from feyncount._runtime.progress import Step, watching
from feyncount._runtime.wording import nearest, quote

COMMANDS = {
    "count": "count the diagrams of a process",
    "qgraf": "count the diagrams that a QGRAF control file asks for",
    "madgraph": "count the diagrams that a MadGraph card asks for",
    "feynarts": "count the diagrams that a FeynArts script asks for",
    "survey": "tell how many diagrams do not vanish, are planar, or are distinct topologies",
    "sample": "show a fair random sample of the diagrams, or all of a few",
    "model": "show the fields, vertices and orders of a model",
    "skeletons": "list or draw the vacuum skeletons of a loop order",
    "formula": "derive the generating function for any number of like legs",
    "asymptotics": "tell how a count grows with the legs",
    "cost": "compare Caravaglios-Moretti recursion with the number of diagrams",
    "paper": "recompute the tables of van Eijk, Kleiss and Lazopoulos",
}
_ENDINGS = ("SIGTERM", "SIGHUP", "SIGXCPU")  # how batch systems and terminals end a job
_stops: list[KeyboardInterrupt] = []  # those that signals have raised
_CURLY = tuple("\u2018\u2019\u201c\u201d\u201e")


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = Parser(
        prog="feyncount",
        description="Exact numbers of Feynman diagrams, without generating them.",
        epilog='example: feyncount count "g g > g g" --model qcd --loops 0..3',
    )
    parser.add_argument("--version", action="version", version=f"feyncount {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    chosen = arguments[0] if arguments else "--help"
    if chosen not in COMMANDS and not chosen.startswith("-"):
        raise FeyncountError(f"unknown command {quote(chosen)}; {nearest(chosen, COMMANDS)}")
    for name, purpose in COMMANDS.items():
        if name == chosen:  # only this command's module is loaded
            module = import_module(f"feyncount._cli.{name}")
            command = commands.add_parser(name, description=f"{purpose[0].upper()}{purpose[1:]}.")
            command.set_defaults(command=module.run)
            module.add_arguments(command)
            command.add_argument(
                "--timeout", type=seconds, metavar="SECONDS", help="stop after so long"
            )
            return command.parse_args(_rejoined(arguments[1:]))
        commands.add_parser(name, help=purpose)
    return parser.parse_args(arguments or [chosen])


def _rejoined(arguments: Sequence[str]) -> list[str]:
    """A shell splits what stands in curly quotes; put it together again, without them."""
    joined: list[str] = []
    for word in arguments:
        inside = joined and joined[-1][:1] in _CURLY and joined[-1][1:][-1:] not in _CURLY
        joined.append(f"{joined.pop()} {word}" if inside and not word.startswith("--") else word)
    return [w[1:-1] if len(w) > 1 and w[0] in _CURLY and w[-1] in _CURLY else w for w in joined]


def main(arguments: Sequence[str]) -> int:
    """Run a command, and return the exit status."""
    try:
        args = _parse(arguments)
        with read_by(notice), guarded(args.timeout), watching(_raise_lost_stop):
            with progress_bar():
                output = args.command(args)
            if isinstance(output, str):
                return _write([output]) if output else 0
            # These pieces are made as they are written. A bar would get in among them on a screen.
            is_file = sys.stdout and sys.stdout.seekable() and not sys.stdout.isatty()
            with progress_bar() if is_file else nullcontext():
                return _write(output)
    except FeyncountError as error:
        notice(str(error), "error")
        return 2
    except Terminated as stop:
        print(f"feyncount: ended by {signal.Signals(stop.signal).name}", file=sys.stderr)
        return 128 + stop.signal
    except KeyboardInterrupt:
        print("feyncount: interrupted", file=sys.stderr)
        return 130


def _write(pieces: Iterable[str]) -> int:
    if sys.stdout is None:
        raise FeyncountError("cannot write the result: standard output is closed")
    try:
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
    except FeyncountError:  # a time-out is an OSError too
        raise
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for Python's last flush
        if isinstance(error, BrokenPipeError):  # as after `| head`
            return 141
        raise FeyncountError(f"cannot write the result: {error.strerror}") from None
    return 0


def _stop(number: int, _: object) -> NoReturn:
    if number != signal.SIGINT:
        signal.signal(number, signal.SIG_IGN)  # a batch system may send it to each step of a job
    _stops.append(KeyboardInterrupt() if number == signal.SIGINT else Terminated(number))
    raise _stops[-1]


def _raise_lost_stop(_: Step) -> None:
    """Python drops an exception that a signal raises within a finaliser, or some compiled code."""
    if _stops and sys.exception() is None:
        raise _stops.pop()


def run() -> None:
    """The entry point of the process."""
    # No BLAS is used, and its threads would delay the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_rarely()
    for name in _ENDINGS:
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:  # under nohup it is ignored
            signal.signal(number, _stop)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _stop)
    if isinstance(sys.stdout, io.TextIOWrapper):
        if isinstance(sys.stdout.buffer, io.RawIOBase):  # unbuffered, it may write just a part
            sys.stdout = io.TextIOWrapper(io.BufferedWriter(sys.stdout.buffer), sys.stdout.encoding)
        sys.stdout.reconfigure(errors="backslashreplace")
    status = main(sys.argv[1:])
    gc.freeze()  # or Python would search all objects once more as it ends
    sys.exit(status)

"""What `feyncount sample` reads: a process or a control file, and perhaps a style."""

import argparse
import os
from pathlib import Path
from typing import NamedTuple

from feyncount._cli import arguments
from feyncount._counting.arguments import control_request, make_request
from feyncount._readers.qgraf_style import StyleFile, read_style
from feyncount._readers.qgraf_writing import Writing
from feyncount._request.request import Effort, Request
from feyncount._runtime.errors import FeyncountError, Place

_IN_THE_FILE = ("process", "legs", "model", "restrict", "flavours", "define")


class Inputs(NamedTuple):
    """The request, how its diagrams are to be written, and the `files` that were read."""

    request: Request
    format: str
    style: StyleFile | None
    writing: Writing
    files: list[str]

    def protect(self, *targets: Path | None) -> None:
        """Refuse to write over any of those, or twice to one file."""
        taken = dict.fromkeys(
            map(os.path.realpath, self.files), "is one of the files that the diagrams come from"
        )
        for target in filter(None, targets):
            if cause := taken.get(os.path.realpath(target)):
                raise FeyncountError(f"{str(target)!r} {cause}; write to another file")
            taken[os.path.realpath(target)] = "is given to both --draw and --output"


def read(args: argparse.Namespace, effort: Effort) -> Inputs:
    """Read and check them all."""
    choices, writing = arguments.choices_from(args), Writing()
    if args.qgraf is not None:
        _refuse_twice_given(args)
        variants = arguments.variants_from(args)
        request, control = control_request(
            args.qgraf, args.submodel, args.loop_order, variants, choices, effort
        )
        writing, loops = Writing((*control.statements,)), _loop_order(args, request.loops)
        request = request._replace(loops=[loops], momenta=writing.momenta(loops))
        files = [args.qgraf, control.model_file, *writing.styles()]
    elif args.model is None:
        raise FeyncountError("give --model, or a control file with --qgraf")
    else:
        theory = arguments.theory_from(args)
        request = make_request(theory, args.process, args.legs, args.loops, choices, effort)
        files = [os.path.expanduser(name) for name in (args.model, args.restrict) if name]
        files = [*filter(os.path.isfile, files)]
    named = _style_file(args, writing)
    if named is None:
        return Inputs(request, args.format or "table", None, writing, files)
    style = read_style(*named)
    writing.note_unused(args.output is not None)
    return Inputs(request, "qgraf", style, writing, [*files, named[0]])


def _refuse_twice_given(args: argparse.Namespace) -> None:
    for name in _IN_THE_FILE:
        if getattr(args, name) not in (None, []):
            what = "the process" if name == "process" else f"--{name}"
            raise FeyncountError(
                f"the control file gives the model and the process; leave out {what}, or --qgraf"
            )


def _loop_order(args: argparse.Namespace, orders: list[int]) -> int:
    """That of a control file. If it has a range, --loops chooses."""
    is_given = "loops" in args.given
    if args.loops in orders if is_given else len(orders) == 1:
        return int(args.loops) if is_given else orders[0]
    if len(orders) == 1:
        cause = f"the file says loops = {orders[0]}; change it there, and leave out --loops"
    else:
        cause = (
            f"a sample has one loop order; choose one of {orders[0]} to {orders[-1]} with --loops"
        )
    raise FeyncountError(cause, Place(args.qgraf))


def _style_file(args: argparse.Namespace, writing: Writing) -> tuple[str, Place | None] | None:
    """The one to write with, and where it is named."""
    if args.format not in (None, "qgraf"):
        if args.style is not None:
            raise FeyncountError(f"give --style or --format {args.format}, not both")
        return None
    named = writing.style() if args.style is None else (args.style, None)
    if named is None and args.format == "qgraf":
        raise FeyncountError(
            "--format qgraf needs a style; give --style FILE, or a control file that names one. "
            "--format form needs none"
        )
    if named and named[1] and not os.path.exists(named[0]):
        raise FeyncountError(
            f"the style file {named[0]!r} does not exist; check the path, give --style FILE, or "
            "take a format that needs none, such as --format table",
            named[1],
        )
    return named

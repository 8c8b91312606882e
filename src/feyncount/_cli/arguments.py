"""The arguments that several commands share."""

import argparse
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from feyncount._cli.cluster import connect
from feyncount._counting.arguments import MAX_CELLS, Choices, Takes, make_request
from feyncount._display.views import FORMATS
from feyncount._model.theory import Theory
from feyncount._model.variants import Variants
from feyncount._readers.load import load_theory, with_notes
from feyncount._request.request import Effort, Request
from feyncount._request.selection import OPTIONS, SIDES
from feyncount._request.typography import plain
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote

MODEL_HELP = (
    "phi3, phi4, phi3+phi5, ..., gluon, effective, qed, qcd, sm, loop_sm, heft; a model file of "
    "QGRAF or FeynArts (.mod); or a UFO folder or archive"
)


class _Once(argparse.Action):
    """Stores a value, and refuses a second one, which would override it unseen."""

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        seen = vars(namespace).setdefault("given", set())
        if self.dest in seen:
            raise FeyncountError(f"{flag} is given twice; keep one")
        seen.add(self.dest)
        setattr(namespace, self.dest, values)


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, and takes no abbreviations, which new flags could break."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, allow_abbrev=False)
        self.register("action", None, _Once)

    def error(self, message: str) -> NoReturn:
        hint = f"see '{self.prog} --help'"
        if message.startswith("unrecognized arguments: "):
            first = message.removeprefix("unrecognized arguments: ").split("=")[0].split(" ")[0]
            if first.startswith("--"):
                hint = nearest(first, (f for f in self._option_string_actions if f[1] == "-"))
            else:
                hint = f"put a process, or a path with spaces, in quotes; {hint}"
        raise FeyncountError(f"{message}; {hint}")


def number(text: str) -> int:
    """A whole number."""
    if not re.fullmatch(r"[0-9]{1,30}", text.strip()):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not a whole number, 0 or more")
    return int(text)


def seconds(text: str) -> float:
    """A time above 0."""
    if not re.fullmatch(r"[0-9]{0,12}\.?[0-9]{1,12}", text.strip()) or not float(text):
        raise argparse.ArgumentTypeError(f"{quote(text)} is not a number of seconds above 0")
    return float(text)


def span(text: str) -> list[int]:
    """Numbers such as 3, 0..10 or 4,6,8."""
    found: list[int] = []
    for part in plain(text).replace("\u2026", "..").split(","):
        match = re.fullmatch(r"\s*([0-9]{1,30})(?:\.\.([0-9]{1,30}))?\s*", part)
        if match is None or int(match[1]) > int(match[2] or match[1]):
            raise argparse.ArgumentTypeError(
                f"{quote(text)} is not a whole number, a rising range such as 0..3, or a list"
            )
        low, high = int(match[1]), int(match[2] or match[1])
        if len(found) + high - low >= MAX_CELLS:
            raise argparse.ArgumentTypeError(f"a range may have {MAX_CELLS:,} values at most")
        found += range(low, high + 1)
    return sorted(set(found))


def add_loop_order(parser: argparse.ArgumentParser) -> None:
    """--loop-order."""
    parser.add_argument(
        "--loop-order",
        metavar="NAME",
        help="the function or order that gives counterterms their loops",
    )


def add_changes(parser: argparse.ArgumentParser) -> None:
    """--loop-order, and the flags that apply to any model."""
    add_loop_order(parser)
    parser.add_argument("--gauge", help="unitary: no Goldstone bosons, and only the ghosts of QCD")
    parser.add_argument(
        "--renormalise", "--renormalize", metavar="ORDER", help="counterterms for its fields: QCD"
    )
    parser.add_argument("--massless", metavar="FIELDS", help='such as "g q"')
    parser.add_argument("--colour", "--color", metavar="TEXT", help='such as "q=3 g=8"')


def variants_from(args: argparse.Namespace) -> Variants:
    """Those of the flags."""
    return Variants(args.gauge, args.renormalise, args.massless, args.colour)


def add_variants(parser: argparse.ArgumentParser) -> None:
    """Those, and --restrict, --submodel and --flavours."""
    add_changes(parser)
    parser.add_argument(
        "--restrict",
        metavar="CARD",
        help="a card of a UFO model, names of a FeynArts model, or for sm one such as ckm",
    )
    parser.add_argument("--submodel", metavar="NAME", help="a submodel of a QGRAF model file")
    parser.add_argument(
        "--flavours", "--flavors", type=number, metavar="N", help="leptons or quarks of qed, qcd"
    )


def add_model(parser: argparse.ArgumentParser, required: bool = True) -> None:
    """--model and its variants."""
    parser.add_argument("--model", required=required, help=MODEL_HELP)
    add_variants(parser)


def theory_from(args: argparse.Namespace) -> Theory:
    """Load the model, and pass on what the reader has to say."""
    theory = load_theory(args.model, args.restrict, args.submodel, args.flavours, args.loop_order)
    return variants_from(args).of(with_notes(theory))


def refuse_without_model(args: argparse.Namespace, *more: str) -> None:
    """Refuse the arguments that mean nothing without --model."""
    for name in ("restrict", "submodel", "flavours", "loop_order", *Variants._fields, *more):
        value = getattr(args, name)
        if value is not None and value is not False and value != []:
            raise FeyncountError(
                f"{'a ' if name == 'process' else '--'}{name.replace('_', '-')} needs --model"
            )


def add_process(
    parser: argparse.ArgumentParser, ranges: bool = True, needs_loops: bool = False
) -> None:
    """The process or --legs, and --loops."""
    parser.add_argument("process", nargs="?", help='such as "g g > t t~ QED==0 / b"')
    kind, hint = (span, ", or a range such as 0..3") if ranges else (number, "")
    parser.add_argument("--legs", type=kind, metavar="N", help=f"for a model of one field{hint}")
    parser.add_argument(
        "--loops",
        type=kind,
        default=0,
        required=needs_loops,
        metavar="L",
        help=f"the loop order{hint}",
    )


def add_define(parser: argparse.ArgumentParser) -> None:
    """--define."""
    parser.add_argument(
        "--define",
        action="append",
        default=[],
        metavar="TEXT",
        help='a multiparticle: "v = W+ W- Z"',
    )


def add_only(parser: argparse.ArgumentParser) -> None:
    """--only."""
    parser.add_argument("--only", metavar="FIELDS", help="no propagator of any other field")


def add_selection(parser: argparse.ArgumentParser) -> None:
    """--options, --where, --only, --symmetrize and --counterterms."""
    add_only(parser)
    parser.add_argument("--symmetrize", choices=SIDES, help="take like legs without labels")
    parser.add_argument(
        "--counterterms",
        action="store_true",
        help="add one for every vertex and propagator, at each order",
    )
    parser.add_argument("--options", action="append", default=[], help=", ".join(OPTIONS))
    parser.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="STATEMENT",
        help="such as true=iprop[t,0,0]",
    )


def add_weighted(parser: argparse.ArgumentParser) -> None:
    """--weighted."""
    parser.add_argument("--weighted", action="store_true", help="add up the symmetry factors")


def add_format(parser: argparse.ArgumentParser, *more: str) -> None:
    """--format."""
    parser.add_argument("--format", choices=(*FORMATS, *more), default="table")


def add_force(parser: argparse.ArgumentParser) -> None:
    """--force."""
    parser.add_argument("--force", action="store_true", help="lift the limits on legs and loops")


def add_effort(parser: argparse.ArgumentParser) -> None:
    """--force, and --jobs or --scheduler."""
    add_force(parser)
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--jobs", type=number, metavar="N", help="processes (default: all cores)")
    either.add_argument("--scheduler", metavar="ADDRESS", help="give the work to a Dask cluster")


def add_many_legs(parser: argparse.ArgumentParser, needs_model: bool = True) -> None:
    """A process with `n*`, and all that a count of it takes."""
    parser.add_argument("process", nargs="?", help='such as "g g > t t~ n*g QED==0"')
    add_model(parser, needs_model)
    add_define(parser)
    add_selection(parser)
    add_weighted(parser)
    add_effort(parser)


def add_plot(parser: argparse.ArgumentParser, what: str) -> None:
    """--plot."""
    parser.add_argument("--plot", metavar="FILE", help=f"draw {what} as .svg, .png or .pdf")


def add_verify(parser: argparse.ArgumentParser) -> None:
    """--verify."""
    parser.add_argument("--verify", action="store_true", help="count again by another route")


def add_dry_run(parser: argparse.ArgumentParser) -> None:
    """--dry-run."""
    parser.add_argument(
        "--dry-run", action="store_true", help="forecast the time and the memory, and count nothing"
    )


def choices_from(args: argparse.Namespace) -> Choices:
    """Those of the flags that the command has."""
    return Choices(**{name: getattr(args, name) for name in Choices._fields if name in args})


@contextmanager
def effort_from(args: argparse.Namespace) -> Iterator[Effort]:
    """That of the flags, connected to a cluster while it lasts."""
    effort = Effort(args.force, args.jobs, verify=getattr(args, "verify", False))
    if args.scheduler is None:
        yield effort
        return
    with connect(args.scheduler, quiet=getattr(args, "dry_run", False)) as executor:
        yield effort._replace(executor=executor)


@contextmanager
def keywords_from(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The selection and the effort, as the keywords of a public function."""
    with effort_from(args) as effort:
        given = {name: getattr(args, name) for name in Choices._fields if name in args}
        yield given | {"force": effort.force, "jobs": effort.jobs, "executor": effort.executor}


@contextmanager
def request_from(args: argparse.Namespace, takes: Takes = "row") -> Iterator[Request]:
    """The request of a command that has the model, the process and the selection arguments."""
    theory = theory_from(args)
    with effort_from(args) as effort:
        choices = choices_from(args)
        yield make_request(theory, args.process, args.legs, args.loops, choices, effort, takes)


def title_from(
    args: argparse.Namespace, request: Request, middle: str = "", control_file: str | None = None
) -> str:
    """The model, the process and the selection, for a figure."""
    chosen = [*([Path(control_file).name] if control_file else []), *args.options, *args.where]
    if args.only:
        chosen.append(f"only {args.only}")
    if args.counterterms:
        chosen.append("counterterms")
    if args.symmetrize:
        chosen.append(f"symmetrize {args.symmetrize}")
    if args.gauge:
        chosen.append(f"{args.gauge} gauge")
    name = request.theory.name
    name = args.model if args.model and args.model.startswith(f"{name}-") else name
    name += f"-{Path(args.restrict).stem.removeprefix('restrict_')}" if args.restrict else ""
    title = ", ".join(filter(None, [name, args.process, middle]))
    return f"{title} ({'; '.join(chosen)})" if chosen else title

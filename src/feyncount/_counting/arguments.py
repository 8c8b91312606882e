"""Turn a user's arguments into a request, checked against the model."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from feyncount._counting import limits
from feyncount._model.counterterms import note_missing
from feyncount._model.names import words_in
from feyncount._model.theory import Theory
from feyncount._model.variants import Variants
from feyncount._readers.load import ModelLike, as_theory
from feyncount._readers.qgraf_control import Control, read_control
from feyncount._request.multiparticles import Vocabulary
from feyncount._request.notation import Span, parse_process
from feyncount._request.options import for_whole_diagrams, note_floop, parse_options
from feyncount._request.process import Process, Repeat
from feyncount._request.request import Effort, Request
from feyncount._request.selection import (
    SIDES,
    Blobs,
    Bound,
    OrderSum,
    Selection,
    forbid,
    keywords,
    legs_named_by,
)
from feyncount._request.splits import Split, parse_splits
from feyncount._request.statements import parse_where
from feyncount._request.typography import plain
from feyncount._runtime.checks import texts, whole_number
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.notes import note
from feyncount._runtime.wording import nearest, quote

Texts = str | Iterable[str]
Definitions = Texts | Mapping[str, Texts]
Takes = Literal["row", "range", "any"]  # of a process: just fixed legs, also `0..4g`, or `n*g`
MAX_CELLS = 100_000


class Choices(NamedTuple):
    """The arguments of `count` that say which diagrams are meant, as the user gave them."""

    options: Texts = ()
    where: Texts = ()
    define: Definitions = ()
    symmetrize: str | None = None
    counterterms: bool = False
    weighted: bool = False
    only: Texts | None = None
    by: Texts = ()

    def kept(self) -> "Choices":
        """The same, in a form that can be read more than once."""
        return Choices._make(tuple(own) if isinstance(own, Iterator) else own for own in self)


def make_request(
    model: ModelLike | Theory,
    process: str | None,
    legs: int | Iterable[int] | None,
    loops: int | Iterable[int],
    choices: Choices = Choices(),
    effort: Effort = Effort(),
    takes: Takes = "row",
) -> Request:
    """Read and check a user's arguments."""
    theory = _with_counterterms(as_theory(model), choices)
    selection, asked, span, vocabulary = keywords(theory), None, None, Vocabulary(theory)
    for definition in _definitions(choices.define):
        if process is None and choices.only is None:
            raise FeyncountError("a multiparticle serves only in a process; give one")
        vocabulary.define(plain(definition))
    if process is not None:
        if legs is not None:
            raise FeyncountError("give a process or a number of legs, not both")
        asked, demanded, span = parse_process(process, vocabulary)
        selection, legs = selection & demanded, _rows(asked, span, takes)
    elif legs is None:
        if not (theory.one_field or effort.force):  # no process could make these loops feasible
            limits.check_skeletons(theory, {}, numbers(loops, "loops")[-1])
        raise FeyncountError(
            "give a process, such as 'g g > g g', or for a model of one field the number of legs"
        )
    rows, columns = numbers(legs, "legs"), numbers(loops, "loops")
    if process is None and not theory.one_field and rows != [0]:
        raise FeyncountError(
            f"{theory.name} has {theory.content}, so a number of legs does not say which; "
            "give a process, with the fields on either side of '>'"
        )
    check_cells(rows, columns)
    selection &= _only(choices.only, vocabulary)
    request = Request(theory, asked, rows, columns, selection, repeat=span.repeat if span else None)
    return _completed(request, choices, effort)


def _rows(process: Process, span: Span | None, takes: Takes) -> range:
    """The numbers of legs of a process that the caller can take."""
    if takes == "any" and (span is None or span.more is not None):
        raise FeyncountError(
            "say which leg there may be any number of, with n* before it: 'g g > t t~ n*g'"
        )
    if span and span.more is None and takes != "any":
        raise FeyncountError(
            "'n*' is for formula and asymptotics; give a number of legs, as in 12g or 0..20g"
        )
    if span and takes == "row":
        raise FeyncountError(
            "give one number of legs, as in 12g; a range is for the commands count and cost, "
            "and for count_table, cost_table and forecast"
        )
    return range(process.size, process.size + (span and span.more or 0) + 1)


def control_request(
    file: str | os.PathLike[str],
    submodel: str | None,
    loop_order: str | None,
    variants: Variants,
    choices: Choices,
    effort: Effort,
) -> tuple[Request, Control]:
    """What a QGRAF control file asks for, with further choices; and the file as it was read."""
    if not isinstance(file, str | os.PathLike):
        raise FeyncountError(f"a control file is a path, not {quote(file)}")
    control = read_control(
        os.fspath(file),
        submodel,
        loop_order,
        lambda own: _with_counterterms(variants.of(own), choices),
    )
    theory, process, loops, selection, *_ = control
    with located(Place(os.fspath(file))):
        orders = numbers(loops, "loops")
    selection &= _only(choices.only, Vocabulary(theory))
    request = Request(theory, process, [process.size], orders, selection)
    return _completed(request, choices, effort), control


def _with_counterterms(theory: Theory, choices: Choices) -> Theory:
    if choices.counterterms and theory.renormalised:
        raise FeyncountError("give --counterterms or --renormalise, not both")
    if choices.counterterms and theory.dormant:
        note(f"the counterterms are those that {theory.name} declares")
        return replace(theory, vertices=theory.vertices + theory.dormant, dormant=())
    return replace(theory, makes_counterterms=True) if choices.counterterms else theory


def _only(given: Texts | None, vocabulary: Vocabulary) -> Selection:
    """No propagators but those of these fields."""
    if given is None:
        return Selection()
    theory, words = (
        vocabulary.theory,
        words_in(plain(" ".join(texts(given, "only")))),
    )
    if not words:
        raise FeyncountError("only needs the fields that may be propagators, as in 'g ghG t'")
    kept = {theory.by_name[name].name for name in vocabulary.all_of(words)}
    return forbid("iprop", (field.name for field in theory.fields if field.name not in kept))


def _completed(request: Request, choices: Choices, effort: Effort) -> Request:
    """Add what a process and a control file can both be combined with."""
    theory = request.theory
    effort.check()
    if theory.makes_counterterms and any(vertex.loops for vertex in theory.vertices):
        note("the counterterms that are made come on top of those that the model declares")
    selection = parse_options(choices.options, theory) & request.selection
    first_row = request.row(min(request.legs[0], limits.MAX_LEGS))  # more are refused later
    selection &= parse_where(texts(choices.where, "where"), theory, first_row)
    if (sides := choices.symmetrize) not in (None, *SIDES):
        raise FeyncountError(f"cannot symmetrize {quote(sides)}; {nearest(str(sides), SIDES)}")
    selection &= Selection(symmetrize=sides)
    if request.process is None and selection.symmetrize == "out":
        raise FeyncountError("without a process all legs are incoming; symmetrize 'all' of them")
    by = parse_splits(texts(choices.by, "by"), theory, first_row)
    selection &= Selection(apart=(*legs_named_by([s.total for s in by if s.total]),))
    selection &= Selection(
        bounds=tuple(Bound(s.total, 0, None) for s in by if isinstance(s.total, Blobs))
    )
    if selection.symmetrize and selection.named_legs():
        note(
            "legs that a link or an s-channel names are swapped only with legs that it treats alike"
        )
    totals = [bound.total for bound in selection.bounds] + [split.total for split in by]
    by_orders = Split("order") in by or any(isinstance(total, OrderSum) for total in totals)
    if by_orders and theory.makes_counterterms and not theory.renormalised:
        raise FeyncountError(
            "those of --counterterms have no coupling orders to bound or to break down by; use "
            "--renormalise QCD (load_model), or declare them in a model file, with --loop-order"
        )
    if theory.makes_counterterms and request.loops[-1]:
        note_missing(theory)
    note_floop(selection, theory)
    if request.repeat:
        _check_numbering(selection, first_row, request.repeat)
    plain_row = Process.of([]) if request.repeat else request.process  # `Request.at` sees to others
    selection = for_whole_diagrams(selection, theory, plain_row or Process.of([]))
    weighted = bool(choices.weighted)
    return request._replace(selection=selection, weighted=weighted, effort=effort, by=by)


def _check_numbering(selection: Selection, process: Process, repeat: Repeat) -> None:
    """Refuse to name legs that would have another number in each row."""
    steady = len(process.incoming) + repeat.place if repeat.outgoing else 0
    if any(leg >= steady for legs in selection.named_legs() for leg in legs):
        raise FeyncountError(
            "a link or an s-channel names legs by their places, which the repeated leg would "
            "shift; write that leg as the last outgoing one"
        )


def single(*given: object) -> None:
    """Refuse a range where one number of legs or loops is needed."""
    if any(isinstance(value, Iterable) and not isinstance(value, str) for value in given):
        raise FeyncountError("give one number of legs and of loops; count_table takes ranges")


def _definitions(define: Definitions) -> list[str]:
    if isinstance(define, Mapping):
        return [
            f"{label} = {' '.join(texts(own, 'a multiparticle'))}" for label, own in define.items()
        ]
    return [part for text in texts(define, "define") for part in text.split(";") if part.strip()]


def check_cells(legs: list[int], loops: list[int]) -> None:
    """Refuse a table that nobody could use."""
    if len(legs) * len(loops) > MAX_CELLS:
        raise FeyncountError(f"a table may have {MAX_CELLS:,} cells; ask for it in parts")


def numbers(given: int | Iterable[int], what: str) -> list[int]:
    """One whole number or several, sorted and without repeats."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [whole_number(given, what)]
    found = set()
    for count, number in enumerate(given):
        if count >= MAX_CELLS:
            raise FeyncountError(f"a range of {what} may have {MAX_CELLS:,} values; shorten it")
        found.add(whole_number(number, what))
    if not found:
        raise FeyncountError(f"the range of {what} is empty: {quote(given)}")
    return sorted(found)

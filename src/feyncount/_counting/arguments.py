"""Turn a user's arguments into a request, checked against the model."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import TypedDict, Unpack

from feyncount._counting.limits import MAX_LEGS, check_skeletons
from feyncount._model.theory import Theory
from feyncount._readers.load import ModelLike, as_theory
from feyncount._request.multiparticles import Vocabulary
from feyncount._request.notation import parse_process
from feyncount._request.request import Effort, Request
from feyncount._request.selection import SIDES, OrderSum, Selection, keywords, parse_options
from feyncount._request.typography import plain
from feyncount._runtime.checks import texts, whole_number
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.notes import note
from feyncount._runtime.wording import nearest, quote

Definitions = str | Iterable[str] | Mapping[str, str | Iterable[str]]
MAX_CELLS = 100_000


class Selecting(TypedDict, total=False):
    """The arguments of `count` that do not need a process of its own."""

    options: str | Iterable[str]
    where: str | Iterable[str]
    symmetrize: str | None
    counterterms: bool
    weighted: bool
    verify: bool
    force: bool
    jobs: int | None
    executor: Executor | None


class Arguments(Selecting, total=False):
    """The arguments of `count` that the other functions pass on."""

    define: Definitions


def single(*given: object) -> None:
    """Refuse a range where one number of legs or loops is needed."""
    if any(isinstance(value, Iterable) and not isinstance(value, str) for value in given):
        raise FeyncountError("give one number of legs and of loops; count_table takes ranges")


def control_request(
    file: str | os.PathLike[str],
    submodel: str | None,
    loop_order: str | None,
    **more: Unpack[Selecting],
) -> Request:
    """What a QGRAF control file asks for, with further selections."""
    from pathlib import Path

    from feyncount._readers.qgraf_control import read_control

    if not isinstance(file, str | os.PathLike):
        raise FeyncountError(f"a control file is a path, not {quote(file)}")
    _check_names(more, Selecting)
    theory, process, loops, selection = read_control(
        Path(file), submodel, loop_order, bool(more.get("counterterms"))
    )
    with located(Place(os.fspath(file))):
        orders = numbers(loops, "loops")
    return _selected(Request(theory, process, [process.size], orders, selection), more)


def _check_names(given: Mapping[str, object], kind: type) -> None:
    for name in given.keys() - kind.__annotations__.keys():
        raise TypeError(
            f"unexpected keyword argument {name!r}; {nearest(name, kind.__annotations__)}"
        )


def _selected(request: Request, more: Selecting) -> Request:
    theory = request.theory
    for name in ("counterterms", "verify"):
        if isinstance(value := more.get(name), str):
            raise FeyncountError(f"{name} is True or False, not {quote(value)}")
    if theory.makes_counterterms and any(vertex.loops for vertex in theory.vertices):
        note("the counterterms that are made come on top of those that the model declares")
    effort = Effort(
        more.get("force", False), more.get("jobs"), more.get("executor"), bool(more.get("verify"))
    )
    effort.check()
    selection = parse_options(more.get("options", ()), theory) & request.selection
    fewest = min(request.legs[0], MAX_LEGS)  # more are refused, but not yet
    if where := texts(more.get("where", ()), "where"):
        from feyncount._request.statements import parse_where

        selection &= parse_where(where, theory, request.row(fewest))
    if (sides := more.get("symmetrize")) not in (None, *SIDES):
        raise FeyncountError(f"cannot symmetrize {quote(sides)}; {nearest(str(sides), SIDES)}")
    selection &= Selection(symmetrize=sides)
    if request.process is None and selection.symmetrize == "out":
        raise FeyncountError("without a process all legs are incoming; symmetrize 'all' of them")
    if selection.symmetrize and selection.named_legs():
        note(
            "legs that a link or an s-channel names are swapped only with legs that it treats alike"
        )
    if theory.makes_counterterms and any(isinstance(b.total, OrderSum) for b in selection.bounds):
        raise FeyncountError(
            "the counterterms that are made for a model have no coupling orders to bound; declare "
            "them in a model file, with --loop-order"
        )
    return request._replace(selection=selection, weighted=bool(more.get("weighted")), effort=effort)


def make_request(
    given: ModelLike | Theory,
    process: str | None,
    legs: int | Iterable[int] | None,
    loops: int | Iterable[int],
    **more: Unpack[Arguments],
) -> Request:
    """Read and check a user's arguments."""
    _check_names(more, Arguments)
    theory = as_theory(given)
    if more.get("counterterms"):
        theory = theory._replace(makes_counterterms=True)
    selection, legs_asked, vocabulary = keywords(theory), None, Vocabulary(theory)
    for definition in _definitions(more.get("define", ())):
        if process is None:
            raise FeyncountError("a multiparticle serves only in a process; give one")
        vocabulary.define(plain(definition))
    if process is not None:
        if legs is not None:
            raise FeyncountError("give a process or a number of legs, not both")
        legs_asked, demanded = parse_process(process, vocabulary)
        selection, legs = selection & demanded, legs_asked.size
    elif legs is None:
        if not (
            theory.one_field or more.get("force")
        ):  # no process could make these loops feasible
            check_skeletons(theory, {}, numbers(loops, "loops")[-1])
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
    return _selected(Request(theory, legs_asked, rows, columns, selection), more)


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

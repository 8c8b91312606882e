"""What to count, checked against the model."""

import os
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from feyncount._counting.limits import check_skeletons
from feyncount._errors import FeyncountError, quote, whole_number
from feyncount._model.model import Model
from feyncount._model.process import parse_process
from feyncount._model.selection import Selection, keywords, parse_options
from feyncount._model.statements import parse_where
from feyncount._readers.load import as_model

if TYPE_CHECKING:
    from concurrent.futures import Executor

ModelLike = Model | str | os.PathLike[str]
MAX_CELLS = 100_000


class Effort(NamedTuple):
    """Whether the limits are lifted, and who works: `jobs` processes or an executor."""

    force: bool = False
    jobs: int | None = None
    executor: "Executor | None" = None

    def check(self) -> None:
        """Refuse what makes no sense."""
        if self.jobs is not None and whole_number(self.jobs, "jobs") < 1:
            raise FeyncountError("jobs must be 1 or more")
        if self.jobs is not None and self.executor is not None:
            raise FeyncountError("give jobs or an executor, not both")
        if self.executor is not None and (
            isinstance(self.executor, type) or not hasattr(self.executor, "submit")
        ):
            raise FeyncountError("the executor must be a concurrent.futures.Executor")


class Request(NamedTuple):
    """A table of counts. `process` has each leg's field; without it the model has one field."""

    model: Model
    process: list[str] | None
    legs: list[int]
    loops: list[int]
    selection: Selection = Selection()
    weighted: bool = False
    effort: Effort = Effort()

    def fields(self, legs: int) -> dict[str, int]:
        """The legs by field, for a row of the table."""
        if self.process is not None:
            return Counter(self.process)
        return dict.fromkeys(self.model._fields, legs) if legs else {}


def make_request(
    model: ModelLike,
    process: str | None,
    legs: int | Iterable[int] | None,
    loops: int | Iterable[int],
    options: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    weighted: bool = False,
    effort: Effort = Effort(),
) -> Request:
    """Read and check a user's arguments."""
    model = as_model(model)
    effort.check()
    selection = keywords(model) & parse_options(options, model) & parse_where(where, model)
    fields = None
    if process is not None:
        if legs is not None:
            raise FeyncountError("give a process or a number of legs, not both")
        fields, demanded = parse_process(process, model)
        selection, legs = selection & demanded, len(fields)
    elif legs is None:
        if not (model._one_field or effort.force):  # no process could make these loops feasible
            check_skeletons(model, {}, numbers(loops, "loops")[-1])
        raise FeyncountError(
            "give a process, such as 'g g > g g', or for a model of one field the number of legs"
        )
    rows, columns = numbers(legs, "legs"), numbers(loops, "loops")
    if process is None and not model._one_field and rows != [0]:
        raise FeyncountError(
            f"{model.name} has {model._content}, so a number of legs does not say which; "
            "give a process, with the fields on either side of '>'"
        )
    check_cells(rows, columns)
    return Request(model, fields, rows, columns, selection, bool(weighted), effort)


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

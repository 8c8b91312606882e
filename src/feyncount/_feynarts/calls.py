"""Find each InsertFields in the text of a script, before anything is worked out."""

from collections.abc import Iterator
from typing import NamedTuple

from feyncount._feynarts.insertion import FieldInsertion
from feyncount._readers.mathematica.expressions import Expr, Located, has_head, walk
from feyncount._readers.mathematica.functions import BRANCHES, LOOPS, SCOPES
from feyncount._runtime.errors import FeyncountError, Place

_REFUSED = {
    "CreateVFTopologies": "is not supported; use CreateTopologies",
    "ModelEdit": "rewrites the model, which is not followed; put the result into a model file",
    "RestrictCurrentModel": "is not supported; give InsertFields the option Restrictions",
    "$ExcludeTopologies": "defines a filter of your own, which is not supported; use FeynArts' own",
}


_ABOUT = {"SetOptions", "Options", "MessageName"}  # they speak of a function, and do not use it


class ScriptCall(NamedTuple):
    """One InsertFields of a script: worked out, or else with the reason why not."""

    place: Place
    insertion: FieldInsertion | str


def calls_in(statement: Expr, place: Place) -> Iterator[ScriptCall]:
    """Each with why it might not be worked out. What has no count is refused."""
    return _calls(statement, place, "", not _ABOUT.isdisjoint(walk(statement)))


def _calls(
    expression: Expr, place: Place, within: str, is_only_named: bool
) -> Iterator[ScriptCall]:
    if type(expression) is str and expression in _REFUSED:
        raise FeyncountError(f"{expression} {_REFUSED[expression]}", place)
    if not isinstance(expression, tuple):
        return
    place = expression.place if isinstance(expression, Located) else place
    if expression[0] == "InsertFields":
        yield ScriptCall(
            place,
            within or "it stands in something that is not followed; give it a statement of its own",
        )
    if has_head(expression, *LOOPS):
        within = f"it sits in a loop ({expression[0]}); write it out for each case"
    elif has_head(expression, *SCOPES, "SetDelayed", "RuleDelayed"):
        within = within or "it sits in a function; write it out for each case"
    elif has_head(expression, *BRANCHES):
        within = within or f"it sits in a branch of {expression[0]} that is not known to be taken"
    for part in expression:
        if part == "InsertFields" and not is_only_named and expression[0] != "InsertFields":
            yield ScriptCall(
                place, "it is used as a function; write InsertFields[...] out for each case"
            )
        yield from _calls(part, place, within, is_only_named)

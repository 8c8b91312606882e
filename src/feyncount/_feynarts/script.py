"""Follow a script as far as its calls of InsertFields depend on it, and pass over the rest."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from feyncount._feynarts import insertion, topologies
from feyncount._feynarts.insertion import FieldInsertion
from feyncount._feynarts.models import Models
from feyncount._feynarts.topologies import read_topologies, settings_of
from feyncount._readers.feynarts.folders import ModelFiles
from feyncount._readers.mathematica.expressions import (
    Call,
    Expr,
    GivenUp,
    Located,
    String,
    has_head,
    items,
    spelled,
    unknown_in,
    walk,
)
from feyncount._readers.mathematica.functions import BRANCHES, LOOPS, SCOPES
from feyncount._readers.mathematica.kernel import STEPS_PER_CHARACTER, Kernel
from feyncount._readers.mathematica.syntax import parse
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.notes import note
from feyncount._runtime.wording import quote

_DEFAULTS = {"InsertFields": insertion.DEFAULTS, "CreateTopologies": topologies.DEFAULTS}
_PICKERS = ("DiagramSelect", "DiagramDelete", "DiagramExtract")
_REFUSED = {
    "CreateVFTopologies": "is not supported; use CreateTopologies",
    "ModelEdit": "rewrites the model, which is not followed; put the result into a model file",
    "RestrictCurrentModel": "is not supported; give InsertFields the option Restrictions",
    "$ExcludeTopologies": "defines a filter of your own, which is not supported; use FeynArts' own",
    "$GenericMixing": "would insert mixed propagators, which is not supported; leave it out",
}
# Any folder serves for these, since a model is sought by the end of its path.
_FOLDERS = ("NotebookDirectory", "DirectoryName", "Directory", "ParentDirectory")
_PLACES = (
    "$UserBaseDirectory",
    "$BaseDirectory",
    "$HomeDirectory",
    "$FeynArtsDir",
    "$FeynCalcDirectory",
    "$InputFileName",
)
_CREATED, _INSERTED = "TopologyList", "Insertions$"


class ScriptCall(NamedTuple):
    """One InsertFields of a script: worked out, or else with the reason why not."""

    place: Place
    insertion: FieldInsertion | str


class FollowedScript:
    """Its `found` has a member for each InsertFields, in the order of the text."""

    def __init__(self, text: str, file: str, files: ModelFiles) -> None:
        self._kernel = kernel = Kernel()
        self._models, self._done = Models(files, kernel), dict[int, FieldInsertion | str]()
        self._created: list[topologies.Topologies] = []
        kernel.budget.left += STEPS_PER_CHARACTER * len(text)
        kernel.definitions.values |= dict.fromkeys(_PLACES, String("."))
        kernel.actions |= dict.fromkeys(_FOLDERS, lambda _: String("."))
        kernel.actions |= dict.fromkeys(["CreateTopologies", "CreateCTTopologies"], self._create)
        kernel.actions |= {"InsertFields": self._insert, "SetOptions": self._set_options}
        kernel.actions |= {"InitializeModel": self._initialize, "Get": self._get}
        kernel.watchers |= {"SetOptions": self._lose_options, "InitializeModel": self._lose_options}
        kernel.actions |= dict.fromkeys(_PICKERS, self._pick)
        kernel.watchers |= dict.fromkeys(_PICKERS, self._pick)
        statements = parse(text, file)
        calls = [own for statement, _ in statements for own in _calls(statement, Place(file), "")]
        for statement, place in statements:
            kernel.run(statement, place)
        self.found = [ScriptCall(place, self._done.get(id(place), cause)) for place, cause in calls]

    def _settings(self, function: str, given: Call) -> dict[str, Expr] | GivenUp:
        """With what SetOptions has said."""
        earlier = self._kernel.definitions.values.get(f"Options {function}", ("List",))
        every = ("List", *given, earlier)
        if unknown := next((own for own in items(every) if isinstance(own, GivenUp)), None):
            return unknown
        return settings_of(every[1:], _DEFAULTS[function], function)

    def _set_options(self, call: Call) -> Expr:
        if call[1:2] == ("CreateCTTopologies",):
            raise FeyncountError(
                "CreateCTTopologies takes the options of CreateTopologies; set those",
                self._place(call),
            )
        if len(call) > 1 and call[1] in _DEFAULTS:
            values, name = self._kernel.definitions.values, f"Options {call[1]}"
            with located(self._place(call)):
                self._settings(call[1], call[2:])
            values[name] = "List", *call[2:], *items(values.get(name, ("List",)))
        return "Null"

    def _lose_options(self, call: Call, unknown: GivenUp) -> None:
        for function in (
            name for name in _DEFAULTS if call[1:2] == (name,) or call[0] != "SetOptions"
        ):
            self._kernel.definitions.values[f"Options {function}"] = unknown

    def _place(self, call: Call) -> Place:
        return call.place if isinstance(call, Located) else self._kernel.budget.place

    def _get(self, call: Call) -> Expr:
        if not spelled(call[-1]).endswith(("`", "FeynArts.m", "FormCalc.m", "FeynCalc.m")):
            note(
                f"{self._place(call)}: {quote(spelled(call[-1]))} is not read; what it sets is not "
                "seen"
            )
        return "Null"

    def _create(self, call: Call) -> Expr:
        with located(self._place(call)):
            defaults = self._settings("CreateTopologies", ())
            if isinstance(defaults, GivenUp):
                return defaults
            if unknown := unknown_in(("List", *call, *defaults.values())):
                return unknown
            self._created.append(read_topologies(call, defaults, self._kernel.matcher.matches))
        return _CREATED, len(self._created) - 1

    def _initialize(self, call: Call) -> Expr:
        names = [own for own in call[1:2] if not has_head(own, "Rule", "RuleDelayed")]
        if names and not unknown_in(names[0]):
            with located(self._place(call)):
                self._models.load(names[0], anew=("Rule", "Reinitialize", "False") not in call)
        return "Null"

    def _insert(self, call: Call) -> Expr:
        if isinstance(call, Located) and not self._kernel.within_definitions:
            with located(call.place):
                self._done[id(call.place)] = self._insertion(call)
            return _INSERTED, id(call.place)
        return GivenUp("InsertFields sits in a function", self._place(call))

    def _pick(self, call: Call, _: GivenUp | None = None) -> Expr:
        """The totals before such a selection are not what the script goes on with."""
        place, bodies = self._place(call), self._kernel.definitions.bodies
        values = [
            call,
            *(body for name in walk(call[1:2]) if type(name) is str for body in bodies(name)),
        ]
        for part in (own for value in values for own in walk(value) if has_head(own, _INSERTED)):
            self._done[part[-1]] = (
                f"{call[0]} on line {place.line} picks among its diagrams, which a count cannot "
                "follow; take that out for the totals before it"
            )
        return GivenUp(f"{call[0]} is not followed", place)

    def _insertion(self, call: Call) -> FieldInsertion | str:
        if len(call) < 3:
            raise FeyncountError("write it as InsertFields[topologies, in -> out, options]")
        settings = self._settings("InsertFields", call[3:])
        if isinstance(settings, GivenUp):
            return _depends(settings)
        needed = (
            value
            for name, value in settings.items()
            if name not in ("GenericModel", "InsertionLevel")
        )
        if unknown := unknown_in(("List", *call[1:3], *needed)):
            return _depends(unknown)
        lists: Sequence[Expr] = call[1][1:] if has_head(call[1], _CREATED) else [None]
        if not all(type(n) is int and n in range(len(self._created)) for n in lists):
            raise FeyncountError(
                f"{quote(spelled(call[1]))} is not a list of topologies here; make it with "
                "CreateTopologies in this script"
            )
        model, name = self._models.load(settings["Model"])
        return FieldInsertion(
            model,
            name,
            [self._created[n] for n in lists],
            model.value(call[2], "the process"),
            settings,
        )


def _depends(unknown: GivenUp) -> str:
    return f"it depends on line {unknown.place.line}, where {unknown.cause}"


def _calls(expression: Expr, place: Place, within: str) -> Iterator[tuple[Place, str]]:
    """Each InsertFields, with why it might not be worked out. It refuses what has no count."""
    if type(expression) is str and expression in _REFUSED:
        raise FeyncountError(f"{expression} {_REFUSED[expression]}", place)
    if not isinstance(expression, tuple):
        return
    place = expression.place if isinstance(expression, Located) else place
    if expression[0] == "InsertFields":
        yield place, within or "it stands in something that is not followed"
    if has_head(expression, *LOOPS):
        within = f"it sits in a loop ({expression[0]}); write it out for each case"
    elif has_head(expression, *SCOPES, "SetDelayed", "RuleDelayed"):
        within = within or "it sits in a function; write it out for each case"
    elif has_head(expression, *BRANCHES):
        within = within or f"it sits in a branch of {expression[0]} that is not known to be taken"
    for part in expression:
        if part != "InsertFields" or expression[0] in ("InsertFields", "SetOptions", "Options"):
            yield from _calls(part, place, within)
        else:
            yield place, "it is used as a function; write InsertFields[...] out for each case"

"""Follow a script as far as its calls of InsertFields depend on it, and pass over the rest."""

import re
from collections.abc import Sequence
from contextlib import suppress
from copy import copy

from feyncount._feynarts import insertion, topologies
from feyncount._feynarts.calls import ScriptCall, calls_in
from feyncount._feynarts.insertion import FieldInsertion
from feyncount._feynarts.models import Models
from feyncount._feynarts.topologies import read_topologies, settings_of
from feyncount._readers.feynarts.folders import ModelFiles
from feyncount._readers.mathematica.definitions import Definitions
from feyncount._readers.mathematica.expressions import (
    Call,
    Expr,
    GivenUp,
    String,
    has_head,
    items,
    root,
    spelled,
    unknown_in,
)
from feyncount._readers.mathematica.kernel import STEPS_PER_CHARACTER, Kernel
from feyncount._readers.mathematica.reach import Reach
from feyncount._readers.mathematica.syntax import parse
from feyncount._readers.mathematica.tokens import tidied
from feyncount._readers.text import decode, read_bytes
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.notes import note
from feyncount._runtime.wording import quote

_DEFAULTS = {"InsertFields": insertion.DEFAULTS, "CreateTopologies": topologies.DEFAULTS}
_PICKERS = ("DiagramSelect", "DiagramDelete", "DiagramExtract", "Discard")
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
_READING = ("Get", "Needs", "Import", "ToExpression")
_PACKAGES = re.compile(r"(.*[/\\])?(Feyn|FormCalc|LoopTools)[^/\\]*")  # they change no total
_MOST_NESTED = 10
_CREATED, _INSERTED = "TopologyList", "Insertions$"


class FollowedScript:
    """Its `found` has a member for each InsertFields, in the order of the text."""

    def __init__(self, text: str, file: str, files: ModelFiles) -> None:
        self._kernel, self._files = Kernel(), files
        self._created: list[topologies.Topologies] = []
        self._depth = 0  # of the files that are being read
        self._kernel.budget.left += STEPS_PER_CHARACTER * len(text)
        self._start()
        actions, watchers = self._kernel.actions, self._kernel.watchers
        actions |= dict.fromkeys(_FOLDERS, lambda _: String("."))
        actions |= dict.fromkeys(["CreateTopologies", "CreateCTTopologies"], self._create)
        actions |= {"InsertFields": self._insert, "SetOptions": self._set_options}
        actions |= {"InitializeModel": self._initialize, "Get": self._get, "Needs": self._get}
        actions |= dict.fromkeys(["Quit", "Exit"], self._start) | dict.fromkeys(
            _PICKERS, self._pick
        )
        watchers |= dict.fromkeys(["SetOptions", "InitializeModel"], self._lose_options)
        watchers |= dict.fromkeys(_PICKERS, self._pick) | dict.fromkeys(_READING, self._may_get)
        watchers["InsertFields"] = self._may_insert
        statements = parse(text, file)
        calls = [own for statement in statements for own in calls_in(*statement)]
        # Two calls may be equal and on one line, so each is known by the identity of its place.
        self._numbers = {id(call.place): number for number, call in enumerate(calls)}
        self.found = calls
        for statement, place in statements:
            self._kernel.run(statement, place)

    def _start(self, *_: Call) -> Expr:
        """As Mathematica does when it starts, and after Quit[]."""
        self._kernel.definitions = Definitions()
        self._kernel.definitions.values |= dict.fromkeys(_PLACES, String("."))
        self._models = Models(self._files, self._kernel)
        return "Null"

    def _settings(self, function: str, given: Call) -> dict[str, Expr] | GivenUp:
        """With what SetOptions has said. A delayed rule is worked out now."""
        earlier = self._kernel.definitions.values.get(f"Options {function}", ("List",))
        every = [
            self._kernel.evaluate(("Rule", *own[1:])) if has_head(own, "RuleDelayed") else own
            for own in items(("List", *given, earlier))
        ]
        if unknown := next((own for own in every if isinstance(own, GivenUp)), None):
            return unknown
        return settings_of(every, _DEFAULTS[function], function)

    def _set_options(self, call: Call) -> Expr:
        values, place = self._kernel.definitions.values, self._kernel.place_of(call)
        for function in items(("List", *call[1:2])):
            if function == "CreateCTTopologies":
                cause = "CreateCTTopologies takes the options of CreateTopologies; set those"
                raise FeyncountError(cause, place)
            if function == "InitializeModel":
                values["Options InsertFields"] = GivenUp(
                    "the options of InitializeModel are set", place
                )
            elif function in _DEFAULTS:
                with located(place):
                    self._settings(function, call[2:])
                name = f"Options {function}"
                values[name] = "List", *call[2:], *items(values.get(name, ("List",)))
        return "Null"

    def _lose_options(self, call: Call, unknown: GivenUp, reach: Reach) -> None:
        for function in _DEFAULTS:
            if call[0] != "SetOptions" or (function,) in reach.calls:  # it is named, not called
                self._kernel.definitions.values[f"Options {function}"] = unknown

    def _statements_of(self, call: Call) -> list[tuple[Expr, Place]]:
        """Those of a file that the script reads. A note says if they cannot be had."""
        name = spelled(call[1]) if call[1:] else "..."
        path = self._files.setting_file(name) if call[0] in ("Get", "Import") else None
        if path is not None and self._depth < _MOST_NESTED:
            with suppress(FeyncountError):  # it may hold anything
                text = decode(read_bytes(path, "file"), str(path), tidied)
                return parse(text, str(path))
        if not _PACKAGES.fullmatch(name):
            what = "the text of ToExpression" if call[0] == "ToExpression" else quote(name)
            note(f"{self._kernel.place_of(call)}: {what} is not read; what it sets is not seen")
        return []

    def _get(self, call: Call) -> Expr:
        statements, here = self._statements_of(call), self._kernel.budget.place
        self._depth += 1
        values = [self._kernel.run(*statement) for statement in statements]
        self._depth, self._kernel.budget.place = self._depth - 1, here
        return values[-1] if values else GivenUp("a file is not read", here)

    def _may_get(self, call: Call, unknown: GivenUp, _: Reach) -> None:
        statements = self._statements_of(call)
        self._depth += 1
        for statement, _place in statements:
            self._kernel.forget(statement, unknown)
        self._depth -= 1

    def _create(self, call: Call) -> Expr:
        with located(self._kernel.place_of(call)):
            defaults = self._settings("CreateTopologies", ())
            if isinstance(defaults, GivenUp):
                return defaults
            if unknown := unknown_in(("List", *call, *defaults.values())):
                return unknown
            self._created.append(read_topologies(call, defaults, self._kernel.matches))
        return _CREATED, len(self._created) - 1

    def _initialize(self, call: Call) -> Expr:
        names = [own for own in call[1:2] if not has_head(own, "Rule", "RuleDelayed")]
        if names and not unknown_in(names[0]):
            with located(self._kernel.place_of(call)):
                rules = (own for own in call[1:] if has_head(own, "Rule") and len(own) == 3)
                given = insertion.DEFAULTS | {spelled(name): value for _, name, value in rules}
                anew = given.get("Reinitialize") != "False"
                self._models.load(names[0], given["GenericModel"], anew)
        return "Null"

    def _insert(self, call: Call) -> Expr:
        place = self._kernel.place_of(call)
        if self._kernel.within_definitions or id(place) not in self._numbers:
            return GivenUp("InsertFields sits in a function, or in another file", place)
        number = self._numbers[id(place)]
        with located(place):
            self.found[number] = ScriptCall(place, self._insertion(call))
        return _INSERTED, number

    def _may_insert(self, call: Call, unknown: GivenUp, _: Reach) -> None:
        if call[1:] and self._models.unseen is None:
            self._models.unseen = unknown.place, copy(self._kernel.definitions)

    def _pick(self, call: Call, _: GivenUp | None = None, reach: Reach | None = None) -> Expr:
        """The totals before such a selection are not what the script goes on with."""
        kernel, place = self._kernel, self._kernel.place_of(call)
        if reach is None or not (len(call) == 1 or has_head(call[1], "Slot")):
            reach = Reach(call[1:2] or "Null", kernel.definitions, kernel.budget)
        for number in {own[-1] for own in reach.calls if has_head(own, _INSERTED) and own[1:]}:
            if number in range(len(self.found)):
                self.found[number] = self.found[number]._replace(
                    insertion=f"{call[0]} on line {place.line} picks among its diagrams, which a "
                    "count cannot follow; take that out for the totals before it"
                )
        return GivenUp(f"{call[0]} is not followed", place)

    def _insertion(self, call: Call) -> FieldInsertion | str:
        if len(call) < 3:
            raise FeyncountError("write it as InsertFields[topologies, in -> out, options]")
        settings, file = self._settings("InsertFields", call[3:]), self._kernel.place_of(call).file
        if isinstance(settings, GivenUp):
            return _depends(settings, file)
        needed = (
            value
            for name, value in settings.items()
            if name not in ("GenericModel", "InsertionLevel")
        )
        if unknown := unknown_in(("List", *call[1:3], *needed)):
            return _depends(unknown, file)
        lists: Sequence[Expr] = call[1][1:] if has_head(call[1], _CREATED) else [None]
        if not all(type(n) is int and n in range(len(self._created)) for n in lists):
            raise FeyncountError(
                f"its first argument is {_described(call[1])}, not a list of topologies; give it "
                "what CreateTopologies or Join returns in this script"
            )
        model, name = self._models.load(settings["Model"], settings["GenericModel"])
        return FieldInsertion(
            model,
            name,
            [self._created[n] for n in lists],
            model.value(call[2], "the process"),
            settings,
        )


def _described(value: Expr) -> str:
    if has_head(value, _INSERTED):
        return "the result of another InsertFields"
    return (
        f"the result of {spelled(root(value))}"
        if isinstance(value, tuple)
        else quote(spelled(value))
    )


def _depends(unknown: GivenUp, file: str) -> str:
    line = f"line {unknown.place.line}" if unknown.place.file == file else unknown.place
    return f"it depends on {line}, where {unknown.cause}"

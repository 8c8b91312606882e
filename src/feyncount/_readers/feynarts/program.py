"""Work a model file out as FeynArts would load it, with the few functions that FeynArts adds."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from feyncount._readers.feynarts.folders import SUFFIX, ModelFiles
from feyncount._readers.mathematica.algebra import times
from feyncount._readers.mathematica.expressions import (
    Call,
    Expr,
    GivenUp,
    String,
    has_head,
    items,
    root,
    spelled,
    substituted,
    walk,
)
from feyncount._readers.mathematica.kernel import STEPS_PER_CHARACTER, Kernel
from feyncount._readers.mathematica.syntax import parse
from feyncount._readers.mathematica.tokens import tidied
from feyncount._readers.text import decode
from feyncount._runtime.errors import FeyncountError, Place, located

CLASSES, COUPLINGS = "M$ClassesDescription", "M$CouplingMatrices"
MAX_NESTED_FILES = 10
# They could change the model in any way.
_REFUSED = ("Get", "Needs", "ToExpression", "Import", "Run", "ReplaceCouplings", "InitializeModel")
# Statements that change no vertex.
_HARMLESS = (
    *("FAPrint", "Print", "Message", "Off", "On", "Protect", "Unprotect", "Format"),
    *("BeginPackage", "EndPackage", "Begin", "End", "List", "Rule", "Times", "MessageName"),
)


class ModelProgram:
    """Loads files into a `kernel`. `symbols` are all that they mention."""

    def __init__(self, files: ModelFiles, kernel: Kernel) -> None:
        self.kernel, self._files = kernel, files
        self.symbols: set[str] = set()
        self.places: dict[str, Place] = {}  # of the last statement that mentions each
        self._loading: list[Path] = []
        kernel.actions |= {"AddHC": self._with_conjugate, "IndexSum": self._index_sum}
        kernel.actions |= dict.fromkeys(["LoadModel", "ReadModel"], self._load_model)
        kernel.actions |= dict.fromkeys(_REFUSED, self._refuse)
        kernel.actions["SetOptions"] = self._set_options
        kernel.watchers |= dict.fromkeys([*_REFUSED, "LoadModel", "ReadModel"], self._refuse)
        kernel.watchers["SetOptions"] = lambda call, _, reach: self._set_options(
            call, reach.symbols
        )

    def load(self, names: Sequence[str], reset: bool = True) -> None:
        """The first file is a model, and the others add to it."""
        if reset:
            for name in (CLASSES, COUPLINGS):
                self.kernel.definitions.clear(name)
            self.kernel.definitions.values["M$LastModelRules"] = ("List",)
        for name in names:
            self._read(name)

    def _read(self, name: str) -> None:
        path, content = self._files.read(name, self._loading[-1].parent if self._loading else None)
        values = self.kernel.definitions.values
        if len(self._loading) >= MAX_NESTED_FILES:
            raise FeyncountError(f"the model {path.name!r} loads itself; name another in LoadModel")
        text = decode(content, str(path), tidied)
        self.kernel.budget.left += STEPS_PER_CHARACTER * len(text) * (name not in self.symbols)
        self.symbols.add(name)
        self._loading.append(path)
        for statement, place in parse(text, str(path)):
            mentioned = {part for part in walk(statement) if type(part) is str}
            self.symbols |= mentioned
            self.places |= dict.fromkeys(mentioned, place)
            values["$Input"] = String(path.name)
            value = self.kernel.run(statement, place)
            is_left_as_it_is = isinstance(value, tuple) and root(value) == root(statement)
            if is_left_as_it_is and root(value) not in _HARMLESS:
                self._refuse(statement)
        self._loading.pop()

    def _set_options(self, call: Call, symbols: Iterable[str] = ()) -> Expr:
        is_harmless = {*walk(call[1:2]), *symbols}.isdisjoint(["InsertFields", "CreateTopologies"])
        return "Null" if is_harmless else self._refuse(call)

    def _refuse(self, call: Call, *_: object) -> Expr:
        raise FeyncountError(
            f"{spelled(root(call))} could change the model, and is not followed here; write the "
            "result into the file, or let FeynArts save it with DumpModel",
            self.kernel.place_of(call),
        )

    def _load_model(self, call: Call) -> Expr:
        names, suffix = items((*call, None)[1]), call[2] if len(call) > 2 else String(SUFFIX)
        if not all(isinstance(name, String | str) for name in (*names, suffix)):
            self._refuse(call)
        with located(self.kernel.place_of(call)):
            self.load([spelled(name) + spelled(suffix) for name in names], call[0] == "LoadModel")
        return "Null"

    def _with_conjugate(self, call: Call) -> Expr:
        """The mean of h[..., i, j] and the conjugate of h[..., j, i]."""
        if len(call) != 2:
            return self.kernel.give_up(call, "AddHC is not followed with a weight")
        term = swapped = call[1]
        if isinstance(term, tuple) and len(term) > 2:
            swapped = (*term[:-2], term[-1], term[-2])
        return self.kernel.evaluate(
            ("Times", ("Power", 2, -1), ("Plus", term, ("Conjugate", swapped)))
        )

    def _index_sum(self, call: Call) -> Expr:
        """A sum over one index of a delta is carried out, as FeynArts does for {i, n}."""
        if len(call) < 2 or call[1] == 0 or isinstance(call[1], GivenUp):
            return call[1] if len(call) > 1 else call
        if len(call) == 3 and has_head(call[2], "List") and len(call[2]) == 3:
            index, factors = call[2][1], call[1][1:] if has_head(call[1], "Times") else call[1:2]
            for delta in (f for f in factors if has_head(f, "IndexDelta") and index in f[1:]):
                (other,) = (own for own in delta[1:] if own != index)
                rest = times(*(factor for factor in factors if factor is not delta))
                return self.kernel.evaluate(substituted(rest, {index: other}))
        return tuple(call)

"""The model that a script has loaded. As in FeynArts, it is loaded anew only if it changes."""

from pathlib import PurePosixPath

from feyncount._readers.feynarts.classes import ClassModel, refuse_generic_mixing
from feyncount._readers.feynarts.folders import SUFFIX, ModelFiles
from feyncount._readers.feynarts.program import ModelProgram
from feyncount._readers.mathematica.definitions import Definitions
from feyncount._readers.mathematica.expressions import Expr, String, items, spelled
from feyncount._readers.mathematica.kernel import Kernel
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.notes import note
from feyncount._runtime.wording import quote

_PROPERTIES = ("IndexRange", "InsertOnly", "SelfConjugate", "Indices", "M$CouplingMatrices")


class Models:
    """A model sees what the script has defined before it is loaded."""

    def __init__(self, files: ModelFiles, script: Kernel) -> None:
        self._files, self._script = files, script
        self._current: tuple[tuple[list[str], Expr], ClassModel] | None = None
        self._seen: dict[str, object] = {}  # what the script had said then, of what could matter
        # An InsertFields that was not followed, and the script's definitions there.
        self.unseen: tuple[Place, Definitions] | None = None

    def load(self, given: Expr, generic: Expr, anew: bool = False) -> tuple[ClassModel, str]:
        """The model for values of the options Model and GenericModel, and its name."""
        if not items(given) or not all(isinstance(name, String | str) for name in items(given)):
            raise FeyncountError(
                f'{quote(spelled(given))} is no name of a model; write Model -> "SM"'
            )
        names = [spelled(name) + SUFFIX for name in items(given)]
        refuse_generic_mixing(self._script, self._script.budget.place)
        key = names, [*map(spelled, items(generic))]
        if anew or self._current is None or self._current[0] != key:
            self._current = key, self._work_out(names)
        for symbol, earlier in self._seen.items():
            if self._script.definitions.of(symbol) != earlier:
                self._too_late(symbol)
        return self._current[1], "+".join(
            PurePosixPath(name.replace("\\", "/")).stem for name in names
        )

    def _work_out(self, names: list[str]) -> ClassModel:
        program = ModelProgram(self._files, self._script.fork())
        program.load(names)
        paths = [self._files.read(name)[0] for name in names]
        for path in paths:
            note(f"the model {path.stem} is {str(path)!r}")
        switches = (name for name in program.symbols if name.startswith("$") or name == "CKM")
        self._seen = {
            name: self._script.definitions.of(name)
            for name in (*switches, "$CounterTerms", *_PROPERTIES)
        }
        model = ClassModel(program, Place(str(paths[-1]), 1))
        for name, value in self._script.definitions.values.items():
            if model.kernel.definitions.values.get(name) is value:
                del model.kernel.definitions.values[name]  # the script may change or clear its own
        if self.unseen is not None:
            place, then = self.unseen
            for name in (name for name, own in self._seen.items() if then.of(name) != own):
                note(f"{name} acts here, but not in FeynArts if line {place.line} loads this model")
        self.unseen = None
        return model

    def _too_late(self, symbol: str) -> None:
        if symbol in _PROPERTIES:
            raise FeyncountError(
                f"the script changes {symbol} of a model that is loaded, which is not followed; "
                "change it in a model file of your own, after LoadModel"
            )
        note(f"{symbol} is set after the model was loaded, and so changes nothing; set it earlier")

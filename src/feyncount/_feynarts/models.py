"""The model that a script has loaded. As in FeynArts, it is loaded anew only if it changes."""

from pathlib import PurePosixPath

from feyncount._readers.feynarts.classes import ClassModel
from feyncount._readers.feynarts.folders import SUFFIX, ModelFiles
from feyncount._readers.feynarts.program import ModelProgram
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
        self._current: tuple[list[str], ClassModel] | None = None
        self._seen: dict[str, object] = {}  # what the script had said then, of what could matter

    def load(self, given: Expr, anew: bool = False) -> tuple[ClassModel, str]:
        """The model for a value of the option Model, and its name."""
        if not items(given) or not all(isinstance(name, String | str) for name in items(given)):
            raise FeyncountError(
                f'{quote(spelled(given))} is no name of a model; write Model -> "SM"'
            )
        names = [spelled(name) + SUFFIX for name in items(given)]
        if anew or self._current is None or self._current[0] != names:
            self._current = names, self._work_out(names)
        for symbol, earlier in self._seen.items():
            if self._script.definitions.of(symbol) != earlier:
                self._too_late(symbol)
        return self._current[1], "+".join(
            PurePosixPath(name.replace("\\", "/")).stem for name in names
        )

    def _work_out(self, names: list[str]) -> ClassModel:
        program = ModelProgram(self._files, self._script.fork())
        program.load(names)
        paths = [self._files.find(name) for name in names]
        for path in paths:
            note(f"the model {path.stem} is {str(path)!r}")
        switches = (name for name in program.symbols if name.startswith("$") or name == "CKM")
        self._seen = {name: self._script.definitions.of(name) for name in (*switches, *_PROPERTIES)}
        return ClassModel(program, Place(str(paths[-1]), 1))

    def _too_late(self, symbol: str) -> None:
        if symbol in _PROPERTIES:
            raise FeyncountError(
                f"the script changes {symbol} of a model that is loaded, which is not followed; "
                "change it in a model file of your own, after LoadModel"
            )
        note(f"{symbol} is set after the model was loaded, and so changes nothing; set it earlier")

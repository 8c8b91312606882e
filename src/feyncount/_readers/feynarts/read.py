"""Read a FeynArts model file as a theory, or take it from the cache."""

import re
from pathlib import Path

from feyncount._model.theory import Theory
from feyncount._readers.cache import cached
from feyncount._readers.feynarts.folders import ModelFiles
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.wording import quote


def read_feynarts(file: str, restrict: str | None) -> Theory:
    """`restrict` has names of the model's restrictions, and switches such as $CKM to be True."""
    path, words = Path(file), (restrict or "").replace(",", " ").split()
    if word := next((own for own in words if not re.fullmatch(r"[$\w]+", own)), None):
        raise FeyncountError(
            f"cannot read the restriction {quote(word)}; give names, as in 'NoGeneration2,$CKM'"
        )
    files = ModelFiles(path.parent, name=path.stem)
    files.choose(path.name, path)
    return cached(files, (path.name, words), lambda: _work_out(files, path, words))


def _work_out(files: ModelFiles, path: Path, words: list[str]) -> Theory:
    from feyncount._readers.feynarts.classes import ClassModel  # the slow parts to load
    from feyncount._readers.feynarts.program import ModelProgram
    from feyncount._readers.feynarts.restrictions import Restrictions
    from feyncount._readers.feynarts.unfold import theory_of
    from feyncount._readers.mathematica.kernel import Kernel

    switches, program = [word for word in words if word[0] == "$"], ModelProgram(files, Kernel())
    program.kernel.definitions.values |= dict.fromkeys(switches, "True")
    program.load([path.name])
    model = ClassModel(program, Place(str(path), 1))
    with located(Place(str(path))):
        if switch := next((own for own in switches if own not in program.symbols), None):
            raise FeyncountError(f"the model has no switch {quote(switch)}; leave it out")
        return theory_of(model, files.name, Restrictions(model, (w for w in words if w[0] != "$")))

"""What `import model NAME-CARD` loads."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from feyncount._model.builtin import STANDARD, builtin
from feyncount._model.pdg import madgraph_name
from feyncount._model.theory import Theory
from feyncount._readers.installed import installed_model
from feyncount._readers.load import ARCHIVES
from feyncount._readers.ufo.files import UfoFiles
from feyncount._readers.ufo.read import read_ufo
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote


class Imported(NamedTuple):
    """A model with all its fields, the restriction that was applied, and where it was found."""

    theory: Theory
    name: str
    restriction: str | None
    source: str


def import_model(given: str, folders: Sequence[Path]) -> Imported:
    """Seek the whole name first, and then what stands before its last `-`."""
    name, _, card = given.rpartition("-")
    readings = [(given, None), (name, card)] if name and card else [(given, None)]
    for model, suffix in readings:
        if path := _find(model, folders):
            return _from_ufo(path, suffix)
        if model.lower() in STANDARD:
            restriction = (suffix or "default").lower()
            theory = builtin(model.lower(), restriction=restriction)
            return Imported(theory, theory.name, restriction, "built in")
    places = "".join(f"in {str(folder)!r}, " for folder in dict.fromkeys(folders))
    near = [
        *STANDARD,
        *(p.name for f in folders if f.is_dir() for p in f.glob("*") if _is_model(p)),
    ]
    raise FeyncountError(
        f"the model {quote(given)} was not found. It was sought as a path, {places}among the "
        "installed packages and the built-in models. Give the folder that holds it with "
        f"--models (models=); {nearest(name or given, near)}"
    )


def _is_model(path: Path) -> bool:
    if path.name.lower().endswith(ARCHIVES) and os.path.isfile(path):
        return True
    return os.path.isfile(path / "particles.py")


def _find(name: str, folders: Sequence[Path]) -> Path | None:
    path = Path(os.path.expanduser(name))
    for folder in (Path(), *folders):
        candidates = [folder / path, *(folder / f"{path}{suffix}" for suffix in ARCHIVES)]
        with suppress(OSError):  # the working folder may be gone
            if folder.resolve().name == name:  # the model itself was named
                candidates.append(folder)
        if found := next(filter(_is_model, candidates), None):
            return found
    installed = installed_model(name)
    return Path(installed) if installed else None


def _from_ufo(path: Path, suffix: str | None) -> Imported:
    files = UfoFiles(str(path))
    cards = [n[9:-4] for n in files.names if n.startswith("restrict_") and n.endswith(".dat")]
    if suffix == "full" or (suffix is None and "default" not in cards):
        restriction = None
    elif (restriction := suffix or "default") not in cards:
        raise FeyncountError(
            f"the model at {str(path)!r} has no card {quote(f'restrict_{restriction}.dat')}; "
            f"{nearest(restriction, cards)}"
        )
    theory = read_ufo(files, restriction)
    return Imported(theory, theory.name, restriction, str(path))


def as_madgraph_has_it(theory: Theory, gauge: str, own_names: bool) -> Theory:
    """Without the fields that the gauge lacks, and with MadGraph's names."""
    loops = bool(theory.physics.perturbative)
    theory = theory.without(
        name
        for name in theory.by_name
        if (theory.particle(name).goldstone and gauge != "Feynman")
        or (theory.particle(name).ghost and not loops)
    )
    lower = len({name.lower() for name in theory.by_name}) == len(theory.by_name)
    names = {name: name.lower() if lower else name for name in theory.by_name}
    if not (own_names):
        for code, name in theory.by_code.items():
            names[name] = madgraph_name(code) or names[name]
    if theory.name == "mssm" and 25 in theory.by_code and not own_names:
        names[theory.by_code[25]] = "h1"
    new = list(names.values())
    for name in (name for name in new if new.count(name) > 1):
        raise FeyncountError(
            f"{theory.name} has a particle {quote(name)}, which is MadGraph's name for another "
            "one; add -modelname to the import"
        )
    return theory.renamed(names)

"""Find out what a model's name or path stands for."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace

from feyncount._model.builtin import NAMES, STANDARD, builtin, is_builtin
from feyncount._model.model import Model, unwrap, wrap
from feyncount._model.theory import Theory
from feyncount._model.variants import Variants
from feyncount._readers.installed import installed_model
from feyncount._readers.qgraf_model import read_qgraf_model
from feyncount._readers.ufo.files import UfoFiles
from feyncount._readers.ufo.read import read_ufo
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.public import public
from feyncount._runtime.wording import nearest, quote

ModelLike = Model | str | os.PathLike[str]
ARCHIVES = (".tar.gz", ".tgz", ".tar", ".tar.bz2", ".tar.xz", ".zip")


@public
def load_model(
    name_or_path: str | os.PathLike[str] | Model,
    *,
    restrict: str | os.PathLike[str] | None = None,
    submodel: str | None = None,
    flavours: int | None = None,
    loop_order: str | None = None,
    gauge: str | None = None,
    renormalise: str | None = None,
    massless: str | Iterable[str] | None = None,
    colour: str | Iterable[str] | Mapping[str, int] | None = None,
    timeout: float | None = None,
) -> Model:
    """A built-in model, a model file of QGRAF or FeynArts, or a UFO folder or archive.

    `restrict` names a restriction of a UFO or FeynArts model or of `sm`, `submodel` one of a QGRAF
    file, and `flavours` the number of leptons of `qed` or quarks of `qcd`. `loop_order` names the
    vertex function or coupling order that is a vertex's loop order: it marks counterterms.

    The others apply to a `Model` too. `gauge` may be "unitary". `renormalise` names a coupling
    order whose fields get counterterms. `massless` names fields, and `colour` is as in "q=3 g=8".

    >>> load_model("sm")
    <Model 'sm': 24 fields, 139 vertices>
    """
    if not isinstance(name_or_path, Model):
        theory = load_theory(name_or_path, restrict, submodel, flavours, loop_order)
    elif (restrict, submodel, flavours, loop_order) == (None,) * 4:
        theory = unwrap(name_or_path)
    else:
        raise FeyncountError("restrict, submodel, flavours and loop_order need a name or a path")
    return wrap(Variants(gauge, renormalise, massless, colour).of(theory))


def load_theory(
    name_or_path: str | os.PathLike[str],
    restrict: str | os.PathLike[str] | None = None,
    submodel: str | None = None,
    flavours: int | None = None,
    loop_order: str | None = None,
) -> Theory:
    """What `load_model` wraps."""
    if not isinstance(name_or_path, str | os.PathLike):
        raise FeyncountError(f"a model is a Model, a name or a path, not {quote(name_or_path)}")
    if not isinstance(restrict, str | os.PathLike | None) or not all(
        isinstance(name, str | None) for name in (submodel, loop_order)
    ):
        raise FeyncountError(
            "restrict is the name or path of a card, and submodel and loop_order are names"
        )
    name = os.fspath(name_or_path)
    path = _expanded(name)
    if file := _feynarts_file(name_or_path, path):
        return _feynarts(file, restrict, submodel, flavours, loop_order)
    if isinstance(name_or_path, str) and name and not os.path.exists(path):
        name, path = _other_meaning(name)
    base, _, suffix = name.partition("-")
    if isinstance(name_or_path, str) and base in STANDARD and suffix and not os.path.exists(path):
        if restrict is not None:
            raise FeyncountError(f"{name!r} names a restriction already; leave the second one out")
        return load_theory(base, suffix, submodel, flavours, loop_order)
    if isinstance(name_or_path, str) and is_builtin(name) and not _is_own_heft(name):
        kind = name
    elif not name or not os.path.exists(path):
        folder, last = os.path.split(path)
        beside = os.listdir(folder) if os.path.isdir(folder) and os.access(folder, os.R_OK) else []
        hint = nearest(last, [*NAMES, *sorted(beside)])
        raise FeyncountError(
            f"unknown model {name!r}: no built-in name, file, folder or installed package; {hint}"
        )
    elif path.endswith(".py") and os.path.isfile(
        os.path.join(os.path.dirname(path), "particles.py")
    ):
        raise FeyncountError(f"{name!r} is one file of a UFO model; give the model's folder")
    else:
        kind = "UFO" if os.path.isdir(path) or path.lower().endswith(ARCHIVES) else "QGRAF"
    for value, applies, rule in (
        (
            restrict,
            kind in ("UFO", *STANDARD),
            "a restriction applies to a UFO or FeynArts model, sm, loop_sm or heft",
        ),
        (submodel, kind == "QGRAF", "a submodel applies to a QGRAF model file"),
        (loop_order, kind in ("UFO", "QGRAF"), "a loop order applies to a model file"),
        (flavours, kind in ("qed", "qcd"), "flavours apply to the built-in qed and qcd"),
    ):
        if value is not None and not applies:
            raise FeyncountError(f"{rule}, not to {name!r}; leave it out")
    card = None if restrict is None else os.fspath(restrict)
    if kind == "UFO":
        return read_ufo(UfoFiles(path), card, loop_order)
    if kind == "QGRAF":
        return read_qgraf_model(path, submodel, loop_order)
    theory = builtin(name, flavours, card)
    if os.path.isfile(name) or os.path.isfile(os.path.join(path, "vertices.py")):
        notice = f"{name} is the built-in model; for the one here, write ./{name}"
        return replace(theory, notices=(notice,))
    return theory


def _feynarts_file(given: str | os.PathLike[str], path: str) -> str | None:
    """The FeynArts model that a path stands for, unless it is the name of a built-in one."""
    is_candidate = path.lower().endswith(".mod") or os.path.isdir(path)
    if not is_candidate or (isinstance(given, str) and is_builtin(given)):
        return None
    from feyncount._readers.feynarts.folders import model_file

    file = model_file(path)
    if file and not os.path.exists(path):
        note(f"{path} is the model installed as {file!r}")
    return file


def _feynarts(
    file: str,
    restrict: str | os.PathLike[str] | None,
    submodel: str | None,
    flavours: int | None,
    loop_order: str | None,
) -> Theory:
    from feyncount._readers.feynarts.read import read_feynarts

    if (submodel, flavours, loop_order) != (None, None, None):
        raise FeyncountError(
            "a FeynArts model takes no submodel, flavours or loop order; --restrict takes its "
            "restrictions, and --counterterms its counterterms"
        )
    return read_feynarts(file, None if restrict is None else os.fspath(restrict))


def _is_own_heft(name: str) -> bool:
    """A user's `heft` wins, since that name could be used before it was built in."""
    return name == "heft" and bool(os.path.exists(name) or installed_model(name))


def _expanded(name: str) -> str:
    path = os.path.expanduser(name)
    return path.rstrip(os.sep) or path


def _other_meaning(name: str) -> tuple[str, str]:
    """For a name that is no path: a built-in model in other letter case, or an installed one."""
    first = name.lower().partition("-")[0]
    if (is_builtin(name.lower()) or first in STANDARD) and not _is_own_heft(name):
        if name != name.lower():
            note(f"the model {quote(name)} is read as {quote(name.lower())}")
        return name.lower(), name
    if folder := installed_model(name):
        note(f"{name} is the model installed in {folder!r}")
    return name, folder or _expanded(name)


def as_theory(model: ModelLike | Theory) -> Theory:
    """The theory of a model, or of the one that a name or path stands for."""
    if isinstance(model, Theory):
        return model
    if isinstance(model, Model):
        return unwrap(model)
    return with_notes(load_theory(model))


def with_notes(theory: Theory) -> Theory:
    """Pass on what its reader had to say."""
    for notice in theory.notices:
        note(notice)
    return theory

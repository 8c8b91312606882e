"""Find FeynArts' model files. A file never leads to another outside the folders of models."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from feyncount._readers.text import MAX_BYTES, read_bytes
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.wording import nearest, quote

SUFFIX = ".mod"
_QGRAF_PROPAGATOR = re.compile(rb"(?m)^\s*\[\s*\w+\s*,\s*\w+\s*,\s*[-+]")
_BASES = (  # Mathematica's $UserBaseDirectory and $BaseDirectory
    *("~/.Mathematica", "~/.Wolfram", "~/Library/Mathematica", "~/Library/Wolfram"),
    *(
        "%APPDATA%/Mathematica",
        "%APPDATA%/Wolfram",
        "%PROGRAMDATA%/Mathematica",
        "%PROGRAMDATA%/Wolfram",
    ),
    *("/usr/share/Mathematica", "/usr/share/Wolfram", "/Library/Mathematica", "/Library/Wolfram"),
)
_PACKAGES = ("FeynArts*/Models", "FeynCalc/FeynArts/Models", "FeynCalc/Examples/Models")
_SMALL = 200_000  # bytes; larger files hold results, not settings
_MOST_FOLDERS = 20_000  # that are searched below one


def model_file(path: str) -> str | None:
    """The FeynArts model that a path stands for: a file, or the only one in a folder."""
    if os.path.isdir(path):
        own = [*Path(path).glob(f"*{SUFFIX}")]
        is_ufo = os.path.exists(os.path.join(path, "particles.py"))
        return str(own[0]) if len(own) == 1 and not is_ufo else None
    if not path.lower().endswith(SUFFIX):
        return None
    if not os.path.exists(path):
        found = [] if os.path.dirname(path) else [*_below(installed(), path)]
        return str(found[0]) if found else None
    return None if _QGRAF_PROPAGATOR.search(read_bytes(path, "model")[:MAX_BYTES]) else path


def installed() -> list[Path]:
    """Where Mathematica keeps the models of FeynArts and of FeynCalc."""
    given = (os.environ.get(f"{name}_USERBASE") for name in ("MATHEMATICA", "WOLFRAM"))
    bases = (
        os.path.expandvars(os.path.expanduser(base)) for base in (*filter(None, given), *_BASES)
    )
    return [
        found
        for base in bases
        if os.path.isabs(base)
        for own in _PACKAGES
        for found in sorted(Path(base, "Applications").glob(own), reverse=True)
    ]


def _below(folders: Iterable[Path], name: str) -> Iterator[Path]:
    """The files of this name, or all models for "", in some folders and their subfolders."""
    for folder in folders:
        for _, (top, inner, files) in zip(range(_MOST_FOLDERS), os.walk(folder), strict=False):
            inner[:] = sorted(own for own in inner if not own.startswith("."))
            yield from (
                Path(top, own)
                for own in files
                if own == name or (not name and own.endswith(SUFFIX))
            )


class ModelFiles:
    """Those `beside` a file, in the `given` folders and their subfolders, and the installed ones.

    `used` has the bytes of each that was read, by how it was asked for: the folder of the model
    that loads it, and on a second line its name.
    """

    def __init__(self, beside: str | Path, given: Iterable[Path] = (), name: str = "") -> None:
        self.folder, self.name = os.fspath(beside), name
        self._beside, self._given = Path(beside), [*given, Path(beside)]
        self._trees = [*self._given[:-1], *installed()]
        self._found: dict[str, Path] = {}
        self.used: dict[str, bytes] = {}

    def choose(self, name: str, path: Path) -> None:
        """Let a name stand for a file that the user gave."""
        self._found[f"\n{name}"] = path
        if path.is_symlink():
            self._trees.append(path.resolve().parent)

    def content(self, key: str) -> bytes:
        """The bytes of one that is `used`."""
        near, _, name = key.rpartition("\n")
        return self.read(name, Path(near) if near else None)[1]

    def read(self, name: str, near: Path | None = None) -> tuple[Path, bytes]:
        """The file that a name or a path stands for; first `near` the model that asks for it."""
        key = f"{near.absolute() if near else ''}\n{name}"
        if key not in self._found:
            self._found[key] = self._search(name.replace("\\", "/"), near)
        if key not in self.used:
            self.used[key] = read_bytes(self._found[key], "model")
        return self._found[key], self.used[key]

    def setting_file(self, name: str) -> Path | None:
        """A small file beside the script or below it, which the script reads."""
        path = Path(self._beside, name.replace("\\", "/"))
        is_inside = os.path.isfile(path) and path.resolve().is_relative_to(self._beside.resolve())
        return path if is_inside and path.stat().st_size <= _SMALL else None

    def _search(self, name: str, near: Path | None) -> Path:
        *parents, last = name.split("/")
        tops = [*([near] if near else []), self._beside, *self._trees]
        direct = [Path(top, name) for top in tops if os.path.isfile(os.path.join(top, name))]
        if inside := [path for path in direct if self._is_inside(path)]:
            return inside[0]
        trees = [*self._trees, *([self._beside] if parents else [])]
        found = [[path for path in _below([tree], last) if self._is_inside(path)] for tree in trees]
        for length in range(len(parents), -1, -1):  # as many of its folders as possible must fit
            end = (*parents[len(parents) - length :], last)
            for tree, paths in zip(trees, found, strict=True):
                fitting = [path for path in paths if path.absolute().parts[-len(end) :] == end]
                if not length and {*parents} - {
                    "."
                }:  # a namesake may do, but none of FeynArts' own
                    fitting = [p for p in fitting if tree in self._given and not _is_stock(p)]
                if fitting:
                    return _only(fitting, name)
        elsewhere = "" if self.name else ", or name a folder that has it with --models (models=)"
        if direct:
            raise FeyncountError(
                f"the model {quote(name)} lies outside the folders of models, and is not loaded; "
                f"put it beside this file{elsewhere}"
            )
        known = sorted(
            {p.stem for p in (*self._beside.glob(f"*{SUFFIX}"), *_below(self._trees, ""))}
        )
        hint = f"; {nearest(last.removesuffix(SUFFIX), known)}" if known else ""
        raise FeyncountError(
            f"cannot find the model {quote(name)}: put it beside this file{elsewhere}{hint}"
        )

    def _is_inside(self, path: Path) -> bool:
        return any(
            path.resolve().is_relative_to(top.resolve()) for top in (self._beside, *self._trees)
        )


def _is_stock(path: Path) -> bool:
    return all((path.parent / f"{name}{SUFFIX}").exists() for name in ("SM", "SMbgf", "MSSM"))


def _only(fitting: list[Path], name: str) -> Path:
    """Several that differ are refused."""
    if len({read_bytes(path, "model") for path in fitting}) > 1:
        raise FeyncountError(
            f"the model {quote(name)} could be {str(fitting[0])!r} or {str(fitting[1])!r}; name "
            "the folder of the right one with --models (models=)"
        )
    return fitting[0]

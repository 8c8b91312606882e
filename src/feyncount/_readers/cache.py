"""A disposable cache of the models that had to be worked out: those of UFO and of FeynArts.

An entry is named by all that the result depends on apart from the files' contents, this package's
own source included. It holds a checksum, the digests of the files that were read, and the theory as
plain data. If anything is amiss, the model is read anew. Digests are those of Python's own cache.
"""

import marshal
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from importlib.util import source_hash
from typing import Any, Protocol, TypeVar

from feyncount._model.parts import Field, Vertex
from feyncount._model.physics import Particle, Physics
from feyncount._model.theory import Theory

MAX_ENTRIES = 100
_SUFFIX = ".feyncount-model"
_READER = ("_model", "_readers", "_readers/ufo", "_readers/feynarts", "_readers/mathematica")
T = TypeVar("T", Field, Vertex)


class Files(Protocol):
    """Where a model is read from. `used` has the bytes of the files that have been read."""

    name: str
    folder: str
    used: dict[str, bytes]

    def content(self, name: str) -> bytes:
        """The bytes of one of those."""


def cached(files: Files, settings: object, read: Callable[[], Theory]) -> Theory:
    """What `read` gives, which depends only on the files and the `settings`."""
    entry = None
    if folder := _folder():
        with suppress(OSError, ValueError, EOFError, TypeError):
            version = sys.modules["feyncount"].__version__  # as loaded, perhaps before an upgrade
            key = ascii((version, _source(), sys.version, files.name, settings))
            whence = os.fsencode(os.path.abspath(files.folder))
            entry = os.path.join(folder, source_hash(whence + key.encode()).hex() + _SUFFIX)
            return _load(entry, files)
    theory = read()
    if entry:
        with suppress(OSError, ValueError):
            _store(entry, files, theory)
    return theory


def _folder() -> str | None:
    given = os.environ.get("FEYNCOUNT_CACHE")
    if given:
        return None if given.lower() in ("off", "0", "no", "false") else os.path.expanduser(given)
    usual = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    base = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME") or usual
    return os.path.join(base, "feyncount") if os.path.isabs(base) else None


@cache
def _source() -> bytes:
    texts = []
    package = os.path.dirname(os.path.dirname(__file__))
    for folder in _READER:
        for name in sorted(os.listdir(os.path.join(package, folder))):
            if name.endswith((".py", ".pyc")):
                with open(os.path.join(package, folder, name), "rb", buffering=0) as file:
                    texts.append(file.read())
    return source_hash(b"".join(texts))


def _checksum(entry: str, data: bytes) -> bytes:
    return source_hash(os.path.basename(entry).encode() + data)


def _load(entry: str, files: Files) -> Theory:
    if not os.path.isfile(entry):  # a pipe would block
        raise ValueError("absent")
    with open(entry, "rb") as file:
        checksum, data = file.read(len(source_hash(b""))), file.read()
    if checksum != _checksum(entry, data):
        raise ValueError("damaged")
    digests, fields, vertices, dormant, orders, notices, particles, physics = marshal.loads(data)
    if any(source_hash(files.content(name)) != own for name, own in digests.items()):
        raise ValueError("stale")
    for name, own in particles.items():
        charges = tuple([(n, Fraction(p, q)) for n, p, q in own.pop("charges")])
        particles[name] = Particle(**own, charges=charges)
    parts = _restored(Field, fields), _restored(Vertex, vertices)
    theory = Theory(files.name, *parts, orders, notices, Physics(particles, *physics))
    return replace(theory, dormant=_restored(Vertex, dormant))


def _restored(kind: type[T], states: list[dict[str, Any]]) -> tuple[T, ...]:
    """Without the checks, which they have passed once."""
    parts = [kind.__new__(kind) for _ in states]
    for part, state in zip(parts, states, strict=True):
        vars(part).update(state)
    return tuple(parts)


def _store(entry: str, files: Files, theory: Theory) -> None:
    digests = {name: source_hash(content) for name, content in files.used.items()}
    particles = {
        name: own._asdict() | {"charges": [(n, *q.as_integer_ratio()) for n, q in own.charges]}
        for name, own in theory.physics.particles.items()
    }
    parts = [[*map(vars, own)] for own in (theory.fields, theory.vertices, theory.dormant)]
    rest: Any = theory.orders, theory.notices, particles, theory.physics[1:]
    data = marshal.dumps((digests, *parts, *rest))
    folder, draft = os.path.dirname(entry), f"{entry}.{os.urandom(8).hex()}{_SUFFIX}"
    os.makedirs(folder, 0o700, exist_ok=True)
    try:
        with open(draft, "xb") as file:
            file.write(_checksum(entry, data) + data)
        os.replace(draft, entry)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)
    entries = [own for own in os.scandir(folder) if own.name.endswith(_SUFFIX)]
    for old in sorted(entries, key=lambda own: own.stat().st_mtime)[:-MAX_ENTRIES]:
        os.remove(old)

"""The files of a UFO model, in a folder or in an archive."""

import os

from feyncount._readers.text import decode, read_bytes, read_text
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import nearest, quote


class UfoFiles:
    """The modules and the cards, by their bare `names`, and the `folders` beside them.

    `used` holds the bytes of those that have been read.
    """

    def __init__(self, path: str) -> None:
        self.used: dict[str, bytes] = {}
        self._unpacked: dict[str, bytes] | None = None
        try:
            self.name, self.folder = os.path.basename(os.path.realpath(path)), path
            if os.path.isdir(path):
                entries = [entry for entry in os.scandir(path) if entry.name[0] != "."]
                self.names = sorted(entry.name for entry in entries if os.path.isfile(entry))
                self.folders = {entry.name for entry in entries if os.path.isdir(entry)}
            else:
                from feyncount._readers.ufo.archive import unpack

                self.folder, self._unpacked, self.folders = unpack(path)
                self.names = sorted(self._unpacked)
        except OSError as error:
            raise FeyncountError(f"cannot read it: {error}", Place(path)) from None

    def path(self, name: str) -> str:
        """What messages call a file."""
        return os.path.join(self.folder, name)

    def require(self, name: str) -> None:
        """Refuse a model that lacks a file."""
        if name not in self.names:
            raise FeyncountError(
                "the file is missing; a UFO folder holds particles.py, vertices.py and "
                "couplings.py, and for a restriction card parameters.py",
                Place(self.path(name)),
            )

    def content(self, name: str) -> bytes:
        """The bytes of a file, which are the same each time."""
        self.require(name)
        if name not in self.used:
            unpacked = self._unpacked
            self.used[name] = (
                unpacked[name] if unpacked else read_bytes(self.path(name), "UFO file")
            )
        return self.used[name]

    def read(self, name: str) -> tuple[str, str]:
        """The text of a file, and its path for messages."""
        return decode(self.content(name), self.path(name)), self.path(name)

    def card(self, name: str) -> tuple[str, str]:
        """The text and the path of a card: any file, or the model's, perhaps by its short name."""
        path = os.path.expanduser(name)
        own = next((card for card in (f"restrict_{name}.dat", name) if card in self.names), None)
        if os.path.dirname(name) or (own is None and os.path.isfile(path)):
            return read_text(path, "restriction card"), name
        if own is None:
            hint = nearest(name, (card for card in self.names if card.endswith(".dat")))
            raise FeyncountError(f"no restriction card {quote(name)} here or in the model; {hint}")
        text, file = self.read(own)
        if os.path.isfile(path) and read_text(path, "restriction card") != text:
            raise FeyncountError(
                f"{quote(name)} is a file here, and also a different card of the model; "
                f"write ./{name} for this one, or give the path of the model's"
            )
        return text, file

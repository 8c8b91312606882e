"""The one place where bytes from a user's file become text."""

import codecs
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from feyncount._request.typography import plain
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.wording import quote

PathLike = str | os.PathLike[str]
MAX_BYTES = 32 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: PathLike, what: str, named_at: Place | None = None) -> str:
    """The text of a file; `what` it is goes into the message if it cannot be read."""
    return decode(read_bytes(path, what, named_at), str(path))


def read_bytes(path: PathLike, what: str, named_at: Place | None = None) -> bytes:
    """The same undecoded, and cut off just beyond the limit."""
    with opened(path, what, named_at) as file:
        return file.read(MAX_BYTES + 1)


@contextmanager
def opened(path: PathLike, what: str, named_at: Place | None = None) -> Iterator[BinaryIO]:
    """A file to read from. If that fails, the message says `what` it was to be."""
    try:
        with open(path, "rb") as file:
            yield file
    except FeyncountError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        message = f"cannot read the {what} {str(path)!r}: {cause}; check the path"
        raise FeyncountError(message, named_at) from None


def check_size(size: int, name: str) -> None:
    """Refuse a file that is larger than any model."""
    if size > MAX_BYTES:
        raise FeyncountError(
            f"the file is larger than the limit of {MAX_BYTES >> 20} MB; is it the right one?",
            Place(name),
        )


def decode(data: bytes, name: str, tidy: Callable[[str], str] = plain) -> str:
    """Detect the encoding, and make line ends and typography plain."""
    check_size(len(data), name)
    try:
        text = data.decode(_unicode(data))
    except UnicodeDecodeError:  # a code page: the syntax is ASCII, so only comments depend on which
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        raise FeyncountError(
            "this is not a text file (it holds a zero byte); save it as plain text",
            Place(name, text.count("\n", 0, text.index("\0")) + 1),
        )
    return tidy(text)


def _unicode(data: bytes) -> str:
    """The encoding, if it is one of Unicode's."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2].count(0) == 1:  # UTF-16 without a mark
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return encoding


def is_code_page(data: bytes) -> bool:
    """Whether `decode` has to guess what the characters beyond ASCII are."""
    return data.decode(_unicode(data), "ignore") != data.decode(_unicode(data), "replace")


def model_folders(models: PathLike | Iterable[PathLike]) -> list[Path]:
    """Those that a user gave, which must exist."""
    given = [*models] if isinstance(models, Iterable) and not isinstance(models, str) else [models]
    for folder in given:
        is_path = isinstance(folder, str | os.PathLike)
        if not is_path or not os.path.isdir(os.path.expanduser(folder)):
            raise FeyncountError(f"{quote(folder)} is no folder of models; check the path")
    return [Path(os.path.expanduser(folder)) for folder in given]

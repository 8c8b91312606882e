"""Find the card in whatever file holds it: a plain one, a banner, an event file or a script."""

import gzip
import io
import re
import zlib
from html import unescape
from typing import Any, BinaryIO, cast

from feyncount._readers.madgraph.card import Command, commands
from feyncount._readers.madgraph.scripts import GENERATES, script_commands
from feyncount._readers.text import MAX_BYTES, PathLike, decode, opened
from feyncount._runtime.errors import FeyncountError, Place
from feyncount._runtime.notes import note

_CHUNK = 1 << 16
_XML = re.compile(r"\s*<(?:\?xml|!--|!\[CDATA|LesHouchesEvents|header|MG\w+|slha|init)", re.I)
_CARD = re.compile(r"<MG5ProcCard>((?:(?!<MG5ProcCard>).)*?)</MG5ProcCard>", re.I | re.S)
_HEADER_ENDS = re.compile(rb"</MG5ProcCard>|</header>|<(?:init|event)[\s>]", re.I)
_OTHER_CARDS = {
    "a parameter card": r"^[ \t]*block\s+\w+",
    "a run card": r"^[ \t]*[^\s=]+[ \t]*=[ \t]*(?:nevents|ebeam1|lpp1)\b",
}


def read_card(path: PathLike) -> list[Command]:
    """The commands in a file."""
    with opened(path, "card") as file:
        return read_stream(file, str(path))


def read_stream(stream: BinaryIO, name: str) -> list[Command]:
    """The commands in a stream, which may be gzipped. Of an event file only the header is read."""
    buffered: Any = stream if hasattr(stream, "peek") else io.BufferedReader(cast("Any", stream))
    try:
        is_packed = buffered.peek(2).startswith(b"\x1f\x8b")
        data = _head(gzip.GzipFile(fileobj=buffered) if is_packed else buffered)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        cause = "the gzipped file is damaged or cut short; fetch it again"
        raise FeyncountError(cause, Place(name)) from None
    return commands_in(decode(data, name), name)


def _head(stream: io.BufferedIOBase) -> bytes:
    """Up to the end of an event file's card or header, and never far beyond the limit of a file."""
    data = bytearray()
    while len(data) <= MAX_BYTES and (chunk := stream.read1(_CHUNK)):
        data += chunk
        end = _HEADER_ENDS.search(data, max(len(data) - len(chunk) - 20, 0))
        if end and _XML.match(data[:_CHUNK].decode("utf-8-sig", errors="replace")):
            return bytes(data[: end.end()])
    return bytes(data)


def commands_in(text: str, name: str) -> list[Command]:
    """The commands in the text of any such file."""
    if _XML.match(text):
        return _in_banner(text, name)
    if (found := script_commands(text, name)) is not None:
        note(f"{found[0].place}: the card is taken from the text here; the script is not run")
        return found
    if not GENERATES.search(text):
        for kind, pattern in _OTHER_CARDS.items():
            if re.search(pattern, text, re.I | re.M):
                raise FeyncountError(
                    f"this is {kind}, and has no 'generate' line; give the process card, such as "
                    "proc_card_mg5.dat, or the banner",
                    Place(name, 1),
                )
    return list(commands(text, name))


def _in_banner(text: str, name: str) -> list[Command]:
    match = _CARD.search(text)
    if match is None:
        raise FeyncountError(
            "this is an event file or a banner, but its header has no whole <MG5ProcCard>; it may "
            "be from another generator. Give the process card instead",
            Place(name, 1),
        )
    pieces = re.split(r"<!\[CDATA\[(.*?)\]\]>", match[1], flags=re.S)  # outside and inside in turn
    card = "".join(piece if n % 2 else unescape(piece) for n, piece in enumerate(pieces))
    return list(commands(card, name, first_line=text.count("\n", 0, match.start(1)) + 1))

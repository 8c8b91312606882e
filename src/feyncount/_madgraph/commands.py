"""Follow a card's commands, to find the lines that each `output` writes."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from feyncount._madgraph.lines import WITH_LOOPS, Stage, read_line, split_bracket
from feyncount._madgraph.models import Imported
from feyncount._madgraph.setup import SETTINGS, Setup
from feyncount._madgraph.trees import Context
from feyncount._readers.madgraph.card import Command
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.notes import collected, note
from feyncount._runtime.wording import nearest, quote

_COUNTING = ("generate", "add", "define", "import", "set")
_HARMLESS = (
    *("output", "launch", "display", "compute_widths", "decay_diagram", "check", "convert"),
    *("help", "history", "install", "open", "save", "shell", "switch", "tutorial", "exit", "quit"),
)
_REFUSED = ("load", "customize_model")

# MadGraph keeps the lines of each kind apart, and refuses or drops those of another.
_KINDS = {"all": "[QCD]", "real": "[QCD]", "LOonly": "[QCD]", "virt": "[virt=QCD]"}
_KINDS |= {"sqrvirt": "[virt=QCD]", "noborn": "[noborn=QCD]", "tree": "tree"}


class CardLine(NamedTuple):
    """A `generate` or `add process` line, with all that its count depends on."""

    text: str
    place: Place
    stage: Stage
    mode: str
    context: Context
    model: Imported


class Block(NamedTuple):
    """The lines of one `output`, and what follows that word; None if the card ends without it."""

    lines: tuple[CardLine, ...]
    output: str | None


@contextmanager
def at_line(place: Place) -> Iterator[None]:
    """Name the card's line in every message that has no file of its own."""
    with located(place), collected() as notices:
        yield
    for notice in notices:
        note(f"{place}: {notice}")


def follow(given: Sequence[Command], setup: Setup, force: bool) -> list[Block]:
    """The blocks of a card, in order."""
    state = _State(setup, force)
    for text, place in given:
        if text.split()[0].lower() in ("exit", "quit") and not state.launched:
            break
        with at_line(place):
            state.obey(text, place)
    state.close(None)
    return state.blocks


class _State:
    def __init__(self, setup: Setup, force: bool) -> None:
        self._setup, self._force = setup, force
        self.blocks: list[Block] = []
        self._lines: list[CardLine] = []
        self._stale = False  # whether MadGraph has forgotten the lines
        self._open = False  # whether a line has come since the last `output`
        self.launched = False  # whether MadGraph asks questions, which the next lines answer

    def close(self, output: str | None) -> None:
        if self._open:
            self.blocks.append(Block(tuple(self._lines), output))
        self._open = False

    def obey(self, text: str, place: Place) -> None:
        word, *words = text.split()
        word, second = word.lower(), "".join(words[:1]).lower()
        adds = word == "generate" or (word, second) == ("add", "process")
        if ">" in text and word not in ("decay", "set") and word[0] != "!":
            self.launched = False  # it is no answer, but perhaps a mistyped command
        if self.launched and not (adds or word in ("define", "import") or second in SETTINGS):
            return
        if adds:
            self._add(" ".join(words[1:] if word == "add" else words), place, word == "generate")
        elif word == "define":
            self._setup.vocabulary.define(" ".join(words))
        elif word == "import":
            self._setup.import_model(words)
            self._stale = True
        elif word == "set":
            self._stale |= self._setup.set(words)
        elif word == "output":
            self.close(" ".join(w for w in words if not w.startswith("-")))
        elif word == "launch":
            self.launched = True
        elif word not in _HARMLESS and word[0] != "!":
            raise _unknown(text, word, second)

    def _add(self, text: str, place: Place, afresh: bool) -> None:
        if self._stale or afresh:
            if self._open:
                note("MadGraph forgets the earlier processes here; they are not counted")
            self._lines = []
        line = _read(text, place, self._setup, self._force)
        if self._lines:
            _check_beside(line, self._lines)
        self._lines.append(line)
        self._open, self._stale, self.launched = True, False, False


def _check_beside(new: CardLine, earlier: list[CardLine]) -> None:
    if len(new.stage.process.incoming) != len(earlier[0].stage.process.incoming):
        raise FeyncountError(
            "MadGraph does not mix decays and collisions in one output; count them in two cards"
        )
    if _KINDS[new.mode] != _KINDS[earlier[0].mode]:
        raise mixed(_KINDS[earlier[0].mode], _KINDS[new.mode])
    if any(line.text == new.text for line in earlier):
        note("this repeats an earlier line; it is counted again, where MadGraph may refuse it")


def mixed(first: str, second: str) -> FeyncountError:
    """The refusal of two kinds of lines in one output."""
    return FeyncountError(
        f"MadGraph does not mix {first} and {second} lines in one output: it refuses them, or "
        "drops some; give each kind its own 'generate' and 'output'"
    )


def _unknown(text: str, word: str, second: str) -> FeyncountError:
    if word in _REFUSED or (word, second) == ("add", "model"):
        name = "add model" if word == "add" else word
        return FeyncountError(f"'{name}' is not supported; import the finished UFO model instead")
    if word == "add":
        return FeyncountError(f"cannot read {quote(text)}; write 'add process ...'")
    if not re.fullmatch(r"[a-z]\w*", word) or text.isupper():
        hint = (
            "if it is a template's placeholder, fill it in; if it goes on a line, end that with \\"
        )
    else:
        hint = nearest(word, (*_COUNTING, *_HARMLESS))
    return FeyncountError(f"unknown command {quote(text.split()[0])}; {hint}")


def _read(text: str, place: Place, setup: Setup, force: bool) -> CardLine:
    rest, mode = split_bracket(text)
    if mode != "tree":
        setup.meet_bracket(with_loops=mode in WITH_LOOPS)
    stage = read_line(rest, mode, setup.vocabulary, setup.settings)
    context = Context(setup.vocabulary.theory, setup.settings, force)
    return CardLine(text, place, stage, mode, context, setup.imported)

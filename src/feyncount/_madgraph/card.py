"""Follow a card's commands, and count the lines that remain."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from feyncount._display.cells import Result
from feyncount._madgraph.chains import NoDiagrams, count_chain
from feyncount._madgraph.lines import WITH_LOOPS, Part, read_line, split_bracket
from feyncount._madgraph.models import Imported
from feyncount._madgraph.orders import negative_orders
from feyncount._madgraph.results import CardCount, LineCount, SubprocessCount, add_up
from feyncount._madgraph.setup import SETTINGS, Setup
from feyncount._madgraph.trees import Context, spectra
from feyncount._output.tables.render import render
from feyncount._readers.madgraph_card import Command, commands
from feyncount._readers.text import PathLike, read_text
from feyncount._request.conservation import why_zero
from feyncount._request.selection import Selection
from feyncount._request.typography import plain
from feyncount._runtime.checks import texts
from feyncount._runtime.errors import FeyncountError, Place, located
from feyncount._runtime.guard import guarded
from feyncount._runtime.notes import collected, keeping_finished, note
from feyncount._runtime.wording import nearest, quote

_COUNTING = ("generate", "add", "define", "import", "set")
_HARMLESS = (
    *("output", "launch", "display", "compute_widths", "decay_diagram", "check", "convert"),
    *("help", "history", "install", "open", "save", "shell", "switch", "tutorial", "exit", "quit"),
)
_REFUSED = ("load", "customize_model")


class _Line(NamedTuple):
    text: str
    place: Place
    part: Part
    mode: str
    context: Context
    model: Imported


def count_card(
    card: PathLike | Iterable[str],
    *,
    models: PathLike | Iterable[PathLike] = (),
    force: bool = False,
    timeout: float | None = None,
) -> CardCount:
    """The processes and diagrams that MadGraph generates for a card: a path, or a list of commands.

    `models` are folders that hold UFO models. `force` lifts the limits on legs and subprocesses.

    >>> result = count_card(["import model sm", "generate p p > t t~ j"])
    >>> result.processes, result.diagrams
    (13, 76)
    """
    if isinstance(card, str | os.PathLike):
        path = Path(os.path.expanduser(card))
        if isinstance(card, str) and ">" in card and not os.path.exists(path):
            raise FeyncountError("a string is the path of a card; give commands as a list of lines")
        text, file, beside = read_text(path, "card"), os.fspath(card), [path.parent]
    else:
        lines = (line.rstrip("\r\n") for line in texts(card, "a card's commands"))
        text, file, beside = plain("\n".join(lines)), "card", []
    with guarded(timeout):
        return count_commands(list(commands(text, file)), file, beside, models, force)


def count_commands(
    given: Sequence[Command],
    file: str,
    beside: Sequence[Path],
    models: PathLike | Iterable[PathLike],
    force: bool,
) -> CardCount:
    """What `count_card` does once the card is read; `beside` holds the card's folder."""
    folders = (
        list(models) if isinstance(models, Iterable) and not isinstance(models, str) else [models]
    )
    for folder in folders:
        if not isinstance(folder, str | os.PathLike) or not os.path.isdir(
            os.path.expanduser(folder)
        ):
            raise FeyncountError(f"{quote(folder)} is no folder of models; check the path")
    with collected() as notices:
        lines = _follow(given, Setup([Path(os.path.expanduser(f)) for f in folders], beside), force)
        if not lines:
            raise FeyncountError(
                "there is no 'generate' line; is this a process card?",
                given[-1].place if given else Place(file, 1),
            )
        counts: list[LineCount] = []
        for line in lines:
            for notice in line.model.theory.notices:
                note(notice)
            with keeping_finished(lambda: _so_far(counts)), _at(line.place):
                counts.append(_count(line))
    processes = sum(line.processes for line in counts)
    return CardCount(
        processes=processes,
        lines=(*counts,),
        notices=(*dict.fromkeys(notices),),
        **add_up((*counts,)),
    )


def _so_far(counts: list[LineCount]) -> str:
    rows = [{"line": line.line, "count": Result(line.diagrams)} for line in counts]
    return render(rows, "table") if rows else ""


@contextmanager
def _at(place: Place) -> Iterator[None]:
    """Name the card's line in every message that has no file of its own."""
    with located(place), collected() as notices:
        yield
    for notice in notices:
        note(f"{place}: {notice}")


def _follow(given: Sequence[Command], setup: Setup, force: bool) -> list[_Line]:
    lines: list[_Line] = []
    stale = launched = False  # whether MadGraph has forgotten the lines; whether it asks questions
    for text, place in given:
        word, *words = text.split()
        word, second = word.lower(), "".join(words[:1]).lower()
        adds = word == "generate" or (word, second) == ("add", "process")
        if ">" in text and word not in ("decay", "set") and word[0] != "!":
            launched = False  # it is no answer, but perhaps a mistyped command
        if launched and not (adds or word in ("define", "import") or second in SETTINGS):
            continue
        with _at(place):
            if adds:
                if lines and (stale or word == "generate"):
                    note("MadGraph forgets the earlier processes here; they are not counted")
                    lines = []
                lines.append(_read(" ".join(words[word == "add" :]), place, setup, force))
                _check_beside(lines[-1], lines[:-1])
                stale = launched = False
            elif word == "define":
                setup.vocabulary.define(" ".join(words))
            elif word == "import":
                setup.import_model(words)
                stale = True
            elif word == "set":
                stale |= setup.set(words)
            elif word in ("exit", "quit"):
                break
            elif word == "launch":
                launched = True
            elif word not in _HARMLESS and word[0] != "!":
                raise _unknown(text, word, second)
    return lines


def _check_beside(new: _Line, earlier: list[_Line]) -> None:
    if earlier and len(new.part.process.incoming) != len(earlier[0].part.process.incoming):
        raise FeyncountError(
            "MadGraph does not mix decays and collisions in one output; count them in two cards"
        )
    if any(line.text == new.text for line in earlier):
        note("this repeats an earlier line; it is counted again, where MadGraph may refuse it")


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


def _read(text: str, place: Place, setup: Setup, force: bool) -> _Line:
    rest, mode = split_bracket(text)
    if mode != "tree":
        setup.meet_bracket(with_loops=mode in WITH_LOOPS)
    part = read_line(rest, mode, setup.vocabulary, setup.settings)
    context = Context(setup.vocabulary.theory, setup.settings, force)
    return _Line(text, place, part, mode, context, setup.imported)


def _count(line: _Line) -> LineCount:
    context, part, default = line.context, line.part, None
    for name in negative_orders(part.orders, context.theory):
        note(
            f"some vertices have a negative {name}. The bound holds for a diagram's total; "
            "MadGraph also applies it on the way, and may keep fewer diagrams"
        )
    if line.mode == "tree":
        try:
            chain = count_chain(context, part)
        except NoDiagrams as empty:
            part, counts, processes = empty.part, [], 0
        else:
            counts = [SubprocessCount(process=str(s), born=n) for s, n in chain.subprocesses]
            processes, default = (
                1 if part.decays else len(counts),
                ", ".join(chain.defaults) or None,
            )
    else:
        from feyncount._madgraph.brackets import count_bracket

        born, virtual, real, default = count_bracket(context, part, line.mode)
        counts = [
            SubprocessCount(process=str(s), born=born.get(s, 0), virtual=virtual.get(s, 0))
            for s in born | virtual
        ]
        processes = len(counts)
        counts += [SubprocessCount(process=str(s), real=n) for s, n in real.items()]
    reason = None if counts else _reason(line, part)
    if reason:
        note(f"no diagrams: {reason}")
    return LineCount(
        line=line.text,
        number=line.place.line or 1,
        processes=processes,
        subprocesses=(*counts,),
        model=line.model.name,
        restriction=line.model.restriction,
        gauge=context.settings.gauge,
        default_order=default,
        reason=reason,
        **add_up((*counts,)),
    )


def _reason(line: _Line, part: Part) -> str:
    """Lift the demands one after another, to see which of them leaves nothing."""
    context, where = line.context, f"in {quote(part.text)}, " * bool(line.part.decays)
    if not all(leg.fields for side in part.process for leg in side):
        return f"{where}a massless particle cannot have the polarisation 0"
    if part.forbids_its_parent():
        return f"{where}MadGraph finds none if '/' names the decaying particle; write '$$' instead"
    if general := why_zero(context.theory, part.process, 0):
        return where + general
    if line.mode in ("virt", "sqrvirt", "noborn"):
        return "no QCD loop that MadGraph keeps meets the line's orders and selections"
    subprocesses = context.subprocesses(part, both_beams=False)
    if not spectra(context, subprocesses, Selection(), []):
        if line.mode != "tree":
            return "the model has no tree with these particles, and no loop that MadGraph keeps"
        return f"{where}the model has no tree with these particles; a loop needs [noborn=QCD]"
    if not spectra(context, subprocesses, part.selection, []):
        return f"{where}there are trees, but the required or forbidden particles remove them all"
    return f"{where}there are trees, but none within the bounds on the coupling orders"

"""MadGraph's notation: `initial > required > final $ a $$ b / c orders`."""

import os
import re
from typing import NamedTuple

from feyncount._model.names import closed_up, resolve
from feyncount._model.theory import Theory
from feyncount._request.multiparticles import SHELL_HINT, Group, Vocabulary
from feyncount._request.process import Leg, Process, Repeat
from feyncount._request.selection import Bound, LineSum, Link, OrderSum, Selection, forbid
from feyncount._request.typography import plain
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.wording import quote, some_of

WEIGHTED = "WEIGHTED"
_ORDER = re.compile(r"(?<!\S)([A-Za-z_]\w*)(\^2)? ?(==|<=|>=|=|<|>) ?([+-]?[0-9]{1,18})(?![^\s/$])")
_MARKS = {
    "/": "the fields that it forbids",
    "$": "particles",
    "$$": "the s-channels that it forbids",
}
_POLARISED = re.compile(r"(.+)\{([-+0-3ALRTalrt,]+)\}")
MAX_REPEATS = 100_000
_TIMES = re.compile(r"n\*|([0-9]{1,18})(?:\.\.([0-9]{1,18}))?\*?")
_SLIP = re.compile(r"(?:[0-9]+(?:-|:|\.|\.\.\.)[0-9]+|[A-Za-z]\*(?<!n\*))(.+)")
_FOR_CARDS = {
    ",": "decay chains (',')",
    "(": "decay chains ('(...)')",
    "[": "perturbation orders such as [QCD]",
    "{": "polarisations ('{...}')",
    "@": "process tags ('@1')",
}


class Order(NamedTuple):
    """A bound as it was written, such as QED^2<=4."""

    name: str
    squared: bool
    relation: str
    value: int


class Span(NamedTuple):
    """A range of legs as it was written: up to so many `more`, or with `n*g` any number."""

    repeat: Repeat
    more: int | None


class Written(NamedTuple):
    """A process, what it says about propagators, and its bounds on orders."""

    process: Process
    selection: Selection
    orders: tuple[Order, ...]
    forbidden: Group  # the fields after `/`
    channels: Group  # those that are required or forbidden as s-channels
    on_shell: Group  # the fields after `$`, which select no diagrams
    span: Span | None = None  # the process then has the fewest legs of that range


def parse_process(text: str, vocabulary: Vocabulary) -> tuple[Process, Selection, Span | None]:
    """Read the process of a count, such as `p p > t t~ QED==0 / b`."""
    if not isinstance(text, str):
        raise FeyncountError(f"a process is text such as 'g g > g g', not {quote(text)}")
    theory, words = vocabulary.theory, closed_up(plain(text)).replace("\u2026", "..").split()
    comments = [i for i, word in enumerate(words) if "#" in word and word not in theory.by_name]
    if comments:
        words = [*words[: comments[0]], *words[comments[0]].partition("#")[0].split()]
    if words and words[0][0] in "'\"" and words[0] not in theory.by_name:  # pasted with its quotes
        words = " ".join(words)[1:].removesuffix(words[0][0]).split()
    if words[:1] == ["generate"] and "generate" not in theory.by_name:
        del words[0]
    check_commas(" ".join("_" if w in theory.by_name or "{" in w else w for w in words))
    for word in (
        word for word in words if not (word in theory.by_name or _is_numbered(word, theory))
    ):
        for mark, what in _FOR_CARDS.items():
            if mark in word and not vocabulary.understands(word):
                raise _for_cards(what)
    line = parse_line(" ".join(words), vocabulary, for_card=False)
    if any(order.squared for order in line.orders):
        raise _for_cards("squared orders")
    if line.on_shell:
        note("'$' removes no diagram, and so changes no count; '$$' forbids an s-channel")
    bounds = tuple(order_bound(order, theory) for order in line.orders)
    return line.process, Selection(bounds=bounds) & line.selection, line.span


def _is_numbered(word: str, theory: Theory) -> bool:
    """Whether its brackets are those of a name from FeynArts."""
    return bool(theory.physics.aliases and re.search(r"[FSVUT]\[[0-9]", word))


def check_commas(text: str) -> None:
    """Refuse commas between fields. Between those of a decay chain there is always an arrow."""
    pieces = [piece for piece in text.split(",") if piece.strip()]
    if "," in text and not all(">" in piece for piece in pieces):
        raise FeyncountError(
            "fields are separated by spaces, not by commas, as in 'e+ e- > mu+ mu-'; remove the "
            "commas between them"
        )


def _for_cards(what: str) -> FeyncountError:
    return FeyncountError(
        f"MadGraph's {what} are not part of a single count; 'feyncount madgraph' (count_card) "
        "takes them"
    )


def order_name(word: str, theory: Theory) -> str:
    """The coupling order that a word means, or WEIGHTED."""
    extra = [WEIGHTED] if theory.orders and WEIGHTED not in map(str.upper, theory.orders) else []
    return resolve(word, [*theory.orders, *extra], "coupling order")


def order_sum(name: str, theory: Theory) -> OrderSum:
    """What a name from `order_name` adds up."""
    return OrderSum(((name, 1),) if name in theory.orders else (*theory.hierarchy.items(),))


def order_bound(order: Order, theory: Theory) -> Bound:
    """A plain bound; `=` is `<=`."""
    number = order.value
    low = {"==": number, ">=": number, ">": number + 1}.get(order.relation)
    high = {"==": number, "=": number, "<=": number, "<": number - 1}.get(order.relation)
    return Bound(order_sum(order_name(order.name, theory), theory), low, high)


def parse_line(text: str, vocabulary: Vocabulary, for_card: bool = True) -> Written:
    """Read one process, without decays, brackets or tags."""
    arrows = " ".join(">" if word in ("->", "-->", "=>") else word for word in text.split())
    rest, orders = _take_orders(arrows, vocabulary)
    lists: dict[str, list[str]] = {mark: [] for mark in ("", *_MARKS)}
    words, mark = _words(rest, vocabulary), ""
    for word, following in zip(words, [*words[1:], "/"], strict=False):
        if word not in _MARKS:
            lists[mark].append(word)
        elif following in _MARKS:
            raise FeyncountError(f"'{word}' must be followed by {_MARKS[word]}, as in '{word} b t'")
        else:
            mark = word
    sides: list[list[str]] = [[]]
    for word in lists[""]:
        sides.append([]) if word == ">" else sides[-1].append(word)
    if words.count(">") != len(sides) - 1:
        raise FeyncountError("'/', '$' and '$$' belong after the outgoing fields; move them there")
    if len(sides) == 1:
        raise FeyncountError(
            f"the process {quote(text)} needs '>' between the incoming and the outgoing fields, "
            "as in 'e+ e- > Z H'; in a shell, put the process in quotes"
        )
    if len(sides) > 3 or (len(sides) == 3 and not sides[1]):
        raise FeyncountError("a process has one '>', or two around its required s-channels")
    process, span = _process(sides[0], sides[-1], vocabulary, for_card)
    required = _required(sides[1], vocabulary) if len(sides) == 3 else []
    forbidden = vocabulary.all_of(lists["/"])
    selection = forbid("iprop", forbidden)
    channels = vocabulary.all_of(lists["$$"])
    selection &= _s_channels(span.repeat.added(process, 1) if span else process, required, channels)
    channels += tuple(name for group in required for name in group)
    on_shell = vocabulary.all_of(lists["$"])
    return Written(process, selection, orders, forbidden, channels, on_shell, span)


def _take_orders(text: str, vocabulary: Vocabulary) -> tuple[str, tuple[Order, ...]]:
    """In `g g > 6 -6` and `t > 2a`, what looks like an order is the arrow."""
    orders, names = [], {WEIGHTED, *map(str.upper, vocabulary.theory.orders)}

    def take(match: re.Match[str]) -> str:
        if match[3] == ">" and not match[2] and vocabulary.understands(match[1]):
            after_arrow = ">" in text[: match.start()]
            if not (after_arrow and match[1].upper() in names):
                return match[0]
        orders.append(Order(match[1], bool(match[2]), match[3], int(match[4])))
        return " "

    return _ORDER.sub(take, text), tuple(orders)


def _words(text: str, vocabulary: Vocabulary) -> list[str]:
    words, theory = list[str](), vocabulary.theory
    for word in text.split():
        before, arrow, after = word.partition("->")
        if arrow and word not in theory.by_name and not _pieces(f"{before}-", vocabulary):
            word = f"{before}>{after}"  # unlike in `e+ e->mu+ mu-`, the dash is the arrow's
        if word not in theory.by_name and ("=" in word or "<" in word):
            raise FeyncountError(
                f"cannot read {quote(word)}; bound an order as in QED==2, QED<=2 or QED>2"
            )
        for part in [word] if word in theory.by_name else re.split(r"([>/|$])", word):
            if part == "$" and words[-1:] == ["$"]:
                words[-1] = "$$"
            elif part:
                words.append(part)
    return words


def _process(
    incoming: list[str], outgoing: list[str], vocabulary: Vocabulary, for_card: bool
) -> tuple[Process, Span | None]:
    sides, span = (list[Leg](), list[Leg]()), None
    for side, words in zip(sides, (incoming, outgoing), strict=True):
        for word in words:
            legs, times, more = _legs(word, vocabulary, for_card)
            side += legs * times
            if more != 0:
                if span or len(legs) > 1:
                    raise FeyncountError(
                        "only one leg of a process can have a range, since a row is known by its "
                        "number of legs; give the others a fixed number, as in '2a 0..4g'"
                    )
                span = Span(Repeat(legs[0], side is sides[1], len(side)), more)
    return Process(*map(tuple, sides)), span


def _legs(word: str, vocabulary: Vocabulary, for_card: bool) -> tuple[list[Leg], int, int | None]:
    """The legs of a word, how often they occur, and how many `more` times they may."""
    if word == "|":
        raise FeyncountError("'|' belongs between required s-channels, as in '> z | a >'")
    polarisation = ""
    if "{" in word and not (vocabulary.understands(word) or _is_numbered(word, vocabulary.theory)):
        if (match := _POLARISED.fullmatch(word)) is None:
            raise FeyncountError(f"cannot read the polarisation in {quote(word)}; write z{{0}}")
        word, polarisation = match[1], match[2].upper()
    times, more, word = _repeated(word, vocabulary, for_card)
    pieces = _pieces(word, vocabulary) or [word]
    if len(pieces) > 1:
        note(f"{quote(word)} is read as {quote(' '.join(pieces))}")
    return [Leg(vocabulary.fields(piece), polarisation) for piece in pieces], times, more


def _repeated(word: str, vocabulary: Vocabulary, for_card: bool) -> tuple[int, int | None, str]:
    """Split `2a`, `12g`, `0..4j` or `n*g`. A name may itself begin with digits."""
    if vocabulary.knows(word) or re.fullmatch("-?[0-9]+", word):
        return 1, 0, word
    if _TIMES.fullmatch(word):
        raise FeyncountError(f"{quote(word)} needs a field after it, without a space: '0..4g'")
    if (slip := _SLIP.fullmatch(word)) and vocabulary.knows(slip[1]) and not for_card:
        raise FeyncountError(f"cannot read {quote(word)}; repeat a leg as in 4g, 0..4g or n*g")
    cuts = [n for n in range(1, min(len(word), 40)) if _TIMES.fullmatch(word[:n])]
    if not cuts:
        return 1, 0, word
    cut = next((n for n in cuts if vocabulary.knows(word[n:])), cuts[-1])
    if for_card and not re.fullmatch("[1-9]", word[:cut]):
        raise FeyncountError(
            f"cannot read {quote(word)}; in a card one digit repeats a leg, as in '9j 3j'. "
            f"{SHELL_HINT}"
        )
    if word[0] == "n":
        return 0, None, word[cut:]
    low, _, high = word[:cut].rstrip("*").partition("..")
    if int(low) > int(high or low):
        raise FeyncountError(f"the range in {quote(word)} must rise, as in '0..4g'")
    if int(high or low) > MAX_REPEATS:
        raise FeyncountError(f"{quote(word)} is more than {MAX_REPEATS:,} legs. {SHELL_HINT}")
    if not high and int(low) == os.getppid() > 20:
        note(f"{quote(word)} is read as {low} legs. {SHELL_HINT}")
    return int(low), int(high or low) - int(low), word[cut:]


def _pieces(word: str, vocabulary: Vocabulary) -> list[str] | None:
    """The names in a word: itself, those of `e+e-`, or the particle and antiparticle of `ttbar`."""
    pair = re.fullmatch(r"(.{1,9})(\1(?:~|bar|\u0304))", word)
    for pieces in (
        [word],
        re.findall(r"[^+-]+[+-]*|[+-]+", word),
        [*pair.groups()] if pair else [],
    ):
        if pieces and all(map(vocabulary.understands, pieces)):
            return pieces
    return None


def _required(words: list[str], vocabulary: Vocabulary) -> list[Group]:
    """The alternatives between two arrows. Each demands all of its fields."""
    alternatives = vocabulary.alternatives(words)
    for group in alternatives:
        for name in (name for name in group if group.count(name) > 1):
            raise FeyncountError(
                f"the s-channel {quote(name)} is required twice, which MadGraph refuses too; name "
                f"it once, or count its bridges with a statement such as true=rbridge[{name},2,9]"
            )
    for word in (word for word in words if word != "|"):
        if len(fields := vocabulary.alternatives([word])[0]) > 1:
            note(
                f"as a required s-channel, {quote(word)} demands all of {some_of(fields, 10)} in "
                "one diagram, as in MadGraph; for any one of them write '> "
                f"{' | '.join(fields[:2])} >'"
            )
    return alternatives


def _s_channels(process: Process, required: list[Group], forbidden: Group) -> Selection:
    if (required or forbidden) and not (process.incoming and process.outgoing):
        raise FeyncountError("an s-channel needs incoming and outgoing legs; '/ x' needs neither")
    link = Link(frozenset(range(len(process.incoming))), exact=False)

    def channel(*names: str) -> LineSum:
        return LineSum("rbridge", tuple((name, 1) for name in names), link)

    return Selection(
        bounds=((Bound(channel(*forbidden), 0, 0),) if forbidden else ()),
        required=(
            (tuple(frozenset(map(channel, group)) for group in required),) if required else ()
        ),
    )

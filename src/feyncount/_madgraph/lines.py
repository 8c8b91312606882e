"""One `generate` or `add process` line, with its bracket, its tag and its decays."""

import re
from typing import NamedTuple

from feyncount._madgraph.orders import Orders, read_orders
from feyncount._madgraph.setup import Settings
from feyncount._model.theory import Theory
from feyncount._request.multiparticles import Vocabulary
from feyncount._request.notation import check_commas, order_name, parse_line
from feyncount._request.process import Leg, Process
from feyncount._request.selection import Selection
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note
from feyncount._runtime.wording import nearest, quote

MODES = ("all", "real", "LOonly", "virt", "sqrvirt", "noborn", "tree")
WITH_LOOPS = ("all", "virt", "sqrvirt", "noborn")
MAX_NESTING = 50
_BRACKET = re.compile(r"\[\s*(?:(\w+)\s*=)?([\w\s]*)\]")
_TAG = re.compile(r"@ ?[0-9]+")
_OVERALL = re.compile(r"@ ?[0-9]++((?: ?\w+ ?<?= ?[0-9]{1,9})*)$")
_PIECE = re.compile(r"[(),]|(?:\{[^{}]*\}|[^(),])+")


class Stage(NamedTuple):
    """The process of a line or one of its decays."""

    text: str
    process: Process
    selection: Selection
    orders: Orders
    forbidden: frozenset[str]  # the fields after `/`, and their antifields
    decays: tuple["Stage", ...] = ()

    def forbids_its_parent(self) -> bool:
        """Whether it is a decay, and `/` names every particle that could decay."""
        first, *others = self.process.incoming
        return not others and self.forbidden.issuperset(first.fields)


def split_bracket(text: str) -> tuple[str, str]:
    """The line without its bracket, and one of the `MODES`."""
    text = re.sub(r"(?<!\S)--no_warning=duplicate(?!\S)", "", text)  # it changes no count
    for flag in re.findall(r"(?<!\S)--[a-z]\S*", text):
        raise FeyncountError(f"the flag {quote(flag)} is not supported; remove it")
    if "!=" in text:
        raise FeyncountError("an order is bounded with =, <=, == or >, but not with !=")
    if "!" in text:
        raise FeyncountError("tagged particles ('!a!') belong to [QED], which is not supported")
    if "[" not in text and "]" not in text:
        return text, "tree"
    match = _BRACKET.search(text)
    rest = _BRACKET.sub(" ", text, count=1)
    if match is None or "[" in rest or "]" in rest:
        raise FeyncountError("cannot read the bracket; write one, such as [QCD] or [virt=QCD]")
    option, orders = match[1] or "all", match[2].upper().split()
    if orders == ["LOONLY"]:
        option, orders = "LOonly", ["QCD"]
    mode = next((mode for mode in MODES if mode.lower() == option.lower()), None)
    if mode is None:
        raise FeyncountError(f"unknown mode {quote(option)} in a bracket; {nearest(option, MODES)}")
    if mode == "tree" or not (orders or match[1]):
        return rest, "tree"
    if orders != ["QCD"]:
        raise FeyncountError(
            f"{quote(match[0])} is not supported: MadGraph's loops are counted only for [QCD]; "
            "'feyncount count --loops 1' counts all one-loop diagrams"
        )
    if "," in re.sub(r"\{.*?\}", "", rest):
        raise FeyncountError("MadGraph takes no decay chain beside a loop bracket; remove one")
    return rest, mode


def read_line(text: str, mode: str, vocabulary: Vocabulary, settings: Settings) -> Stage:
    """The process and its decays."""
    check_commas(re.sub(r"\{.*?\}", "", text))
    overall, pieces = {}, _pieces(text)
    if "," in pieces and (match := _OVERALL.search(text)):
        for name, value in re.findall(r"(\w+) ?<?= ?([0-9]+)", match[1]):
            overall[order_name(name, vocabulary.theory)] = int(value)
        pieces = _pieces(text[: match.start()])
    chain = "," in pieces

    def stage(depth: int) -> Stage:
        """A process, and the decays that follow it up to a closing parenthesis."""
        if depth > MAX_NESTING:
            raise FeyncountError(f"decays are nested over {MAX_NESTING} deep; shorten the chain")
        first, decays = single(), []
        while pieces[:1] == [","]:
            del pieces[0]
            if pieces[:1] == ["("]:
                del pieces[0]
                decays.append(stage(depth + 1))
                if pieces[:1] != [")"]:
                    raise FeyncountError("a '(' of a decay is never closed; add ')'")
                del pieces[0]
                if (
                    pieces
                    and pieces[0] not in ("(", ",", ")")
                    and _TAG.sub("", extra := pieces.pop(0))
                ):
                    note(f"MadGraph ignores {quote(extra)} after a ')', and so does this count")
            elif pieces:
                decays.append(single())
        for decay in (decay for decay in decays if len(decay.process.incoming) != 1):
            raise FeyncountError(
                f"the decay {quote(decay.text)} needs exactly one incoming particle"
            )
        return first._replace(decays=tuple(decays))

    def single() -> Stage:
        if not pieces or pieces[0] in ("(", ",", ")"):
            raise FeyncountError("a process is missing; write it as in 'p p > t t~, t > b w+'")
        found = _single(_TAG.sub(" ", pieces.pop(0)).strip(), mode, vocabulary, settings)
        if chain and found.orders.squared:
            raise FeyncountError(
                "MadGraph takes no squared orders, '==' or '>' in a decay chain; use '<='"
            )
        return found._replace(orders=found.orders.at_most(overall))

    whole = stage(0)
    if pieces:
        raise FeyncountError(f"{quote(pieces[0])} is out of place; write 'core, (decay, subdecay)'")
    return whole


def _pieces(text: str) -> list[str]:
    return [piece.strip() for piece in _PIECE.findall(text) if piece.strip()]


def _single(text: str, mode: str, vocabulary: Vocabulary, settings: Settings) -> Stage:
    line, theory = parse_line(text, vocabulary), vocabulary.theory
    incoming, outgoing = (tuple(_possible(leg, theory) for leg in side) for side in line.process)
    if not (1 <= len(incoming) <= 2 and outgoing):
        raise FeyncountError(
            f"{quote(text)} needs one or two incoming particles, and at least one outgoing; "
            "'feyncount count' takes any number"
        )
    orders = read_orders(line.orders, theory, settings.unset_couplings, loops=mode != "tree")
    if mode != "tree" and (
        orders.exact or any(relation != "<=" or n < 0 for relation, n in orders.squared.values())
    ):
        raise FeyncountError(
            "beside a loop bracket, orders with '==', '>' or a negative square are not supported; "
            "use '<='"
        )
    coloured = any(theory.particle(name).colour != 1 for name in line.channels)
    if len(incoming) == 1 and (coloured if mode != "all" else line.channels) and mode in WITH_LOOPS:
        raise FeyncountError(
            "such s-channels in a decay with loops are not supported: MadGraph takes some "
            "lines of the loop for s-channels there; remove them"
        )
    forbidden = frozenset(own for name in line.forbidden for own in (name, theory.anti(name)))
    return Stage(text, Process(incoming, outgoing), line.selection, orders, forbidden)


def _possible(leg: Leg, theory: Theory) -> Leg:
    """A massless particle is never longitudinal. Polarisations that mean the same look the same."""
    if leg.polarisation == "0":
        return leg._replace(fields=tuple(n for n in leg.fields if not theory.particle(n).massless))
    same = {"-": "L", "-1": "L", "+": "R", "+1": "R", "1": "R", "RL": "T", "+-": "T"}
    return leg._replace(polarisation=same.get(leg.polarisation, leg.polarisation))

"""The tree diagrams of a line: its subprocesses, its default order and its squared orders."""

from collections.abc import Sequence
from typing import NamedTuple

from feyncount._counting import limits
from feyncount._madgraph.lines import Stage
from feyncount._madgraph.orders import Orders, Spectrum, weighted, with_partner
from feyncount._madgraph.setup import Settings
from feyncount._model.pdg import GLUON
from feyncount._model.theory import Theory
from feyncount._plans.plan import Plan
from feyncount._plans.solve import solve
from feyncount._request.notation import WEIGHTED, order_sum
from feyncount._request.process import Subprocess
from feyncount._request.selection import Selection, Total
from feyncount._runtime.notes import note


class Context(NamedTuple):
    """All that a line's count depends on, apart from the line."""

    theory: Theory
    settings: Settings
    force: bool

    def subprocesses(
        self, stage: Stage, both_beams: bool, six_quarks: bool = False
    ) -> list[Subprocess]:
        """Those of a stage; with six quarks only if asked, where the settings ignore them."""
        found = limits.subprocesses(self.theory, stage.process, 0, self.force, both_beams)
        if (
            len(stage.process.incoming) == 1
        ):  # MadGraph takes the decaying particle for a propagator
            found = [each for each in found if each.incoming[0] not in stage.forbidden]
        codes = () if six_quarks else self.settings.six_quarks
        quarks = {name for code, name in self.theory.by_code.items() if abs(code) in codes}
        if not quarks:
            return found
        return [s for s in found if sum(name in quarks for name in s.incoming + s.outgoing) < 6]

    def limited(self, orders: Orders) -> Orders:
        """With the model's own limits."""
        expansion = self.theory.physics.expansion
        return orders.at_most({n: expansion[n] for n in self.theory.orders if n in expansion})

    def sums(self, names: Sequence[str]) -> list[Total]:
        """What these orders add up."""
        return [order_sum(name, self.theory) for name in names]


def spectra(
    context: Context, subprocesses: Sequence[Subprocess], selection: Selection, by: Sequence[Total]
) -> dict[Subprocess, Spectrum]:
    """The trees of the subprocesses that have any, by the values of some sums."""
    if not subprocesses:
        return {}
    each = Plan(context.theory, subprocesses, 0, selection, by=by).count(solve)
    return {
        subprocess: {key.sums: int(n) for key, n in parts.items()}
        for subprocess, parts in zip(subprocesses, each, strict=True)
        if parts
    }


def trees(
    context: Context, subprocesses: Sequence[Subprocess], stage: Stage, orders: Orders
) -> dict[Subprocess, int]:
    """The diagrams of the subprocesses that have any."""
    negative = {name: bound for name, bound in orders.squared.items() if bound[1] < 0}
    positive = {name: bound for name, bound in orders.squared.items() if bound[1] >= 0}
    selection = stage.selection & orders.selection(context.theory)
    found = spectra(context, subprocesses, selection, context.sums([*positive, *negative]))
    if positive:
        for subprocess, spectrum in found.items():
            found[subprocess] = {v: spectrum[v] for v in with_partner(spectrum, spectrum, positive)}
    for name, (relation, value) in negative.items():
        least = min((vector[-1] for spectrum in found.values() for vector in spectrum), default=0)
        if any(min(v[-1] for v in spectrum) != least for spectrum in found.values() if spectrum):
            note(
                f"the negative {name}^2 starts from the smallest value of the whole line; MadGraph "
                "takes that of its first subprocess, and may keep other diagrams"
            )
        bound = {name: (relation, 2 * least + 2 * (-value - 1))}
        for subprocess, spectrum in found.items():
            values = {vector[-1:] for vector in spectrum}
            kept = with_partner(values, values, bound)
            found[subprocess] = {v: n for v, n in spectrum.items() if v[-1:] in kept}
    return {subprocess: sum(own.values()) for subprocess, own in found.items() if own}


def default_order(context: Context, stage: Stage) -> int:
    """The bound on WEIGHTED that MadGraph settles on for a stage without orders.

    That is the least at which a subprocess has a tree, as MadGraph seeks it: between two
    estimates, and with one power of QCD for each outgoing gluon in place of the gluon.
    """
    theory = context.theory
    ratios = (weighted(theory, v.orders) // (len(v.fields) - 2) for v in theory.vertices)
    ranks = _ranks(theory)
    start, end = _first_guess(stage, ranks), (stage.process.size - 2) * max(ratios, default=0)
    gluon, step = theory.by_code.get(GLUON), theory.hierarchy.get("QCD")
    strip = step is not None and ranks.get(gluon or "") == min(theory.hierarchy.values())
    by_gluons: dict[int, dict[Subprocess, None]] = {}
    for each in context.subprocesses(stage, both_beams=False, six_quarks=True):
        rest = tuple(name for name in each.outgoing if not (strip and name == gluon))
        extra = (len(each.outgoing) - len(rest)) * (step or 0)
        by_gluons.setdefault(extra, {})[Subprocess(each.incoming, rest)] = None
    slack = 0
    while True:  # tight bounds are far cheaper, so they come first
        bound = min(start + slack, end - 1)
        if bound >= start:
            for extra, own in sorted(by_gluons.items(), reverse=True):
                least = _least(context, stage, [*own], bound - extra)
                if least is not None:
                    end = bound = max(least + extra, start)
                    bound -= 1
                    if bound < start:
                        break
        if start + slack >= end - 1:
            return max(start, end)
        slack = 2 * slack + 1


def _least(context: Context, stage: Stage, subprocesses: list[Subprocess], most: int) -> int | None:
    if len(subprocesses[0].legs(context.theory)) < 3:  # a bare line counts here
        passes = any(
            len(legs := s.legs(context.theory)) == 2 and legs[0] == context.theory.anti(legs[1])
            for s in subprocesses
        )
        return 0 if passes and not stage.selection.required and most >= 0 else None
    if most < 0:
        return None
    selection = stage.selection & context.limited(Orders({WEIGHTED: most})).selection(
        context.theory
    )
    found = spectra(context, subprocesses, selection, context.sums([WEIGHTED]))
    return min((value for spectrum in found.values() for (value,) in spectrum), default=None)


def _ranks(theory: Theory) -> dict[str, int]:
    """For each field, the lowest hierarchy at which it has a vertex."""
    ranks: dict[str, int] = {}
    lowest = min(theory.hierarchy.values(), default=0)
    for vertex in theory.vertices:
        rank = max(map(theory.hierarchy.__getitem__, vertex.orders), default=lowest)
        for name in vertex.fields:
            ranks[name] = min(rank, ranks.get(name, rank))
    return ranks


def _first_guess(stage: Stage, ranks: dict[str, int]) -> int:
    """All legs but two cost their rank, and a required s-channel twice its own."""
    legs = (leg for side in stage.process for leg in side)
    own = ([ranks[name] for name in leg.fields if name in ranks] for leg in legs)
    costs = sorted(min(each) for each in own if each)[2:]
    guess = sum(costs)
    for alternatives in stage.selection.required:
        fields = (
            [name for total in sums for name, _ in total.weights or ()] for sums in alternatives
        )
        channels = min(([ranks[n] for n in names if n in ranks] for names in fields), key=sum)
        guess = max(guess, 2 * sum(channels) + sum(costs[: -2 * len(channels)]))
    return guess

"""A line without a bracket: a process and its decays, whose diagrams add up."""

from typing import NamedTuple

from feyncount._madgraph.lines import Stage
from feyncount._madgraph.trees import Context, default_order, trees
from feyncount._request.notation import WEIGHTED
from feyncount._request.process import Subprocess
from feyncount._runtime.notes import note
from feyncount._runtime.wording import quote


class Decayed(NamedTuple):
    """The diagrams of a stage and then of its decays, and the default orders in that order."""

    subprocesses: list[tuple[Subprocess, int]]
    defaults: list[str]


class NoDiagrams(Exception):
    """This stage has none, and so its line has none."""

    def __init__(self, stage: Stage) -> None:
        self.stage = stage


def count_chain(context: Context, stage: Stage, parents: set[str] | None = None) -> Decayed:
    """The diagrams of a line or, given the particles of the process before it, of a decay."""
    orders, defaults = stage.orders, []
    if not orders.most and context.theory.orders and (parents or len(stage.process.incoming) == 2):
        orders = orders.at_most({WEIGHTED: default_order(context, stage)})
        defaults.append(f"WEIGHTED<={orders.most[WEIGHTED]}")
    subprocesses = context.subprocesses(stage, context.settings.both_beams)
    found = trees(context, subprocesses, stage, context.limited(orders))
    if not found:
        raise NoDiagrams(stage)
    particles = {name for each in found for name in each.incoming + each.outgoing}
    decays = [count_chain(context, decay, particles) for decay in stage.decays]
    if parents and (absent := {each.incoming[0] for each in found} - parents):
        note(
            f"the process before {quote(stage.text)} has no {' or '.join(sorted(absent))}, so that "
            "decay is dropped, as in MadGraph; parentheses tie a decay to another decay"
        )
        found = {each: n for each, n in found.items() if each.incoming[0] in parents}
    if not found:
        return Decayed([], [])
    return Decayed(
        [*found.items(), *(pair for decay in decays for pair in decay.subprocesses)],
        defaults + [default for decay in decays for default in decay.defaults],
    )

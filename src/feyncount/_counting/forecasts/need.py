"""What some work needs, and how to find that for many pieces of work in little time."""

from collections.abc import Callable, Sequence
from time import monotonic
from typing import NamedTuple, TypeVar

T = TypeVar("T")

_SHORTEST = 0.15  # seconds of a rehearsal


class Need(NamedTuple):
    """Seconds and bytes, and the factor by which both may be off, if that is more than usual."""

    seconds: float = 0.0
    memory: float = 0.0
    doubt: float = 1.0


def in_turn(needs: Sequence[Need]) -> Need:
    """What they need one after another. The longest decides how sure that is."""
    seconds, memory = sum(n.seconds for n in needs), max((n.memory for n in needs), default=0)
    return Need(seconds, memory, max(needs, default=Need()).doubt)


def rehearse_all(
    items: Sequence[T],
    size: Callable[[T], float],
    rehearse: Callable[[T, float], Need],
    seconds: float,
) -> list[Need]:
    """Rehearse the largest items, for as long as there is time; scale the rest by their size."""
    end, sizes, needs = monotonic() + seconds, [*map(size, items)], dict[int, Need]()
    last: int | None = None
    for place in sorted(range(len(items)), key=sizes.__getitem__, reverse=True):
        left = end - monotonic()
        if last is None or left > _SHORTEST:
            share = 1 if len(needs) == len(items) - 1 else 0.7
            needs[place], last = rehearse(items[place], max(share * left, 2 * _SHORTEST)), place
        else:
            part, (time, memory, doubt) = sizes[place] / sizes[last], needs[last]
            needs[place] = Need(time * part, memory * part, doubt)
    return [needs[place] for place in range(len(items))]

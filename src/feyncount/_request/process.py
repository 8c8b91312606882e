"""Processes, whose legs may be multiparticles, and the subprocesses that they stand for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, product
from math import comb, prod
from typing import NamedTuple

from feyncount._model.charges import conserved_charge
from feyncount._model.theory import Theory


class Leg(NamedTuple):
    """The fields that a leg may have. A polarisation only makes it differ from its like."""

    fields: tuple[str, ...]
    polarisation: str = ""


class Subprocess(NamedTuple):
    """One field for each leg, and their polarisations if there are any."""

    incoming: tuple[str, ...]
    outgoing: tuple[str, ...]
    polarisations: tuple[str, ...] = ()

    def legs(self, theory: Theory) -> tuple[str, ...]:
        """The fields, where an outgoing one is an incoming antifield."""
        return (*self.incoming, *map(theory.anti, self.outgoing))

    def __str__(self) -> str:
        words = [*self.incoming, *self.outgoing]
        for place, polarisation in enumerate(self.polarisations):
            words[place] += f"{{{polarisation}}}" if polarisation else ""
        words.insert(len(self.incoming), ">")
        return " ".join(words)


class Repeat(NamedTuple):
    """A leg of which the rows of a table have more and more, and where on its side they go."""

    leg: Leg
    outgoing: bool
    place: int

    def added(self, process: "Process", times: int) -> "Process":
        """The process with so many more."""
        sides = [*process]
        side = sides[self.outgoing]
        sides[self.outgoing] = side[: self.place] + (self.leg,) * times + side[self.place :]
        return Process(*sides)


class Process(NamedTuple):
    """The incoming and the outgoing legs."""

    incoming: tuple[Leg, ...]
    outgoing: tuple[Leg, ...]

    @staticmethod
    def of(incoming: Iterable[str], outgoing: Iterable[str] = ()) -> "Process":
        """The process with these fields."""
        return Process(*(tuple(Leg((name,)) for name in side) for side in (incoming, outgoing)))

    @property
    def size(self) -> int:
        """The number of legs."""
        return len(self.incoming) + len(self.outgoing)

    @property
    def leg_numbers(self) -> list[int]:
        """As in QGRAF: the incoming legs are -1, -3, ... and the outgoing ones -2, -4, ..."""
        return [
            *range(-1, -2 * len(self.incoming), -2),
            *range(-2, -2 * len(self.outgoing) - 1, -2),
        ]

    def lone_legs(self) -> list[int]:
        """The places of the legs that are alone on their side, and so carry a virtual momentum."""
        firsts = zip((0, len(self.incoming)), self, strict=True)
        return [first for first, side in firsts if len(side) == 1]

    def only(self) -> Subprocess | None:
        """The subprocess, if no leg is a multiparticle."""
        if any(len(leg.fields) != 1 for side in self for leg in side):
            return None
        incoming, outgoing = (tuple(leg.fields[0] for leg in side) for side in self)
        return Subprocess(incoming, outgoing, self._polarisations())

    def _polarisations(self) -> tuple[str, ...]:
        marks = tuple(leg.polarisation for side in self for leg in side)
        return marks if any(marks) else ()

    def _like_outgoing(self) -> dict[Leg, list[int]]:
        places: dict[Leg, list[int]] = defaultdict(list)
        for place, leg in enumerate(self.outgoing):
            places[leg].append(place)
        return places

    def choices(self) -> int:
        """How many choices of fields `subprocesses` has to consider."""
        like = self._like_outgoing().items()
        finals = prod(comb(len(leg.fields) + len(own) - 1, len(own)) for leg, own in like)
        return finals * prod(len(leg.fields) for leg in self.incoming)

    def subprocesses(self, theory: Theory, both_beams: bool = False) -> list[Subprocess]:
        """Each ordered choice of incoming fields with each multiset of outgoing ones.

        Of two that differ by swapped beams only the first is given, unless `both_beams`. Many of
        those that break a conservation law are left out.
        """
        if single := self.only():
            return [single]
        charge = conserved_charge(
            {n: theory.anti(n) for n in theory.by_name}, (v.fields for v in theory.vertices)
        )
        initials: dict[tuple[str, ...], int] = {}
        for initial in product(*(leg.fields for leg in self.incoming)):
            if both_beams or len(initial) != 2 or initial[::-1] not in initials:
                initials[initial] = sum(map(charge.__getitem__, initial))
        finals: dict[int, dict[object, tuple[str, ...]]] = {
            total: {} for total in initials.values()
        }
        marks = [leg.polarisation for leg in self.outgoing]
        for final in self._finals():
            if (alike := finals.get(sum(map(charge.__getitem__, final)))) is not None:
                alike.setdefault(tuple(sorted(zip(final, marks, strict=True))), final)
        polarisations = self._polarisations()
        return [
            Subprocess(initial, final, polarisations)
            for initial, total in initials.items()
            for final in finals[total].values()
        ]

    def swappable(self, subprocess: Subprocess) -> Iterator[tuple[int, int]]:
        """Pairs of legs whose different fields could as well stand the other way round.

        Only one such order is a subprocess, and which one depends on how the multiparticles are
        written. The field of the first leg moves to the second, and others may have to move too.
        """
        legs, fields = (
            (*self.incoming, *self.outgoing),
            (*subprocess.incoming, *subprocess.outgoing),
        )
        beams = range(2 if len(self.incoming) == 2 else 0)
        for side in (beams, range(len(self.incoming), len(legs))):
            takers = {a: {b for b in side if fields[a] in legs[b].fields} for a in side}
            reach = {a: set(own) for a, own in takers.items()}
            for middle, a in product(side, side):
                if middle in reach[a]:
                    reach[a] |= reach[middle]
            moves = ((a, b) for a in side for b in takers[a] if a in reach[b])
            yield from ((a, b) for a, b in moves if fields[a] != fields[b])

    def _finals(self) -> Iterator[tuple[str, ...]]:
        like = self._like_outgoing()
        places = [place for own in like.values() for place in own]
        order = sorted(range(len(places)), key=places.__getitem__)
        groups = (combinations_with_replacement(leg.fields, len(own)) for leg, own in like.items())
        for chosen in product(*groups):
            names = sum(chosen, ())
            yield tuple([names[i] for i in order])

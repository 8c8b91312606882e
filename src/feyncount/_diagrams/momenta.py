"""Route the momenta of the legs and the loops through a diagram."""

from collections.abc import Sequence

from feyncount._request.momentum_names import MomentumNames

Line = tuple[int, int, str]
Momentum = dict[int, int]  # coefficients: of the loop momenta, and then of those of the legs
_Tree = dict[int, tuple[int, int]]  # for each vertex its line towards the root, and its depth


class Routing:
    """The momenta of the `lines`, each from its first vertex to its second, and of the `legs`.

    Each line outside a spanning tree has a loop momentum to itself. The legs' momenta flow to the
    tree's root, which lies amid them so that sums are short. There they cancel only because their
    total is conserved.
    """

    def __init__(
        self, lines: Sequence[Line], ends: Sequence[int], incoming: int, names: MomentumNames
    ) -> None:
        size = 1 + max([*ends, *(end for line in lines for end in line[:2])])
        around: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        for number, (a, b, _) in enumerate(lines):
            around[a].append((number, b))
            around[b].append((number, a))
        tree = _tree(around, _middle(around, ends))
        spanning = {number for number, _ in tree.values()}
        chords = [number for number in range(len(lines)) if number not in spanning]
        self._names = names.of_loops(len(chords)) + names.of_legs(incoming, len(ends) - incoming)
        self._zero, self.legs = names.zero, self._names[len(chords) :]
        self._flows: list[Momentum] = [{} for _ in lines]

        def drain(vertex: int, momentum: int, amount: int) -> None:
            """Lead what enters a vertex to the root."""
            while (number := tree[vertex][0]) >= 0:
                a, b, _ = lines[number]
                flow, along = self._flows[number], vertex == a
                flow[momentum] = flow.get(momentum, 0) + (amount if along else -amount)
                vertex = b if along else a

        for loop, number in enumerate(chords):
            self._flows[number][loop] = 1
            drain(lines[number][1], loop, 1)
            drain(lines[number][0], loop, -1)
        for leg, vertex in enumerate(ends):
            drain(vertex, len(chords) + leg, 1 if leg < incoming else -1)

    def along(self, line: int, sign: int = 1) -> str:
        """The momentum of a line, such as "-k1+p1"; with the sign -1, against its direction."""
        totals: dict[str, int] = {}  # two legs may have one name
        for momentum, amount in self._flows[line].items():
            name = self._names[momentum]
            totals[name] = totals.get(name, 0) + sign * amount
        terms = [("+" + name if n > 0 else "-" + name) * abs(n) for name, n in totals.items()]
        return "".join(terms).removeprefix("+") or self._zero


def _middle(around: list[list[tuple[int, int]]], ends: Sequence[int]) -> int:
    """The vertex that is nearest to all legs; of several, the farthest from the first leg."""
    trees = {end: _tree(around, end) for end in {*ends}}

    def remoteness(vertex: int) -> tuple[int, int]:
        depths = [trees[end][vertex][1] for end in ends]
        return sum(depths), -sum(depths[:1])

    return min(range(len(around)), key=remoteness)


def _tree(around: list[list[tuple[int, int]]], root: int) -> _Tree:
    tree, reached = {root: (-1, 0)}, [root]
    for vertex in reached:  # the list grows
        for number, other in around[vertex]:
            if other not in tree:
                tree[other] = number, tree[vertex][1] + 1
                reached.append(other)
    return tree

"""The Gaussian integral over cycle lengths, log <exp A>; docs/method.md derives it.

Orders count powers of sqrt(hbar). Instead of expanding exp A and then integrating, the vertices
act one after another on a *state*: a polynomial in Wick-ordered variables p_j, each of which stands
for j half-edges that are still open. A vertex closes some, joins some of its own, and opens the
rest. Terms that the remaining vertices cannot close are dropped, so a state peaks half way.

The vertices that an automorphism moves build one state, longest cycles first. Those that it keeps
build another, and the integral pairs the two.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from math import factorial, prod
from typing import NamedTuple, TypeVar

from flint import fmpq, fmpq_mpoly_ctx

from feyncount._integrals.background import Bilinear, Poly
from feyncount._runtime.progress import report, tick

Vertices = Mapping[tuple[int, int], Poly]  # by order (1 or more) and degree (1 or more)
State = dict[int, Poly]  # by size: the number of open half-edges
Steps = dict[int, dict[int, Poly]]  # vertices, by order and degree
Waiting = dict[int, dict[tuple[int, int], Poly]]  # for h_a(p_k, p_2k, ...): by order, a and size
Exponents = tuple[int, ...]
Key = TypeVar("Key")


class Action(NamedTuple):
    """The vertices that an automorphism keeps, with leaves, and those that it moves, without."""

    kept: Vertices
    moved: Vertices
    v: Poly
    propagator: Poly
    weighted: bool  # only the identity: no p_j but p_1
    cut: tuple[Poly, ...]  # multiples of these monomials are dropped
    copies: Callable[[Poly, int], Poly] = lambda poly, _: poly  # for so many equal moved vertices
    bilinears: Callable[[int], list[Bilinear]] = lambda _: []  # by cycle length


def trim(poly: Poly, cut: tuple[Poly, ...]) -> Poly:
    """Without the multiples of some monomials."""
    for monomial in cut:
        poly %= monomial
    return poly


def connected(action: Action, top: int) -> list[Poly]:
    """The coefficients of log <exp A> at the orders 0, 2, ..., top: one for each loop order."""
    everything = _expectation(action, top)[::2]
    logarithm = [everything[0] * 0]
    for n in range(1, len(everything)):
        known = sum((i * logarithm[i] * everything[n - i] for i in range(1, n)), logarithm[0])
        term = everything[n] - known / n
        logarithm.append(trim(term, action.cut))
    return logarithm


def _expectation(action: Action, top: int) -> list[Poly]:
    """<exp A> by order."""
    reach = _Reach(action, top)
    kept = _Cycles(action, reach, 1, top)
    moved: dict[int, State] = {0: {0: kept.one}}
    for k in range(1 if action.weighted else top, 1, -1):
        report("moved vertices", top // k, top // 2 + 1)
        if reach.kinds[k]:
            moved = _Cycles(action, reach, k, k).multiply(moved)
    partners: dict[Exponents, list[tuple[int, Poly]]] = defaultdict(list)
    for order, state in moved.items():
        for powers, coefficient in kept.by_powers(state):
            pairings = prod(j**n * factorial(n) for j, n in zip(kept.lengths, powers, strict=True))
            partners[powers].append((order, coefficient * pairings))
    total = [action.v * 0] * (top + 1)
    for order, state in kept.grow(0, {0: kept.one}):
        report("kept vertices", order, top + 1)
        for powers, coefficient in kept.by_powers(state):
            for other, partner in partners.get(powers, ()):
                if order + other <= top:
                    total[order + other] += coefficient * partner
    return [trim(term, action.cut) for term in total]


class _Reach:
    """The vertices of each cycle length k, and how many half-edges they can close."""

    def __init__(self, action: Action, top: int) -> None:
        self.top = top
        self.vertices = {
            k: {
                (k * order, degree): own / k
                for (order, degree), given in (action.moved if k > 1 else action.kept).items()
                if k * order <= top
                and not (
                    own := trim(action.copies(given, k), action.cut) if k > 1 else given
                ).is_zero()
            }
            for k in range(1, 2 if action.weighted else top + 1)
        }
        self.bilinears = {k: action.bilinears(k) for k in self.vertices}
        self.kinds = {
            k: {*own, *((k * d, d) for c in self.bilinears[k] for d in c.vertices if k * d <= top)}
            for k, own in self.vertices.items()
        }
        self.capacity = [0] * (top + 1)  # the most half-edges that so many orders can close
        self._orders: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for k, kinds in self.kinds.items():
            for order, degree in sorted(kinds):
                for j in [1] if action.weighted else range(k, k * degree + 1, k):
                    self._orders[j].append((k, order))
                for left in range(order, top + 1):
                    closed = self.capacity[left - order] + k * degree
                    self.capacity[left] = max(self.capacity[left], closed)

    def costs(self, longest: int) -> dict[int, int]:
        """The lowest order at which cycles up to this length open or close each p_j."""
        return {
            j: min(orders)
            for j, uses in sorted(self._orders.items())
            if (orders := [order for k, order in uses if k <= longest])
        }


class _Cycles:
    """The factor exp(sum of c_m h_m(p_k, p_2k, ...)/k) for one cycle length k.

    What it leaves open is closed by cycles of length `longest` or less.
    """

    def __init__(self, action: Action, reach: _Reach, k: int, longest: int) -> None:
        self._action, self._reach, self._k = action, reach, k
        self._costs, cheapest = reach.costs(longest), reach.costs(reach.top)
        self.lengths = [j for j in reach.costs(k) if self._costs[j] + cheapest[j] <= reach.top]
        self._index = {j: i for i, j in enumerate(self.lengths)}
        self._outer = action.v.context()
        self._ring = fmpq_mpoly_ctx.get((*(f"p{j}" for j in self.lengths), *self._outer.names()))
        self._zero, self.one = self._ring.constant(0), self._ring.constant(1)
        self._cut = tuple(monomial.project_to_context(self._ring) for monomial in action.cut)
        self._propagator = self._enter(action.propagator)
        self._vertices: Steps = defaultdict(dict)
        for (order, degree), coefficient in reach.vertices[k].items():
            self._vertices[order][degree] = self._enter(coefficient) * order
        self._bilinears: list[tuple[Steps, list[Steps]]] = []  # M, and each weight times dM/dlog(t)
        for vertices, weights in reach.bilinears[k]:
            own = {d: self._enter(c) for d, c in vertices.items()}
            slopes = [
                {k * d: {d: self._trim(c * self._enter(w)) * k * d} for d, c in own.items()}
                for w in weights
            ]
            self._bilinears.append(({k * d: {d: c} for d, c in own.items()}, slopes))
        self._largest = max((degree for _, degree in reach.kinds[k]), default=0)
        self._joined = self._complete(self.one, self._join, self._largest)

    def _enter(self, poly: Poly) -> Poly:
        """Bring a polynomial into this ring, without the terms in variables that it lacks."""
        names = poly.context().names()
        return self._trim(
            _without(poly, [i for i, n in enumerate(names) if n not in self._ring.names()])
            .project_to_context(self._ring)
        )  # fmt: skip

    def _trim(self, poly: Poly) -> Poly:
        return trim(poly, self._cut)

    def _variance(self, j: int) -> Poly:
        return self._propagator if j == 1 else self.one * (0 if self._action.weighted else j)

    def _join(self, i: int, rest: Poly) -> Poly:
        """The part of p_ki in which a vertex joins its own half-edges: a mean, or a pair."""
        j, ways = self._k * i, self._zero
        if j % 2 == 0 and not self._action.weighted:
            ways = 1 + self._enter(self._action.v) if j == 2 else self.one
        return rest * (ways if i % 2 else ways + self._variance(j // 2) * 2 / i)

    def _close(self, i: int, rest: Poly) -> Poly:
        j = self._k * i
        return (
            rest.derivative(self._index[j]) * self._variance(j) if j in self._index else self._zero
        )

    def _complete(self, first: Poly, step: Callable[[int, Poly], Poly], top: int) -> list[Poly]:
        """h_0, ..., h_top applied to `first`, by Newton's identities; step(i, .) applies p_i."""
        terms = [first]
        for n in range(1, top + 1):
            tick()
            total = self._zero
            for i in range(min(n, 2) if self._action.weighted else n, 0, -1):
                if not terms[n - i].is_zero():
                    total += step(i, terms[n - i])
            terms.append(self._trim(total) / n)
        return terms

    def multiply(self, states: dict[int, State]) -> dict[int, State]:
        """Apply the factor to the states of all orders."""
        result: dict[int, State] = defaultdict(dict)
        entered = {
            start: {n: own for n, poly in given.items() if not (own := self._enter(poly)).is_zero()}
            for start, given in states.items()
        }
        if not any(size for state in entered.values() for size in state):  # mere numbers
            for order, state in self.grow(0, {0: self.one}):
                for start, given in entered.items():
                    left = self._reach.top - start - order
                    if given and left >= 0:
                        for size, poly in state.items():
                            if size <= self._reach.capacity[left]:
                                _add(result[start + order], size, self._trim(poly * given[0]))
            return result
        for start, given in entered.items():
            for order, state in self.grow(start, given):
                for size, poly in state.items():
                    _add(result[order], size, poly)
        return result

    def grow(self, start: int, state: State) -> Iterator[tuple[int, State]]:
        """Apply the factor to one state, by n F_n = sum of order * vertex * F_(n - order)."""
        waiting: Waiting = defaultdict(dict)
        beside: dict[tuple[int, int], Waiting] = defaultdict(lambda: defaultdict(dict))
        for order in range(start, self._reach.top + 1, self._k):
            if order > start:
                opened = self._open(waiting.pop(order, {}), self._reach.top - order)
                state = {size: poly / (order - start) for size, poly in opened.items()}
            yield order, state
            self._attach(state, order, [(self._vertices, waiting)])
            for number, (bilinear, slopes) in enumerate(self._bilinears):
                divided = dict(state)
                for power, slope in enumerate(slopes):  # each time by 1 - M
                    own = beside[number, power]
                    for size, poly in self._open(
                        own.pop(order, {}), self._reach.top - order
                    ).items():
                        _add(divided, size, poly)
                    self._attach(divided, order, [(bilinear, own), (slope, waiting)])

    def _attach(self, state: State, order: int, kinds: list[tuple[Steps, Waiting]]) -> None:
        """Add a vertex that closes or joins some half-edges; the others are opened later."""
        k, left = self._k, self._reach.top - order
        usable = [(n, own, to) for steps, to in kinds for n, own in steps.items() if n <= left]
        most = max((max(own) for _, own, _ in usable), default=0)
        closed: dict[int, dict[int, Poly]] = defaultdict(dict)  # by remaining size and number
        for size, poly in state.items():
            for number, rest in enumerate(self._complete(poly, self._close, min(most, size // k))):
                if not rest.is_zero():
                    closed[size - k * number][number] = rest
        for size, by_number in closed.items():
            tick()
            used: dict[int, Poly] = {}  # by the number of half-edges closed or joined
            for step, own, waiting in usable:
                room = (self._reach.capacity[left - step] - size) // k
                for degree, coefficient in own.items():
                    for n in range(max(0, degree - room), degree + 1):
                        if n not in used:
                            parts = (
                                p * self._joined[n - b] for b, p in by_number.items() if b <= n
                            )
                            used[n] = self._trim(sum(parts, self._zero))
                        _add(waiting[order + step], (degree - n, size), used[n] * coefficient)

    def _open(self, waiting: dict[tuple[int, int], Poly], left: int) -> State:
        """Open the half-edges, in the variables that the `left` orders can still close."""
        alive = {j: i for j, i in self._index.items() if self._costs[j] <= left}
        dead = [i for j, i in self._index.items() if j not in alive]

        def times_variable(i: int, rest: Poly) -> Poly:
            return rest * self._ring.gen(alive[self._k * i]) if self._k * i in alive else self._zero

        opened = self._complete(self.one, times_variable, max(waiting, default=(0, 0))[0])
        state: State = {}
        while waiting:
            tick()
            (opens, size), poly = waiting.popitem()
            _add(state, size + self._k * opens, _without(self._trim(poly), dead) * opened[opens])
        return state

    def by_powers(self, state: State) -> Iterator[tuple[Exponents, Poly]]:
        """The coefficient of each monomial in the p_j. Moved vertices never close p_1."""
        cut = len(self.lengths)
        for poly in state.values():
            tick()
            own = poly if poly.context() is self._ring else self._enter(poly)
            groups: dict[Exponents, dict[Exponents, fmpq]] = defaultdict(dict)
            for exponents, value in _without(
                own, [self._index[1]] if 1 in self._index else []
            ).terms():
                groups[tuple(map(int, exponents[:cut]))][exponents[cut:]] = value
            for powers, terms in groups.items():
                yield powers, self._outer.from_dict(terms)


def _without(poly: Poly, variables: list[int]) -> Poly:
    """Set some variables to zero."""
    if not variables:
        return poly
    degrees = poly.degrees()
    return poly.subs({i: 0 for i in variables if degrees[i] > 0})


def _add(total: dict[Key, Poly], key: Key, term: Poly) -> None:
    if not term.is_zero():
        total[key] = total[key] + term if key in total else term

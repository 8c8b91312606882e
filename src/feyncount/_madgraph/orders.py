"""MadGraph's bounds on coupling orders, and what it concludes from those that are written."""

from collections.abc import Iterable, Mapping, Sequence
from operator import eq, gt, le
from typing import NamedTuple

from feyncount._madgraph.setup import UNLIMITED
from feyncount._model.theory import Theory
from feyncount._request.notation import WEIGHTED, Order, order_name, order_sum
from feyncount._request.selection import Bound, Selection
from feyncount._runtime.errors import FeyncountError

Vector = tuple[int, ...]  # a diagram's values of some orders
Spectrum = dict[Vector, int]  # the number of diagrams with each
Relations = Mapping[str, tuple[str, int]]
_HOLDS = {"<=": le, "==": eq, ">": gt}
_POWERS_OF_ALPHA = {"as": "QCD", "aew": "QED"}


class Orders(NamedTuple):
    """By order: an upper bound, a bound with `==` or `>`, and a bound on its square."""

    most: Mapping[str, int] = {}
    exact: Relations = {}
    squared: Relations = {}

    def at_most(self, bounds: Mapping[str, int]) -> "Orders":
        """With further upper bounds."""
        most = {name: min(n, self.most.get(name, n)) for name, n in bounds.items()}
        return self._replace(most={**self.most, **most})

    def selection(self, theory: Theory) -> Selection:
        """All that can be told from one diagram alone."""
        bounds = [
            Bound(order_sum(n, theory), None, top) for n, top in self.most.items() if top >= 0
        ]
        for name, (relation, value) in self.exact.items():
            low, high = (value, value) if relation == "==" else (value + 1, None)
            bounds.append(Bound(order_sum(name, theory), low, high))
        for name, (relation, value) in self.squared.items():
            if relation != ">" and value >= 0 and not _can_be_negative(name, theory):
                bounds.append(Bound(order_sum(name, theory), None, value))
        return Selection(bounds=tuple(bounds))


def negative_orders(orders: Orders, theory: Theory) -> list[str]:
    """The bounded orders that a vertex can lower."""
    bounded = (name for name, top in orders.most.items() if 0 <= top < UNLIMITED)
    return [name for name in bounded if _can_be_negative(name, theory)]


def _can_be_negative(name: str, theory: Theory) -> bool:
    weights = order_sum(name, theory).weights
    return any(sum(w * v.orders.get(n, 0) for n, w in weights) < 0 for v in theory.vertices)


def read_orders(written: Sequence[Order], theory: Theory, unset: int, loops: bool) -> Orders:
    """The bounds of a line. Of two on one order, the first holds."""
    most, exact, squared = {}, {}, {}
    for order in reversed(written):
        name, is_squared, relation, value = _spelled_out(order, theory)
        relation = "<=" if relation == "=" else relation
        if relation not in _HOLDS:
            raise FeyncountError(
                f"MadGraph has no '{relation}' for orders; write '<=', '==' or '>'"
            )
        if is_squared:
            squared[name] = relation, value
        elif relation != "<=" and value < 0:
            raise FeyncountError(f"'{name}{relation}{value}' is not supported; use '{name}^2'")
        else:
            if relation != ">":
                most[name] = value
            if relation != "<=":
                exact[name] = relation, value
                squared.setdefault(name, (relation, 2 * value))
    if sum(value < 0 for _, value in squared.values()) > 1:
        raise FeyncountError("only one squared order may be negative; give the others a value")
    if unset != UNLIMITED and written:
        most |= {name: unset for name in theory.orders if name not in (*most, *squared)}
    if not most and not loops:
        most = {n: v if v >= 0 and r != ">" else UNLIMITED for n, (r, v) in squared.items()}
    return Orders(most, exact, squared)


def _spelled_out(order: Order, theory: Theory) -> Order:
    """`aS` and `aEW` are powers of alpha, and `EW` and `QED` stand for each other."""
    word, own = order.name.lower(), {name.lower() for name in theory.orders}
    if word not in own and word in _POWERS_OF_ALPHA and not order.squared:
        order = Order(_POWERS_OF_ALPHA[word], True, order.relation, 2 * order.value)
    name = order.name
    if order.squared and name.lower() not in own:
        name = {"ew": "QED", "qed": "EW"}.get(name.lower(), name)
    return order._replace(name=order_name(name, theory))


def with_partner(
    vectors: Iterable[Vector], partners: Iterable[Vector], squared: Relations
) -> set[Vector]:
    """Those whose sum with some partner meets every bound. They start with the squared orders."""
    tests, others = [(_HOLDS[relation], n) for relation, n in squared.values()], list(partners)
    return {
        own
        for own in vectors
        if any(
            all(holds(a + b, n) for (holds, n), a, b in zip(tests, own, other, strict=False))
            for other in others
        )
    }


def weighted(theory: Theory, orders: Mapping[str, int]) -> int:
    """The sum of each order times its hierarchy."""
    return sum(theory.hierarchy[name] * n for name, n in orders.items() if name != WEIGHTED)

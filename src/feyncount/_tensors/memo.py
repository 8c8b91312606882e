"""Contractions and sums that are done once, however many networks contain them."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from functools import cache, partial

from feyncount._runtime.progress import tick
from feyncount._tensors.algebra import Algebra, Tensor

BUDGET = 50_000_000  # terms kept, at 16 bytes each
_OVERHEAD = 20  # what a tensor costs apart from its terms, in terms

Classes = tuple[int, ...]


class Known:
    """A tensor that its memo can make again, with a number that says when it first did.

    It is symmetric in the axes of one class. Classes ascend, so that such axes are neighbours.
    """

    __slots__ = ("_memo", "classes", "make", "number", "size")

    def __init__(self, memo: "Memo", make: Callable[[], Tensor], classes: Classes) -> None:
        self._memo, self.make, self.classes = memo, make, classes
        self.size, self.number = memo.algebra.size(self.tensor), len(memo)

    @property
    def tensor(self) -> Tensor:
        """Its terms."""
        return self._memo.tensor(self)


Indexed = tuple[Known, list[int]]  # with the index on each axis


class Memo:
    """Tensors by their recipe; those unused for the longest time make room for new ones."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self._known: dict[Hashable, Known] = {}
        self._kept: OrderedDict[Known, Tensor] = OrderedDict()
        self._size = 0

    def __len__(self) -> int:
        return len(self._known)

    def close(self) -> None:
        """Forget everything. Recipes refer to their memo, so it would not be freed soon."""
        self._known.clear()
        self._kept.clear()
        self._size = 0

    def get(self, recipe: Hashable, make: Callable[[], Tensor], classes: Classes) -> Known:
        """The tensor of a recipe, which `make` gives when it is needed."""
        return self._known.get(recipe) or self._learn(recipe, make, classes)

    def _learn(self, recipe: Hashable, make: Callable[[], Tensor], classes: Classes) -> Known:
        known = self._known[recipe] = Known(self, make, classes)
        return known

    def tensor(self, known: Known) -> Tensor:
        """The terms, made again if they had to make room."""
        tensor = self._kept.pop(known, None)
        if tensor is None:
            tick()
            tensor = known.make()
            self._size += self.algebra.size(tensor) + _OVERHEAD
            while self._size > BUDGET and self._kept:
                self._size -= self.algebra.size(self._kept.popitem(last=False)[1]) + _OVERHEAD
        self._kept[known] = tensor
        return tensor

    def contract(self, a: Known, indices_a: list[int], b: Known, indices_b: list[int]) -> Indexed:
        """Sum over the indices that two tensors share."""
        if (a.size, a.number) < (b.size, b.number):
            a, indices_a, b, indices_b = b, indices_b, a, indices_a
        pairs, free = [], []
        for cls, index in zip(a.classes, indices_a, strict=True):
            if index in indices_b:
                pairs.append((cls, b.classes[indices_b.index(index)]))
            else:
                free.append(index)
        pairs.sort()
        free += [index for index in indices_b if index not in indices_a]
        known = self._known.get(recipe := (a, b, *pairs))
        if known is None:
            axes_a, left_a = _choose(a.classes, tuple([cls for cls, _ in pairs]))
            axes_b, left_b = _choose(b.classes, tuple([cls for _, cls in pairs]))
            classes = *left_a, *[cls + a.classes[-1] + 1 for cls in left_b]
            known = self._learn(recipe, partial(_contract, self, a, axes_a, b, axes_b), classes)
        return known, free

    def add(self, summands: Sequence[tuple[int, Known, list[int]]]) -> Indexed:
        """The sum of multiples of tensors that have the same indices."""
        summands = sorted(summands, key=lambda summand: (summand[1].number, summand[0]))
        views = {
            index: tuple([known.classes[own.index(index)] for _, known, own in summands])
            for index in summands[0][2]
        }
        indices = sorted(views, key=views.__getitem__)
        rows = [views[index] for index in indices]
        recipe = tuple(
            [
                (times, known, tuple([row[n] for row in rows]))
                for n, (times, known, _) in enumerate(summands)
            ]
        )
        classes = tuple(map(rows.index, rows))
        return self.get(recipe, partial(_add, self, recipe), classes), indices


def _contract(memo: Memo, a: Known, axes_a: Classes, b: Known, axes_b: Classes) -> Tensor:
    return memo.algebra.contract(a.tensor, axes_a, b.tensor, axes_b)


def _add(memo: Memo, summands: Sequence[tuple[int, Known, Classes]]) -> Tensor:
    return memo.algebra.add(
        [(times, own.tensor, _choose(own.classes, wanted)[0]) for times, own, wanted in summands]
    )


@cache
def _choose(classes: Classes, wanted: Classes) -> tuple[tuple[int, ...], Classes]:
    """An axis for each wanted class, in order, and the classes of the axes that remain."""
    left = list(range(len(classes)))
    axes: list[int] = []
    for cls in reversed(wanted):
        axes.insert(0, next(axis for axis in reversed(left) if classes[axis] == cls))
        left.remove(axes[0])
    return tuple(axes), tuple([classes[axis] for axis in left])

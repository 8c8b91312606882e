"""The ring that counts live in: a source for each external field, a variable for each grading.

A monomial is one integer, with a few bits for each exponent and a spare bit above them. For one
leg y, two legs x and a grading g of at most 3, the bits from the top are `.y .xx .gg`. So y x g^2
is `01 001 010`, and a product is a sum. Adding the bias `00 001 000` to it carries into a spare
bit just if an exponent has passed its cap.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import compress
from math import comb, factorial, inf, prod

Monomial = int
Polynomial = dict[Monomial, int]
Marks = Sequence[Sequence[int]]  # the multiplication table of a few states, of which 0 is the unit


class Ring:
    """Polynomials cut off at a cap in each variable.

    The `targets` are the legs of one subprocess or of several, of which the first has the most.
    Only the monomials that are part of a target are kept. Source 0 is no leg, but the loop order
    that counterterms carry. For a labelled source, the exponent n stands for x^n/n!, so that
    coefficients stay integers; the others are `unlabelled`. With `marks`, a monomial also has a
    state, in the bits above its sources.
    """

    def __init__(
        self,
        targets: Sequence[Sequence[int]],
        caps: Sequence[int],
        unlabelled: Collection[int] = (),
        marks: Marks = (),
    ) -> None:
        self.order, self.legs, self._marks = targets[0][0], sum(targets[0][1:]), marks
        self._bias = self._guard = self._width = 0
        self._gradings = [self._variable(cap) for cap in caps]
        first_source = self.grading_bits = self._width
        self._sources = [self._variable(max(column)) for column in zip(*targets, strict=True)]
        self._leg_bits = (1 << self._width) - (1 << first_source)
        self._labelled = [i not in unlabelled for i in range(len(self._sources))]
        self._repeats = any(cap > 1 for _, cap in compress(self._sources, self._labelled))
        self.states = len(marks) or 1
        self.targets = [sum(n * self.source(i) for i, n in enumerate(own)) for own in targets]
        self._complete = frozenset(self.targets)
        self._exponents: dict[Monomial, list[int]] = {}
        self._factorials: dict[Monomial, int] = {}

    def _variable(self, cap: int) -> tuple[int, int]:
        """Make room for an exponent: its shift and its cap."""
        shift, spare = self._width, 1 << cap.bit_length()
        self._bias |= spare - 1 - cap << shift
        self._guard |= spare << shift
        self._width += cap.bit_length() + 1
        return shift, cap

    def lowest_gradings(self, most: int) -> tuple[int, int, int]:
        """The width, the bias and the spare bits of the gradings that fit in so many low bits."""
        ends = (shift + cap.bit_length() + 1 for shift, cap in self._gradings if cap)
        mask = (1 << max((end for end in ends if end <= most), default=0)) - 1
        return mask.bit_length(), self._bias & mask, self._guard & mask

    def source(self, index: int) -> Monomial:
        """The monomial of one leg."""
        return 1 << self._sources[index][0]

    def graded(self, exponents: Sequence[int]) -> Monomial | None:
        """The monomial with these exponents of the first gradings, or None beyond a cap."""
        monomial = 0
        for n, (shift, cap) in zip(exponents, self._gradings, strict=False):
            if n > cap:
                return None
            monomial += n << shift
        return monomial

    def grades(self, monomial: Monomial) -> list[int]:
        """The exponents of the gradings."""
        return _read(monomial, self._gradings)

    def legs_of(self, monomial: Monomial) -> Monomial:
        """The sources of a monomial, without its gradings and its mark."""
        return monomial & self._leg_bits

    def sources(self, monomial: Monomial) -> list[int]:
        """The exponents of the sources."""
        key = monomial & self._leg_bits
        if key not in self._exponents:
            self._exponents[key] = _read(monomial, self._sources)
        return self._exponents[key]

    def degree(self, monomial: Monomial) -> int:
        """The number of legs."""
        return sum(self.sources(monomial)[1:])

    def labels(self, monomial: Monomial) -> int:
        """The total exponent of its labelled sources."""
        return sum(compress(self.sources(monomial), self._labelled))

    def labelled_legs(self, monomial: Monomial) -> int:
        """The same without the loop order."""
        return self.labels(monomial) - self._labelled[0] * self.sources(monomial)[0]

    def has_all_legs(self, monomial: Monomial) -> bool:
        """Whether a monomial belongs to complete diagrams."""
        return self.legs_of(monomial) in self._complete

    def mark_of(self, monomial: Monomial) -> int:
        """Its state."""
        return monomial >> self._width

    def marked(self, monomial: Monomial, mark: int) -> Monomial:
        """The monomial in another state; unchanged if there are no marks."""
        return (
            monomial + (mark - self.mark_of(monomial) << self._width) if self._marks else monomial
        )

    def parts(self, legs: Monomial, with_first: bool = False) -> list[tuple[Monomial, int]]:
        """The parts of some sources, rising, each with the number of ways to choose it.

        `with_first` gives only the parts that hold one chosen labelled leg.
        """
        found = [(0, 1)]
        for (shift, _), n, labelled in zip(
            self._sources, self.sources(legs), self._labelled, strict=True
        ):
            if n:
                held, with_first = with_first and labelled, with_first and not labelled
                choices = [
                    (k + held << shift, comb(n - held, k) if labelled else 1)
                    for k in range(n + 1 - held)
                ]
                found = [(a + b, x * y) for b, y in choices for a, x in found]
        return found

    def is_part(self, part: Monomial, legs: Monomial) -> bool:
        """Whether some sources are among others."""
        return part <= legs and not (legs - part) & self._guard

    @cached_property
    def all_parts(self) -> frozenset[Monomial]:
        """The parts of all targets."""
        return frozenset(part for target in self.targets for part, _ in self.parts(target))

    def power(self, monomial: Monomial | None, times: int, marks: int = 1) -> Monomial | None:
        """So many equal copies, with the mark taken `marks` times.

        It is None beyond a cap, and for several copies of a label.
        """
        if not monomial or times == marks == 1:
            return monomial
        if times > 1 and self.labels(monomial):
            return None
        plain, mark, result, state = self.marked(monomial, 0), self.mark_of(monomial), 0, 0
        for _ in range(times):
            if (larger := self.product(result, plain)) is None:
                return None
            result = larger
        for _ in range(marks if mark else 0):
            state = self._marks[state][mark]
        return self.marked(result, state)

    def copies(self, terms: Polynomial, times: int, marks: int = 1) -> Polynomial:
        """Pólya's substitution: each term stands for so many equal copies of itself."""
        if times == marks == 1:
            return terms
        result: Polynomial = {}
        for monomial, value in terms.items():
            if (power := self.power(monomial, times, marks)) is not None:
                result[power] = result.get(power, 0) + value
        return result

    def words(self, most: int) -> Iterator[tuple[int, int, int, int]]:
        """Runs of variables within so many bits: the shift, the mask, the bias and the spare bits.

        A variable that is wider than that is left out.
        """
        ends = [shift + cap.bit_length() + 1 for shift, cap in self._gradings + self._sources]
        start = 0
        for end, following in zip(ends, [*ends[1:], inf], strict=True):
            if following - start > most:
                if end - start <= most:
                    mask = (1 << end - start) - 1
                    yield start, mask, self._bias >> start & mask, self._guard >> start & mask
                start = end

    def product(self, first: Monomial, second: Monomial) -> Monomial | None:
        """The product of two monomials, or None beyond a cap."""
        monomial = first + second
        if (monomial + self._bias) & self._guard:
            return None
        if len(self.targets) > 1 and self.legs_of(monomial) not in self.all_parts:
            return None
        return self._with_marks(first, second) if self._marks else monomial

    def _with_marks(self, first: Monomial, second: Monomial) -> Monomial:
        return self.marked(first + second, self._marks[self.mark_of(first)][self.mark_of(second)])

    def ways(self, first: Monomial, second: Monomial) -> int:
        """In how many ways the legs of a product can be dealt out to its two factors."""
        if not self._repeats:
            return 1
        factorials = self._factorial
        return factorials(first + second) // (factorials(first) * factorials(second))

    def _factorial(self, monomial: Monomial) -> int:
        value = self._factorials.get(monomial)
        if value is None:
            value = self._factorials[monomial] = prod(
                map(factorial, compress(self.sources(monomial), self._labelled))
            )
        return value

    def add_product(self, total: Polynomial, left: Polynomial, right: Polynomial) -> None:
        """Add left * right to `total`."""
        for a, x in left.items():
            for b, y in right.items():
                if (monomial := self.product(a, b)) is not None:
                    total[monomial] = total.get(monomial, 0) + x * y * self.ways(a, b)

    def add_dealt(self, total: Polynomial, left: Polynomial, right: Polynomial, ways: int) -> None:
        """Like `add_product`, where the factors' legs are two `parts` that have so many `ways`."""
        bias, guard = self._bias, self._guard
        for a, x in left.items():
            for b, y in right.items():
                if not (a + b + bias) & guard:
                    monomial = self._with_marks(a, b) if self._marks else a + b
                    total[monomial] = total.get(monomial, 0) + x * y * ways

    def add_shifted(
        self, total: Polynomial, terms: Polynomial, grade: Monomial | None, times: int = 1
    ) -> None:
        """Add `terms` times a multiple of a monomial without legs; None stands for zero."""
        if grade is not None:
            for a, x in terms.items():
                if not (a + grade + self._bias) & self._guard:
                    total[a + grade] = total.get(a + grade, 0) + x * times


def _read(monomial: Monomial, variables: list[tuple[int, int]]) -> list[int]:
    return [monomial >> shift & (1 << cap.bit_length()) - 1 for shift, cap in variables]

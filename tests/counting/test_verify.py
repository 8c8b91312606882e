"""--verify says what it checked, and catches planted faults."""

import pytest

from feyncount import FeyncountError, count
from feyncount._dressing import blueprint
from feyncount._integrals import matter
from feyncount._tensors.joins import Joiner


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (
            ["g g > g g", "--model=qcd", "--loops=0..2"],
            "by the integral, an independent method: legs = 4, loops = 0..2",
        ),
        (["--legs=4", "--model=phi4", "--loops=2", "--by=degrees"], "by the integral"),
        (["e- > e-", "--model=qed", "--loops=5"], "by skeletons, an independent method"),
        (["e- > e-", "--model=qed", "--loops=9"], "not verified"),
        (["--legs=499", "--model=phi3", "--loops=1"], "not verified"),
        (["H > a a", "--model=sm", "--loops=3", "--options=nosigma"], "in another order"),
        (
            ["p p > j j", "--model=sm", "--counterterms", "--loops=1", "--symmetrize=all"],
            "in another order",
        ),
    ],
)
def test_what_was_checked(cli, arguments, said):
    status, out, err = cli("count", *arguments, "--verify")
    assert (status, out) == cli("count", *arguments)[:2]
    assert said in err


@pytest.mark.parametrize("loops", [5, 9])
def test_a_fault_in_the_integral(monkeypatch, loops):
    right = matter.WithMatter._loops
    monkeypatch.setattr(
        matter.WithMatter,
        "_loops",
        lambda self, k: {key: 2 * w for key, w in right(self, k).items()},
    )
    with pytest.raises(FeyncountError, match="verification failed"):
        count("qed", "e- > e-", loops=loops, verify=True)


def test_the_second_run_mostly_contracts_in_another_order(monkeypatch):
    """Seen in the ranks and the vertices of the parts that each order makes."""
    orders, right = [], blueprint.merges

    def spy(parts, *more):
        steps, left = right(parts, *more), [*parts]
        made = []
        for i, j in steps:
            left[i] |= left[j]
            made.append((left[i].rank, left[i].excess))
        if len(parts) > 3:
            orders.append(sorted(made))
        return steps

    monkeypatch.setattr(blueprint, "merges", spy)
    count("sm-default", "g > g", loops=4, weighted=True, jobs=1, verify=True)
    first, second = orders[: len(orders) // 2], orders[len(orders) // 2 :]
    assert sum(a != b for a, b in zip(first, second, strict=True)) > 0.7 * len(first) > 30


def test_a_fault_in_a_contraction(monkeypatch):
    """The first row of every large tensor is lost."""
    right = Joiner.multiply
    monkeypatch.setattr(
        Joiner, "multiply", lambda *both: [own[len(own) > 999 :] for own in right(*both)]
    )
    with pytest.raises(FeyncountError, match="verification failed"):
        count("sm", "H > a a", loops=3, weighted=True, verify=True, jobs=1)

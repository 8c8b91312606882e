"""Random small models, options and statements, against diagrams listed one by one."""

import os
import random
from collections import Counter, defaultdict

import naive
import pytest
from cases import random_case, random_selection
from reference import share

from feyncount import Model, breakdown, count
from feyncount._dressing import factors
from feyncount._tensors import joins

SEEDS = range(int(os.environ.get("FEYNCOUNT_TEST_SEEDS", "60")))


@pytest.fixture(autouse=True)
def either_algebra(request, monkeypatch):
    """Small cases would all use dictionaries; other seeds use arrays, some with matrices."""
    seed = request.node.callspec.params.get("seed", 0)
    if seed % 4 == 3:
        for name, value in (("_BATCH", 8), ("_PATIENCE", 0), ("_MATRIX_BATCH", 300)):
            monkeypatch.setattr(joins, name, value)
    if seed % 2:
        monkeypatch.setattr(factors, "algebra_for", factors.arrays_for)


@pytest.mark.parametrize("seed", share(sorted({*SEEDS, 341}), 6))  # 341: a tree whose marks differ
def test_counts_equal_the_listed_diagrams(seed):
    rng = random.Random(seed)
    model, process, loops, diagrams = random_case(rng)
    for sizes in ((0, 0), (1, 0), (1, 0), (1, 0), (2, 0), (3, 0), (0, 1), (1, 1), (1, 2)):
        selection, kept = random_selection(rng, model, process, diagrams, *sizes)
        for weighted in (False, True)[: rng.choice([1, 2])]:
            result = count(model, process, loops=loops, weighted=weighted, jobs=1, **selection)
            assert result == naive.total(kept, weighted), (
                model.fields,
                model.vertices,
                process,
                loops,
                selection,
            )


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_breakdowns_equal_the_listed_diagrams(seed):
    model, process, loops, diagrams = random_case(random.Random(f"breakdown {seed}"))
    by_order, by_degrees = defaultdict(int), defaultdict(int)
    for d in diagrams:
        by_order[f"g=={d.order('g')} y=={d.order('y')}"] += 1
        by_degrees[" ".join(f"{k}^{n}" for k, n in sorted(d.degrees.items()))] += 1
    if any(vertex.loops for vertex in model.vertices):
        carried = Counter(str(sum(v.loops for v in d.vertices)) for d in diagrams)
        assert breakdown(model, process, loops=loops, by="counterterms") == carried
    assert breakdown(model, process, loops=loops, by="order") == by_order
    assert breakdown(model, process, loops=loops, by="degrees") == by_degrees
    for orders, number in by_order.items():
        assert count(model, f"{process} {orders}", loops=loops) == number
    for bound, accept in (("g=1", (1).__ge__), ("g>1", (1).__lt__), ("g<1", (1).__gt__)):
        number = sum(accept(d.order("g")) for d in diagrams)
        assert count(model, f"{process} {bound}", loops=loops) == number
    without_a = [d for d in diagrams if all(f.name != "a" for f in d.lines("iprop"))]
    assert count(model, f"{process} / a", loops=loops) == len(without_a)


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_fermion_loops_equal_the_listed_ones(seed):
    rng = random.Random(f"loops {seed}")
    model, process, loops, diagrams = random_case(rng, with_fermion_loops=True)
    names = [field.name for field in model.fields if field.fermion][: rng.randint(1, 2)]
    for floop in ([], ["floop"]):
        selection, kept = random_selection(rng, model, process, diagrams, rng.randint(0, 1), 0)
        selection["options"] += floop
        expected = Counter(str(d.fermion_loops(names)) for d in kept if not floop or d.floop())
        by = f"fermion-loops:{','.join(names)}"
        assert breakdown(model, process, loops=loops, by=by, **selection) == expected


@pytest.mark.parametrize("seed", SEEDS[1::7])
def test_an_option_and_its_dual_add_up(seed):
    rng = random.Random(f"dual {seed}")
    model, process, loops, _ = random_case(rng)
    common = {"loops": loops, "weighted": rng.random() < 0.5, "jobs": 1}
    other = rng.sample([*naive.DUALS, *naive.DUALS.values()], rng.randint(0, 1))
    whole = count(model, process, options=other, **common)
    for pair in rng.sample([*naive.DUALS.items()], 5):
        assert sum(count(model, process, options=[*other, o], **common) for o in pair) == whole


@pytest.mark.parametrize(
    ("vertices", "legs", "loops"),
    [(["p p p"], 5, 1), (["p p p", "p p p p"], 4, 2), (["p p p", "p p p p p"], 4, 2)],
)
def test_self_energies_on_tree_lines(vertices, legs, loops):
    """Few random cases have the four legs that a self-energy between two regular bridges needs."""
    model = Model(["p"], vertices)
    diagrams = naive.generate(model, ["p"] * legs, loops, patience=10**7)
    for options in (["nosigma"], ["nosigma", "tadpole"], ["sigma", "nosnail"]):
        kept = [d for d in diagrams if all(map(d.passes, options))]
        assert count(model, legs=legs, loops=loops, options=options) == len(kept)

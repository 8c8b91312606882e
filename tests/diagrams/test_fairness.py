"""Lists and samples of random models, against the diagrams that the oracle lists."""

import json
import os
import random
from collections import Counter
from fractions import Fraction
from math import sqrt

import naive
import pytest
from cases import random_case, random_selection
from reference import share

from feyncount import FeyncountError, Model, Vertex, breakdown, load_model, sample

SEEDS = range(int(os.environ.get("FEYNCOUNT_TEST_SEEDS", "20")))


def oracles(model, diagram, labels=None):
    """The oracle's form of a diagram, from nothing but its JSON."""
    row = json.loads(diagram.to_json())
    anti = {f.name: f.antiname for f in model.fields} | {f.antiname: f.name for f in model.fields}
    lines = [((a, anti[name]), (b, name)) for a, b, name in row["propagators"]]
    attached = {leg: vertex for leg, (vertex, _) in enumerate(row["legs"])}
    found = naive.Diagram(model, [v["vertex"] for v in row["vertices"]], lines, attached, labels)
    assert Fraction(row["symmetry_factor"]) == Fraction(1, found.symmetry)
    return found


def surprise(seen, weights):
    """Chi-squared, as the standard deviations of Wilson and Hilferty's normal approximation."""
    assert seen.keys() <= weights.keys()
    scale, free = seen.total() / sum(weights.values()), len(weights) - 1
    chi2 = float(sum((seen[key] - scale * w) ** 2 / (scale * w) for key, w in weights.items()))
    return free and ((chi2 / free) ** (1 / 3) - 1 + 2 / (9 * free)) / sqrt(2 / (9 * free))


@pytest.mark.parametrize("seed", share(SEEDS, 4))
def test_all_equals_the_listed_diagrams(seed):
    rng = random.Random(f"all {seed}")
    model, process, loops, diagrams = random_case(rng)
    for sizes in ((0, 0), (1, 0), (1, 0), (2, 0), (0, 1), (1, 2)):
        selection, kept = random_selection(rng, model, process, diagrams, *sizes)
        if not kept:
            with pytest.raises(FeyncountError, match="the count is 0"):
                sample(model, process, loops=loops, all=True, jobs=1, **selection)
            continue
        found = sample(model, process, loops=loops, all=True, jobs=1, **selection)
        keys = Counter(oracles(model, d, kept[0].labels).key for d in found)
        assert keys == Counter(d.key for d in kept), (process, loops, selection)
        assert len(set(found)) == len(found)


@pytest.mark.parametrize("seed", SEEDS)
def test_frequencies(seed):
    rng, kept = random.Random(f"fair {seed}"), []
    while not 1 < len(kept) < 40:
        model, process, loops, diagrams = random_case(rng)
        sizes = rng.choice([(0, 0), (1, 0), (1, 0), (0, 1), (1, 1)])
        selection, kept = random_selection(rng, model, process, diagrams, *sizes)
    weighted = rng.random() < 0.25
    weights = {d.key: Fraction(1, d.symmetry) if weighted else 1 for d in kept}
    n = min(int(25 * sum(weights.values()) / min(weights.values())), 1500)
    drawn = sample(
        model, process, loops=loops, n=n, seed=seed, weighted=weighted, jobs=1, **selection
    )
    seen = Counter({oracles(model, d, kept[0].labels).key: k for d, k in Counter(drawn).items()})
    assert surprise(seen, weights) < 4.5, (process, loops, selection)


@pytest.mark.parametrize(
    ("model", "legs", "loops", "more"),
    [
        (load_model("gluon"), 0, 3, {}),
        (load_model("gluon"), 2, 2, {"options": "notadpole"}),
        (load_model("phi3"), 4, 1, {"symmetrize": "all"}),
        (load_model("phi3"), 2, 3, {"symmetrize": "all", "options": "tadpole"}),
        (load_model("gluon"), 6, 0, {"symmetrize": "all"}),
        (Model(["p"], ["p p p", Vertex("p p", loops=1)]), 0, 4, {"where": "false=bridge[2,2]"}),
        (Model(["p"], ["p p p", Vertex("p", loops=1), Vertex("p p", loops=1)]), 0, 4, {}),
    ],
)
def test_symmetric_diagrams_are_not_drawn_by_their_weight(model, legs, loops, more):
    listed = naive.generate(model, [model.fields[0].name] * legs, loops)
    labels = ["any"] * legs if "symmetrize" in more else None
    listed = naive.unlabelled(listed, labels)
    listed = [d for d in listed if "options" not in more or d.passes(more["options"])]
    listed = [d for d in listed if "where" not in more or len(d.lines("bridge")) != 2]
    fair, by_weight = {d.key: 1 for d in listed}, {d.key: Fraction(1, d.symmetry) for d in listed}
    for weighted, right, wrong in ((False, fair, by_weight), (True, by_weight, fair)):
        drawn = sample(model, legs=legs, loops=loops, n=2000, seed=1, weighted=weighted, **more)
        seen = Counter({oracles(model, d, labels).key: k for d, k in Counter(drawn).items()})
        assert surprise(seen, right) < 4 < 8 < surprise(seen, wrong)


def skeleton_of(diagram):
    """Prune the trees and smooth the vertices with two lines."""
    import networkx as nx

    graph = nx.MultiGraph([line[:2] for line in diagram.propagators])
    for degree in (1, 2):
        while found := [v for v, d in graph.degree if d == degree]:
            ends = [end for _, end in graph.edges(found[0])]
            graph.remove_node(found[0])
            graph.add_edges_from([ends] * (degree - 1))
    return graph


def test_the_shares_of_the_skeletons_at_four_loops():
    import networkx as nx

    parts = breakdown("qed", "e- > e- a", loops=4, by="skeleton", options="floop")
    graphs = {name: nx.MultiGraph([edge.split("-") for edge in name.split()]) for name in parts}
    seen = Counter()
    for diagram in sample("qed", "e- > e- a", loops=4, options="floop", n=600, seed=4):
        graph = skeleton_of(diagram)
        seen[next(name for name, other in graphs.items() if nx.is_isomorphic(graph, other))] += 1
    assert surprise(seen, parts) < 4 < surprise(seen, dict.fromkeys(parts, 1))

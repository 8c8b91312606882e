"""The lines with a bracket: Born, loop and real-emission diagrams, within MadGraph's orders."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from feyncount._madgraph.lines import Stage
from feyncount._madgraph.one_loop import KEPT, solve_one_loop
from feyncount._madgraph.orders import Orders, Spectrum, Vector, weighted, with_partner
from feyncount._madgraph.trees import Context, default_order, spectra, trees
from feyncount._model.theory import Theory
from feyncount._plans.plan import Plan
from feyncount._request.notation import WEIGHTED
from feyncount._request.process import Subprocess
from feyncount._request.selection import forbid
from feyncount._runtime.errors import FeyncountError
from feyncount._runtime.notes import note


class Found(NamedTuple):
    """The diagrams of each kind by subprocess, and the orders that were assumed."""

    born: dict[Subprocess, int]
    virtual: dict[Subprocess, int]
    real: dict[Subprocess, int]
    default: str | None = None


class _LoopSpectrum(NamedTuple):
    """The loops of a subprocess, and the orders that occur before Furry's theorem is applied."""

    kept: Spectrum
    occurring: set[Vector]

    def within(self, vectors: Collection[Vector]) -> int:
        return sum(n for vector, n in self.kept.items() if vector in vectors)


def count_bracket(context: Context, stage: Stage, mode: str) -> Found:
    """The diagrams of a line in one of the modes that are not "tree"."""
    if mode in ("virt", "sqrvirt"):
        return _virtual(context, stage, with_born=mode == "virt")
    if mode != "noborn":
        found = _next_to_leading(context, stage, mode)
        selection = stage.selection & Orders(stage.orders.most).selection(context.theory)
        if (
            found.born
            or "QCD" not in context.theory.physics.perturbative
            or spectra(context, context.subprocesses(stage, both_beams=False), selection, [])
        ):
            return found
        note("the line has no tree, so it is counted as [noborn=QCD]")
    orders, default = stage.orders, None
    if not orders.most and len(stage.process.incoming) == 2:
        orders = orders.at_most({WEIGHTED: default_order(context, stage)})
        default = f"WEIGHTED<={orders.most[WEIGHTED] + 2 * context.theory.hierarchy['QCD']}"
    subprocesses = context.subprocesses(stage, context.settings.both_beams)
    virtual = _loop_induced(context, subprocesses, stage, context.limited(orders))
    return Found({}, virtual, {}, default)


def _loops(
    context: Context,
    subprocesses: Sequence[Subprocess],
    stage: Stage,
    orders: Orders,
    by: Sequence[str],
    perturbed: Collection[str] = ("QCD",),
) -> dict[Subprocess, _LoopSpectrum]:
    """The loops that may have two more powers of the perturbed orders than the bounds say."""
    if not subprocesses or stage.process.size < 3:
        return {}
    theory = context.theory
    more = dict.fromkeys(perturbed, 2) | {
        WEIGHTED: 2 * min(map(theory.hierarchy.__getitem__, perturbed))
    }
    most = {name: n + more.get(name, 0) for name, n in orders.most.items()}
    pure = (v for v in theory.vertices if len(v.orders) == 1 and {*v.orders} <= {*perturbed})
    allowed = {
        own for vertex in pure for name in vertex.fields for own in (name, theory.anti(name))
    }
    selection = stage.selection & orders._replace(most=most).selection(theory)
    selection &= forbid("chord", (f.name for f in theory.fields if f.name not in allowed))
    plan = Plan(theory, subprocesses, 1, selection, by=context.sums(by))
    each = plan.count(
        partial(solve_one_loop, theory=theory, vertices=plan.vertices, perturbed=perturbed)
    )
    return {
        subprocess: _LoopSpectrum(
            {key.sums: int(n) for key, n in parts.items() if key.label == KEPT},
            {key.sums for key in parts},
        )
        for subprocess, parts in zip(subprocesses, each, strict=True)
        if parts
    }


def _loop_induced(
    context: Context, subprocesses: Sequence[Subprocess], stage: Stage, orders: Orders
) -> dict[Subprocess, int]:
    """Without any bound, each subprocess keeps its smallest WEIGHTED."""
    found = {}
    for subprocess, loops in _loops(
        context, subprocesses, stage, orders, [*orders.squared] or [WEIGHTED]
    ).items():
        vectors = with_partner(loops.occurring, loops.occurring, orders.squared)
        if not (orders.most or orders.squared):
            vectors = {min(vectors)}
        found[subprocess] = loops.within(vectors)
    return {subprocess: n for subprocess, n in found.items() if n}


def _virtual(context: Context, stage: Stage, with_born: bool) -> Found:
    """Each subprocess settles its orders by itself, and needs loops."""
    theory, orders = context.theory, context.limited(stage.orders)
    subprocesses = context.subprocesses(stage, both_beams=False, six_quarks=True)
    names = [*dict.fromkeys([*orders.squared, WEIGHTED]), *theory.orders]
    selection = stage.selection & Orders(orders.most).selection(theory)
    borns = spectra(context, subprocesses if with_born else [], selection, context.sums(names))
    others = [subprocess for subprocess in subprocesses if subprocess not in borns]
    found = Found({}, _loop_induced(context, others, stage, orders), {})
    for subprocess, loops in _loops(context, [*borns], stage, orders, names).items():
        born, vectors = _interfering(theory, orders, names, borns[subprocess], loops.occurring)
        if vectors:
            found.born[subprocess] = sum(borns[subprocess][vector] for vector in born)
            found.virtual[subprocess] = loops.within(vectors)
    unbounded = not (orders.most or orders.squared)
    return found._replace(default="the least WEIGHTED of each subprocess" if unbounded else None)


def _interfering(
    theory: Theory, orders: Orders, names: list[str], born: Collection[Vector], loops: set[Vector]
) -> tuple[set[Vector], set[Vector]]:
    """The orders of the Born and loop diagrams that MadGraph pairs up."""
    at = {name: place for place, name in enumerate(names)}
    others = [at[name] for name in theory.orders if name != "QCD"]
    least, squared = min(vector[at[WEIGHTED]] for vector in born), dict(orders.squared)
    if not (orders.most or squared):
        leading = {tuple(v[i] for i in others) for v in born if v[at[WEIGHTED]] == least}
        if len(leading) > 1:
            raise FeyncountError(
                "several sets of orders have the least WEIGHTED, and MadGraph's choice among them "
                "is arbitrary; bound the orders"
            )
        born, loops = (
            {v for v in vs if tuple(v[i] for i in others) in leading} for vs in (born, loops)
        )
    if squared.keys() <= {WEIGHTED}:
        bound = 2 * (max(least, weighted(theory, orders.most)) + theory.hierarchy["QCD"])
        squared.setdefault(WEIGHTED, ("<=", bound))
        for name in (name for name in theory.orders if name not in orders.most):
            top = max(vector[at[name]] for vector in born) + (2 if name == "QCD" else 0)
            loops = {vector for vector in loops if vector[at[name]] <= top}
    return with_partner(born, [*born, *loops], squared), with_partner(loops, born, squared)


def _next_to_leading(context: Context, stage: Stage, mode: str) -> Found:
    """[QCD] and its parts. Real and loop diagrams are bounded by their interference alone."""
    theory, settings = context.theory, context.settings
    if not settings.mixed_expansion:
        raise FeyncountError("nlo_mixed_expansion False is not supported; remove that 'set'")
    if "QCD" not in theory.orders:
        raise FeyncountError(f"{theory.name} has no order QCD; remove the bracket")
    most, default = dict(stage.orders.most), None
    squared = {name: n for name, (_, n) in stage.orders.squared.items()}
    if most:
        most = dict.fromkeys(theory.orders, settings.unset_couplings) | most
    elif not squared:
        squared = _leading_squares(context, stage)
        if min(squared.values()) < 0:
            return Found({}, {}, {})
        default = " ".join(f"{name}^2<={n}" for name, n in squared.items())
    squared = dict.fromkeys(theory.orders, 0) | {name: 2 * n for name, n in most.items()} | squared
    more = {"QCD": 1, WEIGHTED: theory.hierarchy["QCD"] if WEIGHTED in most else 0}
    orders = Orders(
        {name: n + more.get(name, 0) for name, n in most.items()},
        squared={name: ("<=", n + 2 * more.get(name, 0)) for name, n in squared.items()},
    )
    orders = context.limited(orders)
    born = trees(context, context.subprocesses(stage, both_beams=True), stage, orders)
    found = Found(born, {}, {}, default)
    if mode != "LOonly":
        if not most and not default:
            _refuse_other_emissions(context, [*born], stage, orders)
        emissions = [real for subprocess in born for real in _emissions(theory, subprocess)]
        found.real.update(
            trees(context, [*{_key(r): r for r in emissions}.values()], stage, orders)
        )
        if any(_has_several_quarks(theory, real) for real in found.real):
            note(
                "each real-emission subprocess is counted once; MadGraph may print more, since it "
                "counts one again if it meets its final particles in another order"
            )
    if mode == "all":  # with no plain bound, a loop may hold any particle
        names, perturbed = [*orders.squared], ["QCD"] if most else theory.orders
        selection = stage.selection & orders.selection(theory)
        partners = spectra(context, [*born], selection, context.sums(names))
        for subprocess, loops in _loops(context, [*born], stage, orders, names, perturbed).items():
            vectors = with_partner(loops.occurring, partners[subprocess], orders.squared)
            found.virtual[subprocess] = loops.within(vectors)
    return found


def _refuse_other_emissions(
    context: Context, born: list[Subprocess], stage: Stage, orders: Orders
) -> None:
    """Without plain bounds, MadGraph lets photons split off too if the squares leave room."""
    if "QED" in orders.squared:
        squared = {**orders.squared, "QED": ("<=", orders.squared["QED"][1] - 2)}
        if squared["QED"][1] >= 0 and trees(context, born, stage, orders._replace(squared=squared)):
            raise FeyncountError(
                "these squared orders let MadGraph add QED corrections, which are not supported; "
                "lower QED^2, or bound the orders themselves"
            )


def _leading_squares(context: Context, stage: Stage) -> dict[str, int]:
    """The powers of QED and QCD that make up the default WEIGHTED of a tree, doubled."""
    weights = context.theory.hierarchy
    if len(stage.process.incoming) == 1 or weights.get("QED", weights["QCD"]) == weights["QCD"]:
        raise FeyncountError(
            "MadGraph cannot tell the Born orders of this line by itself; give them, as in "
            "'QED=1 QCD=0'"
        )
    total, couplings = default_order(context, stage), stage.process.size - 2
    weak = (total - weights["QCD"] * couplings) / (weights["QED"] - weights["QCD"])
    return {"QED": 2 * int(weak), "QCD": 2 * int((total - weights["QED"] * weak) / weights["QCD"])}


def _has_several_quarks(theory: Theory, real: Subprocess) -> bool:
    """Whether two splittings could lead to it, with its outgoing quarks in different orders."""
    particles = map(theory.particle, real.outgoing)
    return len({p.code for p in particles if p.massless and abs(p.colour) == 3}) > 1


def _key(subprocess: Subprocess) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return subprocess.incoming, tuple(sorted(subprocess.outgoing))


def _emissions(theory: Theory, born: Subprocess) -> Iterator[Subprocess]:
    """The subprocesses that come from a Born one by one QCD splitting."""
    incoming, outgoing = born[:2]
    for place, name in enumerate(incoming if len(incoming) == 2 else ()):
        for pair in _splittings(theory, theory.anti(name)):
            for new, other in (pair, pair[::-1]):
                beams = (*incoming[:place], new, *incoming[place + 1 :])
                yield Subprocess(beams, (*outgoing, theory.anti(other)))
    for place, name in enumerate(outgoing if len(outgoing) > 1 else ()):
        for first, second in _splittings(theory, theory.anti(name)):
            yield Subprocess(incoming, (*outgoing[:place], first, *outgoing[place + 1 :], second))


def _splittings(theory: Theory, name: str) -> Iterator[tuple[str, str]]:
    """The other two fields of each QCD vertex with this one, if one of those is massless."""
    for vertex in theory.vertices:
        if len(vertex.fields) == 3 and name in vertex.fields and vertex.orders == {"QCD": 1}:
            particles = {field: theory.particle(field) for field in vertex.fields}
            rest = list(vertex.fields)
            rest.remove(name)
            if (
                any(p.massless and p.spin % 2 for p in particles.values())
                and not any(p.ghost or p.goldstone for p in particles.values())
                and any(particles[field].massless for field in rest)
                and [p.massless for p in map(particles.__getitem__, vertex.fields)].count(False)
                != 1
            ):
                yield rest[0], rest[1]

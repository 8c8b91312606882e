"""Random small models, processes and selections, with the diagrams that the oracle lists."""

import naive

from feyncount import Field, Model, Vertex


def random_model(rng):
    """With or without proper fermion lines; neutral, charged and Majorana fields."""
    fields = [
        Field(
            name,
            rng.choice([name, f"{name}~"]),
            fermion=name != "a" and rng.random() < 0.5,
            notadpole=rng.random() < 0.06,
            external=rng.random() < 0.04,
            functions={"m": rng.randint(-2, 2)},
        )
        for name in "abc"[: rng.choice([1, 2, 2, 3])]
    ]
    bosons, fermions = (
        [n for f in fields if f.fermion == kind for n in (f.name, f.antiname)] for kind in (0, 1)
    )
    anti = {f.name: f.antiname for f in fields} | {f.antiname: f.name for f in fields}
    vertices = []
    for _ in range(rng.randint(1, 3)):
        names = rng.choices(fermions, k=2) if fermions and rng.random() < 0.7 else []
        names += rng.choices(bosons, k=rng.choice([3, 3, 3, 4, 4, 5, 6]) - len(names))
        orders = {"g": rng.randint(-1, 2), "y": rng.randint(0, 1)}
        vertices.append(Vertex(names, orders))
        conjugate = [anti[name] for name in names]
        if rng.random() < (0.15 if sorted(conjugate) == sorted(names) else 0.8):
            vertices.append(Vertex(conjugate, orders))
    for _ in range(rng.choice([0, 0, 0, 1, 2, 3])):  # counterterms
        names = rng.choices(fermions, k=2) if fermions and rng.random() < 0.4 else []
        names += rng.choices(bosons, k=rng.choice([0, 1] if names else [1, 1, 2, 2, 3]))
        orders = {"g": rng.randint(-1, 2), "y": rng.randint(0, 1)}
        vertices.append(Vertex(names, orders, loops=rng.choice([1, 1, 1, 2])))
    return Model(fields, vertices), anti


def random_case(rng, with_fermion_loops=False):
    """A process that has diagrams, and its diagrams."""
    while True:
        model, anti = random_model(rng)
        loops = rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4])
        legs = rng.choices(list(anti), k=rng.randint(0, [6, 5, 4, 2, 1][loops]))
        fermions = [field.name for field in model.fields if field.fermion]
        if with_fermion_loops and not (fermions and loops):
            continue
        try:
            diagrams = naive.generate(model, legs, loops, patience=6_000)
        except naive.TooMany:
            continue
        diagrams = [
            d
            for d in diagrams
            if not any(f.external for f in d.lines("iprop"))
            and not any(f.notadpole for f in d.lines("sbridge"))
        ]
        if with_fermion_loops and not any(d.fermion_loops(fermions) for d in diagrams):
            continue
        if len(diagrams) > 2 or rng.random() < 0.01:
            cut = rng.randint(0, len(legs))
            process = " ".join([*legs[:cut], ">", *(anti[name] for name in legs[cut:])])
            return model, process, loops, diagrams


def random_link(rng, process):
    """A plink or an elink, its test of a diagram, and the legs that it names."""
    incoming, outgoing = (len(side.split()) for side in process.split(">"))
    numbers = [*range(-1, -2 * incoming, -2), *range(-2, -2 * outgoing - 1, -2)]
    legs = set(rng.sample(range(len(numbers)), rng.randint(1, len(numbers))))
    named, holds = ",".join(str(numbers[leg]) for leg in legs), rng.random() < 0.6
    if len(legs) < len(numbers) and rng.random() < 0.5:
        return f"{holds}=plink[{named}]", lambda d: d.plink(legs) == holds, legs
    kind, low = rng.choice(["incl", "excl"]), rng.randint(1, len(legs))
    allowed = range(low, low + rng.choice([1, 1, 2, 9]))
    text = f"{holds}=elink[{named},{kind},{low},{allowed[-1]}]"
    return text, lambda d: (d.elink(legs, kind == "excl") in allowed) == holds, legs


def random_statement(rng, model, process, diagrams):
    """A statement that tends to split the diagrams, its test of a diagram, and its legs."""
    if process != ">" and rng.random() < 0.35:
        return random_link(rng, process)
    kind = rng.choice(["iprop", "chord", "bridge", "rbridge", "sbridge", "vsum", "psum", "degree"])
    names = rng.choices(
        [n for f in model.fields for n in (f.name, f.antiname)], k=rng.randint(0, 2)
    )
    degree, order = rng.randint(3, 5), rng.choice("gy")

    def measure(d):
        if kind == "vsum":
            return d.order(order)
        if kind == "psum":
            return sum(f.functions["m"] for f in d.lines("iprop"))
        if kind == "degree":
            return d.degrees[degree]
        lines = d.lines(kind)
        return sum(n in (f.name, f.antiname) for f in lines for n in names) if names else len(lines)

    low = measure(rng.choice(diagrams)) if diagrams else 1
    if kind == "degree":
        side = rng.choice(["", "+", "-"])
        accept = {"": low.__eq__, "+": low.__le__, "-": low.__ge__}[side]
        return f"partition={degree}^({low}{side})", lambda d: accept(measure(d)), ()
    high, holds = low + rng.choice([0, 0, 1, 2, 50]), rng.random() < 0.7
    first = {"vsum": [order], "psum": ["m"]}.get(kind, names)
    text = f"{str(holds).lower()}={kind}[{','.join(map(str, [*first, low, high]))}]"
    return text, lambda d: (low <= measure(d) <= high) == holds, ()


def random_selection(rng, model, process, diagrams, number, statements):
    """Arguments for `count`, and the diagrams that they select."""
    chosen = rng.sample([*naive.DUALS.values()] * 2 + [*naive.DUALS], number)
    kept = [d for d in diagrams if all(map(d.passes, chosen))]
    where = [random_statement(rng, model, process, kept) for _ in range(statements)]
    kept = [d for d in kept if all(accept(d) for _, accept, _ in where)]
    sides = rng.choice([None, None, None, None, "in", "out", "both", "all", "all"])
    if sides:
        anti = {n: m for f in model.fields for n, m in ((f.name, f.antiname), (f.antiname, f.name))}
        incoming, outgoing = (side.split() for side in process.split(">"))
        legs = [("in", name) for name in incoming] + [("out", anti[name]) for name in outgoing]
        groups = [
            (name, sides == "all" or side, [n in named for _, _, named in where])
            if sides in (side, "both", "all")
            else n
            for n, (side, name) in enumerate(legs)
        ]
        kept = naive.unlabelled(kept, groups)
    return {"options": chosen, "where": [s[0] for s in where], "symmetrize": sides}, kept


def random_many_legs(rng):
    """A model with a neutral field x, a process with `{}x`, and arguments for `count`.

    Few of its vertices let the trees of x end in another field.
    """
    fields = [Field("x", functions={"m": rng.randint(0, 1)})]
    for name in "ab"[: rng.choice([0, 1, 1, 2, 2])]:
        own = rng.choice([name, f"{name}~"])
        fields.append(
            Field(name, own, fermion=rng.random() < 0.5, functions={"m": rng.randint(0, 2)})
        )
    anti = {f.name: f.antiname for f in fields} | {f.antiname: f.name for f in fields}
    kinds = [
        [n for f in fields[1:] if f.fermion == k for n in (f.name, f.antiname)] for k in (0, 1)
    ]
    lists = [["x"] * size for size in (3, 4, 5) if rng.random() < 1 / (size - 1)]
    for own in filter(None, kinds):
        for _ in range(rng.randint(1, 2)):
            first = rng.choice(own)
            pair = [first, anti[first] if rng.random() < 0.7 else rng.choice(own)]
            lists.append(pair + ["x"] * rng.choice([1, 1, 2]))
            if kinds[0] and rng.random() < 0.4:
                lists.append([*pair, rng.choice(kinds[0])] + ["x"] * rng.choice([0, 0, 1]))
    if kinds[0] and rng.random() < 0.15:
        lists.append([rng.choice(kinds[0]), "x", "x"])
    vertices = []
    for names in lists or [["x"] * 3]:
        orders = {"g": rng.choice([0, 0, 0, 1]), "y": rng.randint(0, 1)}
        conjugates = {tuple(sorted(own)) for own in (names, map(anti.get, names))}
        vertices += [Vertex(own, orders) for own in sorted(conjugates)]
    if rng.random() < 0.2:
        vertices.append(Vertex(rng.choice([["x"], ["x", "x"], *lists]), {"g": 0, "y": 0}, loops=1))
    legs = [
        name
        for pair in rng.choices([*anti.items()], k=rng.choice([0, 1, 1, 1, 2]))
        for name in pair
    ]
    legs += rng.choices([name for name in anti if anti[name] == name], k=rng.choice([0, 0, 1]))
    rng.shuffle(legs)
    cut = rng.randint(0, len(legs))
    fixed = " ".join([*legs[:cut], ">", *map(anti.get, legs[cut:])])
    model = Model(fields, vertices)
    where = [random_statement(rng, model, fixed, [])[0] for _ in range(rng.choice([0, 0, 1, 1, 2]))]
    if rng.random() < 0.15 and any(kinds[1]):
        where.append(f"true=floops[{rng.choice(kinds[1])},{rng.randint(0, 1)},1]")
    channel = f" $$ {rng.choice([*anti])}" if cut and rng.random() < 0.15 else ""
    arguments = {
        "options": rng.sample(
            [*naive.DUALS.values()] * 3 + [*naive.DUALS], rng.choice([0, 1, 1, 2])
        ),
        "where": where,
        "weighted": rng.random() < 0.3,
        "symmetrize": rng.choice([None] * 4 + ["in"]),
        "loops": rng.choice([0, 1, 1, 2, 2] if len(legs) < 4 else [0, 1]),
        "jobs": 1,
    }
    return model, f"{fixed} {{}}x{channel}", arguments

"""The benchmarks of docs/performance.md. They print Markdown, and stop at any wrong count."""

import argparse
import json
import shlex
import sys
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

from cards import cards
from feynarts import feynarts
from forecasts import SEVEN_LOOPS, forecasts
from measure import command_line, feyncount, side_by_side, table_head, table_row
from selections import selections
from surveys import surveys

HERE = Path(__file__).parent
DATA = HERE.parent / "tests" / "data"
MODELS = {
    "qcd": DATA / "models" / "qcd.qgraf",
    "ufo-sm": Path(find_spec("ufo_sm").origin).parent,
    "ufo-mssm": Path(find_spec("ufo_mssm").origin).parent,
    "sm": "sm",
}
# A model, a process, the loop orders that the peer counts too, and those that would take it hours.
RACES = [
    ("qcd", "g g > g g", range(5), [5, 6]),
    ("ufo-sm", "e+ e- > Z H", range(3), [3]),
    ("ufo-mssm", "e+ e- > n1 n1", range(3), [3, 4, 5]),
    ("sm", "e+ e- > Z H", [], [3, 4, 5, 6]),
]


Points = dict[tuple[str, str], list[tuple[int, float]]]  # by tool and model: diagrams, seconds


def peer(points: Points) -> None:
    """feyncount beside FeynGraph. A UFO model is read in a first run, and then cached."""
    names = "first run", "feyncount", "memory", "FeynGraph", "memory", "ratio"
    table_head("case", "diagrams", *names)
    for model, process, shared, beyond in RACES:
        rate, cached = None, model.startswith("ufo")
        for loops in [*shared, *beyond]:
            own = command_line("count", process, "--model", MODELS[model], "--loops", loops)
            other = [*map(str, [sys.executable, HERE / "peer.py", MODELS[model], process, loops])]
            runs = side_by_side([own] * (1 + cached) + [other] * (loops in shared))
            ours, cells = runs[cached], ["not run", "", ""]
            diagrams = int(ours.count)
            points.setdefault(("feyncount", model), []).append((diagrams, ours.seconds))
            if loops in shared:
                theirs = runs[-1]
                if {int(theirs.output), int(runs[0].count)} != {diagrams}:
                    sys.exit(f"the counts differ: {diagrams} and {theirs.output}")
                points.setdefault(("FeynGraph", model), []).append((diagrams, theirs.seconds))
                rate = theirs.seconds / diagrams
                cells = [*theirs.cells(), f"{float(f'{theirs.seconds / ours.seconds:.3g}'):g}"]
            elif rate and rate * diagrams < 1e6:
                cells[0] = f"{rate * diagrams / 3600:.0f} h, extrapolated"
            case, first = f"{model}, `{process}`, L = {loops}", runs[0].cells()[0] * cached
            table_row(case, f"{diagrams:,}", first, *ours.cells(), *cells)


def _plot(points: Points, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure((7, 4.2), layout="constrained")
    axes = figure.subplots()
    for (tool, model), own in sorted(points.items()):
        style = f"C{list(MODELS).index(model)}" + ("o-" if tool == "feyncount" else "s--")
        axes.loglog(*zip(*own, strict=True), style, markersize=4, label=f"{tool}, {model}")
    axes.set(xlabel="diagrams", ylabel="seconds, whole process")
    axes.grid(alpha=0.25)
    axes.legend(fontsize="small", loc="upper left")
    figure.savefig(path, dpi=110)


def integrals() -> None:
    """The reach of the integrals."""
    table_head("command", "time", "memory")
    for command in [
        'count "g g > g g" --model qcd --loops 15',
        'count "g g > g g" --model qcd --loops 15 --options onepi --by fermion-loops',
        'count "e- > e- a" --model qed --loops 30 --options onepi,floop',
        "count --model gluon --legs 4 --loops 15 --symmetrize all --counterterms",
        "count --model gluon --legs 4 --loops 10",
        "count --model gluon --legs 4 --loops 100 --weighted",
        "count --model effective --legs 4 --loops 100 --weighted --options onepi",
        "count --model phi3 --legs 2000 --loops 3",
        "count --model gluon --legs 2000 --loops 3",
        "count --model effective --legs 2000 --loops 3",
        "cost --model gluon --legs 100 --loops 2",
        "asymptotics --model gluon --legs 1000000 --loops 2",
    ]:
        table_row(f"`{command}`", *feyncount(*shlex.split(command)).cells())


def sequences() -> None:
    """Every sequence of the OEIS rows, to its last term."""
    table_head("sequence", "model", "legs or process", "loops", "terms checked", "time", "memory")
    found: dict[str, list[dict]] = {}
    for row in map(json.loads, (DATA / "published.jsonl").read_text().splitlines()):
        if row["loops"]:
            found.setdefault(row["source"], []).append(row)
    for source, rows in found.items():
        last = rows[-1]
        weighted = "weighted" in last
        flags = ["--weighted"] * weighted + [f"--options={name}" for name in last["options"]]
        path = DATA / last["model"] if "process" in last else last["model"]
        legs = [last["process"]] if "process" in last else ["--legs", last["legs"]]
        run = feyncount("count", *legs, "--model", path, "--loops", f"0..{last['loops']}", *flags)
        for row in rows:
            value = row["weighted" if weighted else "diagrams"]
            if Fraction(run.rows[row["loops"]]["count"]) != Fraction(value):
                sys.exit(f"wrong: {row}")
        model = ", ".join([Path(path).stem, *last["options"], *["weighted"] * weighted])
        table_row(source, model, f"`{legs[-1]}`", last["loops"], len(rows), *run.cells())


def growth() -> None:
    """More legs, and more fields and vertices."""
    table_head("qcd by skeletons, gluons outside", "legs", "vertices", "time", "memory")
    cases = [(3, legs, 1) for legs in (4, 10, 20)]
    cases += [(4, 4, flavours) for flavours in (1, 7, 37, 97)]
    for loops, legs, flavours in cases:
        flags = ["--model", "qcd", "--flavours", flavours, "--loops", loops, "--by", "skeleton"]
        run = feyncount("count", "g " * legs + ">", *flags)
        table_row(f"L = {loops}", legs, flavours + 3, *run.cells())
    table_head("sm, L = 2", "legs", "time", "memory")
    for final in ("Z H", "u d~ s c~", "u d~ s c~ b b~", "u d~ s c~ b b~ mu+ mu-"):
        run = feyncount("count", f"e+ e- > {final}", "--model", "sm", "--loops", 2)
        table_row(f"`e+ e- > {final}`", 2 + len(final.split()), *run.cells())


def many_legs() -> None:
    """Ranges beside their last rows, and what closed forms give."""
    table_head("range", "time", "its last row alone", "ratio")
    for process, flags in [
        ("g g > t t~ {}20g QED==0", "--model sm --loops 3"),
        ("g g > t t~ {}20g QED==0", "--model sm --loops 3 --options amputated"),
        ("e+ e- > {}16Z", "--model sm --loops 1 --options onshell,notadpole"),
        ("p p > t t~ {}4j QED==0", "--model sm-default --loops 2"),
    ]:
        lines = (command_line("count", process.format(s), *flags.split()) for s in ("0..", ""))
        whole, last = side_by_side([*lines])
        if whole.rows[-1] != last.rows[-1]:
            sys.exit(f"the counts differ: {process}")
        case, ratio = f'`"{process.format("0..")}" {flags}`', whole.seconds / last.seconds
        table_row(case, whole.cells()[0], last.cells()[0], f"{ratio:.1f}")
    table_head("command", "time", "memory")
    for command in [
        'count "g g > t t~ 1000g QED==0" --model sm --loops 2',
        'count "e+ e- > W+ W- 1000a" --model sm --loops 1',
        'formula "g g > t t~ n*g QED==0" --model sm --loops 3',
        'cost "g g > t t~ 0..20g QED==0" --model sm --loops 0..2',
    ]:
        table_row(f"`{command}`", *feyncount(*shlex.split(command)).cells())


def main() -> None:
    """Run the chosen parts, or all but the longest."""
    points: Points = {}
    parts = {
        "peer": lambda: peer(points),
        "cards": lambda: cards(args.madgraph, args.patience),
        "feynarts": lambda: feynarts(args.feynarts),
        "selections": selections,
        "surveys": surveys,
        "integrals": integrals,
        "sequences": sequences,
        "growth": growth,
        "many-legs": many_legs,
        "forecasts": forecasts,
        "seven-loops": lambda: forecasts(SEVEN_LOOPS),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=parts)
    parser.add_argument("--plot", metavar="FILE", help="draw time against diagrams")
    parser.add_argument("--feynarts", metavar="DIR", help="a copy of FeynArts' folder Models")
    parser.add_argument("--madgraph", metavar="DIR", help="a copy of MadGraph to time")
    parser.add_argument(
        "--patience", type=float, default=1e9, help="run it only on lines of fewer seconds"
    )
    args = parser.parse_args()
    if args.plot and "peer" not in (args.only or parts):
        parser.error("--plot draws the part 'peer'")
    for name in args.only or [*parts][:-1]:
        parts[name]()
    if args.plot:  # last, because a child's peak memory starts at that of this process
        _plot(points, args.plot)


if __name__ == "__main__":
    main()

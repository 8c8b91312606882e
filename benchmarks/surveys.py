"""Lists and surveys, beside a generator that makes the same diagrams and tests none."""

import sys
from pathlib import Path

from measure import command_line, side_by_side, table_head, table_row

HERE = Path(__file__).parent
PROCESS = "g g > g g"
CASES = [
    ("survey", 3, "amputated"),
    ("count", 4, "onshell,notadpole,nonzero"),
    ("survey", 5, "amputated"),
]


def surveys() -> None:
    """The rates are of the diagrams before the tests. The peer makes all those of three loops."""
    model = HERE.parent / "tests" / "data" / "models" / "qcd.qgraf"
    commands = [[sys.executable, str(HERE / "peer.py"), str(model), PROCESS, "3"]]
    for command, loops, options in CASES:
        flags = PROCESS, "--model", "qcd", "--loops", loops, "--options"
        commands.append(command_line("count", *flags, options.removesuffix(",nonzero")))
        commands.append(command_line(command, *flags, options))
    peer, *runs = side_by_side(commands, repeats=1)
    rate = int(peer.output) / peer.seconds
    table_head(f"qcd, `{PROCESS}`", "diagrams", "time", "memory", "rate over FeynGraph's")
    for (command, loops, options), plain, run in zip(CASES, runs[::2], runs[1::2], strict=True):
        diagrams, is_exact = int(plain.count), run.rows[-1].get("exact", True)
        ratio = f"{diagrams / run.seconds / rate:.2f}" if is_exact else "estimated"
        name = f"`{command} --loops {loops} --options {options}`"
        table_row(name, f"{diagrams:,}", *run.cells(), ratio)

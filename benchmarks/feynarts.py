"""FeynArts' stock models and the reference scripts. They need a copy of its models."""

import json
import sys
from pathlib import Path

from measure import feyncount, table_head, table_row

ROWS = Path(__file__).parent.parent / "tests" / "data" / "feynarts.jsonl"
THREE_LOOPS = "InsertFields[CreateTopologies[3, 1 -> 1, ExcludeTopologies -> Internal], "
THREE_LOOPS += 'S[1] -> S[1], Model -> "MSSM"]'


def feynarts(models: str | None) -> None:
    """Each stock model beside a built-in one, and the slowest script."""
    if models is None:
        return
    table_head("case", "time", "memory")
    table_row("`model sm`, for comparison", *feyncount("model", "sm").cells())
    for name in ("QED", "SM", "SMQCD", "SMbgf", "THDM", "MSSM", "MSSMQCD"):
        table_row(f"`model {name}.mod`", *feyncount("model", Path(models, f"{name}.mod")).cells())
    runs = []
    for row in map(json.loads, ROWS.read_text().splitlines()):
        if "model" not in row:
            runs.append(
                feyncount("feynarts", "--insert", row["script"], "--models", models, repeats=1)
            )
            if any(
                runs[-1].rows[0][n] != row[n] for n in {"generic", "classes", "particles"} & {*row}
            ):
                sys.exit(f"wrong: {row}")
    slowest = max(runs, key=lambda run: run.seconds)
    table_row(
        f"the slowest of {len(runs)} reference scripts: the {slowest.rows[0]['model']} at "
        f"{slowest.rows[0]['loops']} loops",
        *slowest.cells(),
    )
    run = feyncount("feynarts", "--insert", THREE_LOOPS, "--models", models)
    table_row(
        f"MSSM, `S[1] -> S[1]`, 1PI, 3 loops: {int(run.rows[0]['particles']):,} Particles",
        *run.cells(),
    )

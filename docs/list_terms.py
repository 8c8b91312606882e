"""Write docs/terms.csv: series beyond the OEIS. Run from the root, it takes 15 minutes."""

import csv
import json
import shlex
import subprocess
import sys

# A count, the loop orders to list, and those in tests/data/few_fields.jsonl.
SERIES = [
    ('"e- > e-" --model qed --options floop', range(20, 31), []),
    ('"e- > e-" --model qed --options onepi,floop', range(21, 31), []),
    ('"e- > e- a" --model qed --options onepi,floop', range(18, 31), []),
    ('"a a > a a" --model qed', range(1, 21), [18]),
    ('"g > g" --model qcd --options onepi', range(1, 17), []),
    ('"g g > g g" --model qcd', range(17), [6, 7, 8, 9]),
]
VERIFIED = 6  # loops
# These have no second method. A separate program for the same one confirms all but the last order.
BY_SKELETONS = [
    ('"e+ e- > n1 n1" --model ufo-mssm', range(3, 6)),
    ('"e+ e- > Z H" --model sm', range(5, 8)),
]


def count(arguments: str) -> list[dict]:
    """The rows of a command."""
    command = [sys.executable, "-m", "feyncount", "count", *shlex.split(arguments), "--format=json"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


with open("docs/terms.csv", "w", newline="") as file:
    table = csv.writer(file, lineterminator="\n")
    table.writerow(["command", "count", "confirmed"])
    for arguments, orders, separate in SERIES:
        if orders[0] <= VERIFIED:
            count(f"{arguments} --loops {orders[0]}..{VERIFIED} --verify")
        for row in count(f"{arguments} --loops {orders[0]}..{orders[-1]}"):
            by = "a separate implementation" if row["loops"] in separate else ""
            by = "skeletons" if row["loops"] <= VERIFIED else by
            command = f"feyncount count {arguments} --loops {row['loops']}"
            table.writerow([command, row["count"], f"by {by}" if by else "no"])
    for arguments, orders in BY_SKELETONS:
        for row in count(f"{arguments} --loops {orders[0]}..{orders[-1]} --verify"):
            command = f"feyncount count {arguments} --loops {row['loops']}"
            alone = row["loops"] == orders[-1]
            by = "no; only repeated by --verify" if alone else "by a separate implementation"
            table.writerow([command, row["count"], by])

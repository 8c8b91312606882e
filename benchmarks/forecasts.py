"""Forecasts beside the real thing."""

import shlex

from measure import feyncount, table_head, table_row

CASES = [
    '"e+ e- > Z H" --model sm --loops 5',
    '"e+ e- > Z H" --model sm --loops 6',
    '"e+ e- > n1 n1" --model ufo-mssm --loops 5',
    '"g g > g g" --model qcd --loops 6 --by skeleton',
    '"e+ e- > u d~ s c~ b b~" --model sm --loops 3',
    '"e+ e- > u d~ s c~ b b~" --model sm --loops 4',
    '"p p > j j j $$ u" --model sm-ckm_no_b_mass --loops 2',
    '"g g > g g" --model qcd --loops 17',
    '"e- > e- a" --model qed --loops 30 --options onepi,floop',
    "--model effective --legs 0 --loops 18",
]
SEVEN_LOOPS = ['"e+ e- > Z H" --model sm --loops 7']


def forecasts(cases: list[str] = CASES) -> None:
    """The ratios are the forecast over the measurement."""
    table_head("count", "time", "ratio", "memory", "ratio")
    for case in cases:
        (row,) = feyncount("count", *shlex.split(case), "--dry-run", repeats=1).rows
        run = feyncount("count", *shlex.split(case), repeats=1)
        time, memory = run.cells()
        ratios = row["seconds"] / run.seconds, row["bytes"] / 2**20 / run.megabytes
        table_row(f"`{case}`", time, f"{ratios[0]:.1f}", memory, f"{ratios[1]:.1f}")

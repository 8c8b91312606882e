"""What selections and samples cost, as ratios to the plain count."""

from measure import Run, feyncount, table_head, table_row

SM, QCD = ("sm", "e+ e- > Z H"), ("qcd", "g g > g g")
OPTIONS = [
    *("onshell,nosnail", "onepi,nosigma", "floop", "nodiloop", "noparallel", "simple", "notsimple"),
    *("bipart", "onevi", "onshellx", "offshellx"),
]
FLAGS = [f"--options={names}" for names in OPTIONS] + [
    "--where=true=plink[-1,-3]",
    "--where=true=elink[-1,-3,incl,1,1]",
    "--symmetrize=all",
    "--counterterms",
]
BY_SKELETONS = "--by=skeleton"  # or else the integral would take some of the selections
BOUNDS = "--where=" + "; ".join(
    f"true=iprop[{f},0,2]" for f in ("t", "b", "W+", "Z", "H", "a", "g")
)


def _run(case: tuple[str, str], loops: int, *more: object, command: str = "count") -> Run:
    return feyncount(command, case[1], "--model", case[0], "--loops", loops, *more)


def selections() -> None:
    """Every selection for two cases, and then some dear or cheap ones."""
    cases = [(QCD, 4), (SM, 3)]
    table_head("selection", *(f"{model}, `{process}`, L = {n}" for (model, process), n in cases))
    plain = [_run(*case, BY_SKELETONS).seconds for case in cases]
    table_row("none", *(f"{seconds:.2f} s" for seconds in plain))
    for flag in FLAGS:
        ratios = (
            _run(*case, BY_SKELETONS, flag).seconds / own
            for case, own in zip(cases, plain, strict=True)
        )
        table_row(f"`{flag}`", *(f"{ratio:.1f}" for ratio in ratios))
    table_head("case", "variant", "time", "memory", "ratio to the first")
    top = "sm", "g g > t t~"
    for case, loops, variants in [
        (top, 4, [[], ["--where=true=vsum[QED,0,0]"], ["--by=order"], ["--by=fermion-loops"]]),
        (QCD, 5, [["--by=skeleton"], ["--by=skeleton", "--options=floop"]]),
        (SM, 4, [[], [BOUNDS], ["-n", 1000, "--seed", 1]]),
    ]:
        first = None
        for flags in variants:
            command = "sample" if "-n" in flags else "count"
            run = _run(case, loops, *flags, command=command)
            first, name = first or run.seconds, " ".join(map(str, [command, *flags]))
            ratio = f"{run.seconds / first:.1f}"
            table_row(f"{case[0]}, `{case[1]}`, L = {loops}", f"`{name}`", *run.cells(), ratio)

"""No function depends on the settings of the process, or leaves them changed."""

import decimal
import io
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import flint
import matplotlib.style
import numpy as np
import pytest
import toy

import feyncount
from feyncount._analysis.growth import asymptotics


def test_asymptotics_in_threads():
    def digits(number):
        law = feyncount.asymptotics("gluon", loops=2, digits=number)
        return law.x_c, law.corrections, law.estimate(100)

    before, sizes, interval = (
        (flint.ctx.prec, flint.ctx.cap),
        [5, 900] * 12,
        sys.getswitchinterval(),
    )
    expected = [*map(digits, sizes[:2])] * 12
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert [*pool.map(digits, sizes)] == expected
    finally:
        sys.setswitchinterval(interval)
    assert (flint.ctx.prec, flint.ctx.cap) == before


def test_no_digits_if_another_thread_lowers_the_precision(monkeypatch):
    right = asymptotics.expand

    def disturbed(*arguments):
        flint.ctx.prec = 20
        return right(*arguments)

    monkeypatch.setattr(asymptotics, "expand", disturbed)
    with pytest.raises(feyncount.FeyncountError, match="another thread"):
        feyncount.asymptotics("gluon")


def test_odd_settings_change_no_text(cli, monkeypatch):
    commands = [
        "asymptotics --model gluon --loops 2 --legs 30,1000000",
        "formula --loops 2 --model gluon",
        "cost --model gluon --legs 6",
        "sample g>g --model qcd --loops 2 --seed 1 --format tikz",
    ]
    usual = [cli(*command.split()) for command in commands]
    for name, value in (("prec", 8), ("cap", 2), ("pretty", False), ("unicode", True)):
        monkeypatch.setattr(flint.ctx, name, value)
    monkeypatch.setattr(decimal.DefaultContext, "rounding", decimal.ROUND_UP)
    with decimal.localcontext(prec=2, traps=[decimal.Inexact]), np.errstate(all="raise"):
        assert [cli(*command.split()) for command in commands] == usual
    assert (flint.ctx.prec, flint.ctx.cap) == (8, 2)


@pytest.mark.parametrize(
    "make",
    [
        lambda: feyncount.draw(feyncount.sample("qed", "a > a", loops=1, all=True), title="one"),
        lambda: feyncount.plot_cost("phi3"),
    ],
    ids=["sheet", "plot"],
)
def test_the_style_of_matplotlib(make):
    def pixels():
        content = io.BytesIO()
        make().savefig(content, format="raw", dpi=40)
        return content.getvalue()

    usual = pixels()
    with matplotlib.style.context(["dark_background", {"font.size": 30, "text.usetex": True}]):
        before = dict(matplotlib.rcParams.copy())
        assert pixels() == usual
        assert dict(matplotlib.rcParams.copy()) == before


def test_models_read_in_threads_leave_the_warning_filters(tmp_path, monkeypatch):
    monkeypatch.setenv("FEYNCOUNT_CACHE", "off")
    folder, before = toy.write(tmp_path / "toy", toy.UFO), [*warnings.filters]
    with ThreadPoolExecutor(4) as pool:
        assert len({len(m.vertices) for m in pool.map(feyncount.load_model, [folder] * 40)}) == 1
    assert warnings.filters == before

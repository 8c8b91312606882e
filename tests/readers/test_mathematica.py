"""Mathematica's syntax and evaluation, by examples from its documented rules, and their limits."""

import random

import pytest

from feyncount import FeyncountError
from feyncount._readers import budget
from feyncount._readers.mathematica.expressions import GivenUp, spelled, unknown_in
from feyncount._readers.mathematica.kernel import Kernel
from feyncount._readers.mathematica.syntax import parse
from feyncount._readers.mathematica.tokens import tidied


def value(text):
    kernel = Kernel()
    return [kernel.run(*statement) for statement in parse(tidied(text), "file")][-1]


@pytest.mark.parametrize(
    ("text", "full_form"),
    [
        ("a b + c", "Plus[Times[a,b],c]"),
        ("-a^2", "-Power[a,2]"),
        ("a/b c", "Times[a,Power[b,-1],c]"),
        ("a^b^c", "Power[a,Power[b,c]]"),
        ("2x(y)", "Times[2,x,y]"),
        ("a = b = c", "Set[a,Set[b,c]]"),
        (
            "f[x_, t:1|2, y__h] := x /; x =!= t",
            "SetDelayed[f[Pattern[x,_],Pattern[t,1|2],Pattern[y,__h]],Condition[x,UnsameQ[x,t]]]",
        ),
        ("!a && b || c", "Or[And[Not[a],b],c]"),
        ("f@g@x // h", "h[f[g[x]]]"),
        ("a[[1]][b[c[2]]]", "Part[a,1][b[c[2]]]"),
        ("#1 + 1 & /@ l", "Map[Function[Plus[Slot[#1],1]],l]"),
        (r"\[Alpha] \[Rule] x /. r", r"ReplaceAll[\[Alpha] -> x,r]"),
        ("a ~f~ b", "f[a,b]"),
        ("(a; b;)", "CompoundExpression[a,b,Null]"),
        ("FeynArts`V[1]", "V[1]"),
        ("<<FeynCalc`", "Get[FeynCalc`]"),
        ('"a \\" (* b" <> c', 'StringJoin[a " (* b,c]'),
    ],
)
def test_syntax(text, full_form):
    ((statement, _),) = parse(tidied(text), "file")
    assert spelled(statement) == full_form


def test_a_line_ends_only_a_complete_statement():
    statements = parse("a = b +\n c\n- d\nf[x\n y] (* (* in *)\n *) z; g", "file")
    assert [(spelled(own), place.line) for own, place in statements] == [
        ("Set[a,Plus[b,c]]", 1),
        ("-d", 3),
        ("Times[f[Times[x,y]],z]", 4),
        ("g", 6),
    ]


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("1/3 + 2/3 - 1", "0"),
        ("0 f[x] {a, b}", "{0,0}"),
        ("a b - b a + (a - c) - (a - c)", "0"),
        ("I^2 + 1 + x/x - 1", "0"),
        ("1/Sqrt[2] - Sqrt[2]/2 + Sqrt[8] - 2 Sqrt[2] + Sqrt[4/9] - 2/3", "0"),
        ("(a + b) c - a c - b c === 0", "False"),
        ("{1 < 2 <= 2, 1 < 3 <= 2, 3 > 2 == 2 != 1}", "{True,False,True}"),
        ("a = b - Pi/2; {Cos[b - a], Sin[Pi], Sin[-Pi/2], Cos[3 Pi]}", "{0,0,-1,-1}"),
        ("Sin[x] + Sin[-x] + Cos[a - b] - Cos[b - a]", "0"),
        ("Subtract[g, g] + Divide[0, g] + Minus[g] + g + Complex[0, 1] - I + Rational[0, 1]", "0"),
        ("y /: Conjugate[y] = y; Im[y] ^= 0; y - Conjugate[y] + Im[y]", "0"),
        ("l = {y, z}; Evaluate[l] = {0, 1}; h = f; h[1] = 2; {y, z, f[1]}", "{0,1,2}"),
        ("f[j_] := 0 /; j > 2; {f[k], f[3], TrueQ[$unset], F[1] === F[2]}", "{f[k],0,False,False}"),
        ("a = 1; Scan[(b[#] = a) &, l]; a", "1"),
        ("Conjugate[2 I x] + 2 I Conjugate[x]", "0"),
        ("Conjugate[x] ^= x; Conjugate[x] - x", "0"),
        ("IndexDelta[a, b] - IndexDelta[b, a] + IndexDelta[1, 2] + IndexDelta[a, a]", "1"),
        ("f[x_] := 1; f[1] = 2; f[x_Integer] := 3; {f[1], f[2], f[a]}", "{2,3,1}"),
        ("f[x_] := 1; f[y_] := 2; f[a]", "2"),
        ("f[___] := 1; f[_] := 2; {f[a], f[]}", "{2,1}"),
        ("f[t:1|2, x_] := t /; x =!= t; {f[1, 2], f[2, 2], f[3, 1]}", "{1,f[2,2],f[3,1]}"),
        (
            "f[x_, x_] := 0; g[a_][b__] := {b, a}; {f[1, 1], f[1, 2], g[1][2, 3]}",
            "{0,f[1,2],{2,3,1}}",
        ),
        ("_f = 0; {f[], f[1, 2], f}", "{0,0,f}"),
        ("a = b; b = 1; c := b; b = 2; {a, c}", "{2,2}"),
        ("a = 1; x = {f[a], a = 2, f[a]}; x", "{f[1],2,f[2]}"),
        ("If[!ValueQ[$s], $s = 1]; If[!ValueQ[$s], $s = 2]; $s", "1"),
        ("{a, b} = {1, 2}; Clear[a]; {a, b}", "{a,2}"),
        ("l = Range[2]; AppendTo[l, 5]; f[Sequence @@ Join[l, {6}]]", "f[1,2,5,6]"),
        ('StringReplace["SMQCD.mod", "QCD" -> ""]', "SM.mod"),
    ],
)
def test_evaluation(text, result):
    assert spelled(value(text)) == result


@pytest.mark.parametrize(
    "text",
    [
        "x /. x -> 0",
        "a = 1\nDo[a = 2, {3}]\na",
        "f[] := (a = 2); a = 1\nScan[f[] &, l]\na",
        "a = 1\nIf[unknown, a = 2]\na",
        "a = 1\nIf[$FrontEnd === Null, a = 2]\na",
        "a = {1}\na[[1]] = 0\na",
        "a = 1\na *= 0\na",
        "f[x_ y_] := 0\nf[a b]",
        "f[x_:1] := 0\nf[]",
        "SetAttributes[f, Orderless]\nf[a, b] - f[b, a]",
        "f[x_] := 0 /; FreeQ[x, y]\nf[a]",
        "Sum[x, {i, 0}]",
        "{1, 2} {1, 2, 3}",
        "1/0",
        "Scan[(# = 0) &, {y, z}]\ny",
        "l = {y}; f[x_] := (x = 0); f /@ l\ny",
        "MapThread[Set, {{y}, {0}}]\ny",
        "r = {y[1] -> 0}; r /. Rule -> Set\ny[1]",
        "With[{x = y}, x = 0]\ny",
        "0. x === 0",
        "TrueQ[0.5 > 0]",
        "TrueQ[Pi > 3]",
        'ToLowerCase["A"] === "a"',
        "f[n_?PrimeQ] := 0\nf[2]",
        "Cos[Pi/4] - Sin[Pi/4]",
        "Cos[x + Pi/2] + Sin[x]",
        "1 + Exp[I Pi]",
        "Re[I]",
        "9^9^9",
        "f[x_] := f[x + 1]\nf[0]",
    ],
)
def test_what_is_not_followed_is_unknown(text):
    assert isinstance(value(text), GivenUp)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("a\nf[b,\n{c}", 2, "never closed"),
        ("a\n(* (* *)", 2, "comment never ends"),
        ('a\n"b', 2, "string never ends"),
        ("f[a,\nb}", 2, "of line 1"),
        ("a +", 1, "cut off"),
        ("\n" + "9" * 1001, 2, "digits"),
    ],
)
def test_bad_syntax(text, line, message):
    with pytest.raises(FeyncountError, match=message) as error:
        parse(text, "file")
    assert error.value.line == line


NESTINGS = ["f[%s]", "{%s}", "(%s)", "-%s", "a^%s", "%s[x]", "%s // f", "!%s", "%s &", "a -> %s"]


@pytest.mark.parametrize("seed", range(40))
def test_nesting_is_limited(seed):
    rng, text = random.Random(seed), "x"
    kinds, depth = rng.sample(NESTINGS, rng.randint(1, 3)), rng.choice([20, 3000])
    for _ in range(depth):
        text = rng.choice(kinds) % f"({text})"
    if depth == 20:
        assert value(text) is not None
    else:
        with pytest.raises(FeyncountError, match="nested"):
            value(text)


@pytest.mark.parametrize("seed", range(40))
def test_growth_is_limited(seed, monkeypatch):
    """Whatever doubles at each line ends in a refusal or in an unknown value."""
    monkeypatch.setattr(budget, "FREE_STEPS", 30_000)
    rng = random.Random(seed)
    start, step = rng.choice(
        [
            ("x", "a = {a, a}"),
            ("x", "a = f[a, a]"),
            ("x", "a = g[a] + h[a]"),
            ("3", "a = a a"),
            ('"xy"', "a = a <> a"),
            ("{1}", "a = Join[a, a]"),
            ("2", "a = 2 a; b = Range[a]"),
            ("x; d[y_] := f[y, y]", "a = d[a]"),
        ]
    )
    try:
        result = value("\n".join([f"a = {start}", *[step] * rng.randint(60, 300), "a"]))
    except FeyncountError as error:
        assert "steps" in str(error)
        assert error.line > 1
    else:
        assert unknown_in(result)


def test_matching_is_limited(monkeypatch):
    monkeypatch.setattr(budget, "FREE_STEPS", 30_000)
    with pytest.raises(FeyncountError, match="steps"):
        value(f"f[{'___, ' * 12}0] := 1; f[Sequence @@ Range[60]]")

"""Fields and vertices behave as the frozen dataclasses that programs take them for."""

import copy
import dataclasses
import pickle
import pprint

import pytest

from feyncount import Field, Vertex


def test_the_functions_of_dataclasses():
    vertex = Vertex("a b c", {"g": 1})
    assert dataclasses.is_dataclass(vertex)
    assert dataclasses.is_dataclass(Field)
    assert dataclasses.replace(vertex, orders={"y": 2}) == Vertex("a b c", {"y": 2})
    assert dataclasses.asdict(vertex) == {"fields": ("a", "b", "c"), "orders": {"g": 1}, "loops": 0}
    assert dataclasses.astuple(Field("f", fermion=True)) == ("f", "f", True, False, False, {})
    assert "antiname='e+'" in pprint.pformat(Field("e-", "e+"), width=20)
    with pytest.raises(dataclasses.FrozenInstanceError):
        vertex.fields = ()
    with pytest.raises(dataclasses.FrozenInstanceError):
        del vertex.orders


def test_they_are_values():
    field = Field("e-", "e+", functions={"n": 1})
    assert len({field, copy.deepcopy(field), pickle.loads(pickle.dumps(field))}) == 1
    assert field != Field("e-", "e+")
    assert field != dataclasses.astuple(field)
    match field:
        case Field(name, antiname):
            found = name, antiname
    assert found == ("e-", "e+")


def test_a_dataclass_that_extends_one():
    @dataclasses.dataclass(frozen=True)
    class Coloured(Field):
        colour: int = 1

    assert [f.name for f in dataclasses.fields(Coloured)][::6] == ["name", "colour"]
    assert Coloured("q", "Q", True, False, False, {}, 3).colour == 3

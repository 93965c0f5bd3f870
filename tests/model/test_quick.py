"""The quick constructor stores and refuses just what a field's converter does."""

import datetime
import inspect
from collections.abc import Mapping
from decimal import Decimal
from typing import Literal

import attrs
import pytest

from indexspec import Caution, InputError, Level, Source
from indexspec.model.fields import Count, Id, Proportion, checked
from indexspec.model.frozenmap import FrozenMap

ANNOTATIONS = [
    *(Decimal, Decimal | None, Proportion, Proportion | None, Count, Id | None, str, bool, object),
    *(datetime.date, Literal["a", "b"], Source | None, Mapping[str, Decimal], frozenset[str]),
    tuple[Decimal, ...],
]
NUMBERS = list(map(Decimal, ["0.5", "-1", "2", "NaN", "Infinity", "1e401", "1e-401", "0e999"]))
VALUES = [
    *(*NUMBERS, *((x,) for x in NUMBERS), None, True, 1, -1, 0.5, "a", " a", "0.5", "2020-01-02"),
    *(datetime.date(2020, 1, 2), datetime.datetime(2020, 1, 2), Source(file="a")),
    *((), [], (1,), frozenset(), {"a"}, {}, {"a": 1}, FrozenMap(a=Decimal(1))),
]


def outcome(function):
    try:
        value = function()
    except InputError as error:
        return str(error)
    return type(value), repr(value)


@pytest.mark.parametrize("annotation", ANNOTATIONS)
def test_a_field_holds_what_its_converter_gives(annotation):
    bare = type("Value", (), {"__annotations__": {"x": annotation}})
    kind = attrs.frozen(bare, kw_only=True, field_transformer=checked)
    convert = attrs.fields(kind).x.converter
    for value in VALUES:
        assert outcome(lambda x=value: kind(x=x).x) == outcome(lambda x=value: convert(x))
    assert kind.__init__.__code__.co_filename == "<Value.__init__>"


def test_the_signature_and_its_errors_stay():
    Caution(code="a", message="b")
    assert list(inspect.signature(Caution).parameters)[:2] == ["code", "message"]
    with pytest.raises(TypeError, match=r"Caution.__init__\(\) missing .* 'message'"):
        Caution(code="a")


def test_a_copy_keeps_the_other_fields_and_is_checked_as_a_whole():
    level = Level(date="2020-01-02", value=100, backtested=True)
    assert attrs.evolve(level, value="1.5") == Level(
        date="2020-01-02", value="1.5", backtested=True
    )
    with pytest.raises(InputError, match="a level has a value"):
        attrs.evolve(level, value=None)
    with pytest.raises(TypeError, match="valeu"):
        attrs.evolve(level, valeu=1)


def test_factories_and_validators_of_a_users_class_still_apply():
    @attrs.frozen(kw_only=True, field_transformer=checked)
    class Own:
        names: tuple[str, ...] = attrs.field(factory=list)
        size: int = attrs.field(default=1, validator=attrs.validators.lt(5))

    assert Own().names == ()
    with pytest.raises(ValueError, match="size"):
        attrs.evolve(Own(), size=7)

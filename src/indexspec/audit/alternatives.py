"""The other ways in which a spec can be read, and how far two levels lie apart."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Literal, NamedTuple, get_args, get_origin

from attrs import fields, fields_dict

from indexspec.files.specs import changed_spec, index_names, load_register
from indexspec.model.clause import exact
from indexspec.model.register import Reading, Register
from indexspec.model.spec import Spec


class Alternative(NamedTuple):
    """A spec with one switch of its readings, or its variant, set to another value."""

    switch: str
    value: str
    spec: Spec


def register_of(spec: Spec) -> Register:
    """The register of a spec's guideline; an empty one for a guideline that is not built in."""
    if spec.guideline in index_names():
        return load_register(spec.guideline)
    return Register(guideline=spec.guideline, title=spec.name, version="unregistered", clauses=())


def other_readings(spec: Spec) -> Iterator[Alternative]:
    """Each value of each switch that the spec does not take."""
    for field in fields(type(spec.readings)):
        for value in _others(field.type, getattr(spec.readings, field.name)):
            changed = changed_spec(spec, {"readings": {field.name: value}})
            yield Alternative(field.name, value, changed)


def other_variants(spec: Spec) -> Iterator[Alternative]:
    """Each variant that the spec does not take."""
    if field := fields_dict(type(spec)).get("variant"):
        for value in _others(field.type, getattr(spec, field.name)):
            yield Alternative(field.name, value, changed_spec(spec, {field.name: value}))


def _others(kind: object, taken: object) -> list[str]:
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    return [value for value in choices if value != taken]


def meaning(reading: Reading, value: str) -> str:
    """What one value of a reading's switch stands for."""
    return reading.alternatives.get(value, reading.default)


@exact
def distance_bp(level: Decimal | None, reference: Decimal | None) -> Decimal | None:
    """How far a level lies above another, in basis points of that other."""
    if level is None or not reference:
        return None
    return (level / reference - 1) * 10_000

"""Building many frozen values at once, a field at a time."""

from collections import deque
from collections.abc import Iterable
from itertools import repeat, starmap
from typing import Any, TypeVar

import attrs

T = TypeVar("T", bound=attrs.AttrsInstance)


def is_simple(kind: type[attrs.AttrsInstance]) -> bool:
    """Whether the constructor only converts and stores each field, then runs the class's checks."""
    return not hasattr(kind, "__attrs_pre_init__") and all(
        field.init
        and field.validator is None
        and not hasattr(field.default, "factory")
        and (field.converter is None or callable(field.converter))
        for field in attrs.fields(kind)
    )


def converted(field: "attrs.Attribute[Any]", value: object) -> object:
    """A value as the constructor would store it, or the constructor's error."""
    return field.converter(value) if callable(field.converter) else value


def build_all(kind: type[T], count: int, /, **columns: Iterable[object]) -> list[T]:
    """Values of a simple class from converted columns, unchecked. Other fields take defaults."""
    # `starmap` hands on the tuple that it is given, where `map` would build one for each call.
    values = list(starmap(object.__new__, repeat((kind,), count)))
    for field in attrs.fields(kind):
        name = field.name
        column = columns[name] if name in columns else repeat(converted(field, field.default))
        deque(starmap(setter(kind, name), zip(values, column, strict=False)), maxlen=0)
    return values


def setter(kind: type, name: str) -> Any:
    """What stores a field although its class is frozen: the field's slot, if it has one."""
    slot = getattr(getattr(kind, name, None), "__set__", None)
    return slot or (lambda value, item: object.__setattr__(value, name, item))

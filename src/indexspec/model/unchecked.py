"""Building a frozen value quickly, from fields that the library has just calculated."""

from collections.abc import Callable
from typing import Any, TypeVar

import attrs

T = TypeVar("T")


def unchecked(kind: type[T]) -> Callable[..., T]:
    """A constructor that takes every field in order, and converts and checks none.

    It is several times as quick as the class's own: it fills an instance of a mutable subclass,
    which then changes its class. Never give it a user's input.
    """

    def freeze(value: object) -> None:
        value.__class__ = kind

    names = list(attrs.fields_dict(kind))  # type: ignore[arg-type]
    body: dict[str, Any] = {"__attrs_post_init__": freeze}
    plain = attrs.make_class(kind.__name__, names, class_body=body, eq=False, repr=False)
    body |= {"__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
    return type(
        kind.__name__, (kind,), {**body, "__slots__": (), "__init__": vars(plain)["__init__"]}
    )

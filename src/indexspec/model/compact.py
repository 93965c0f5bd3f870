"""Fields that are stored more cheaply than they read. Put the decorators above `@frozen`."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

C = TypeVar("C", bound=type)

_ONE = Decimal(1)


def compact(*names: str) -> Callable[[C], C]:
    """Store whole numbers in these Decimal fields as ints, in under a third of the space."""

    def through(slot: Any) -> property:
        load, store = slot.__get__, slot.__set__

        def read(row: object) -> object:
            stored = load(row)
            return Decimal(stored) if type(stored) is int else stored

        def write(row: object, value: Decimal | None) -> None:
            store(row, int(value) if value and value.same_quantum(_ONE) else value)

        return property(read, write)

    return _replacing(names, through)


def read_whole(*names: str) -> Callable[[C], C]:
    """Let these fields hold one of the `deferred` stand-ins, but read as its whole."""

    def through(slot: Any) -> property:
        def read(value: object) -> object:
            stored = slot.__get__(value)
            return stored.whole() if hasattr(stored, "whole") else stored

        return property(read, slot.__set__)

    return _replacing(names, through)


def _replacing(names: tuple[str, ...], through: Callable[[Any], property]) -> Callable[[C], C]:
    def decorate(cls: C) -> C:
        for name in names:
            setattr(cls, name, through(getattr(cls, name)))
        return cls

    return decorate

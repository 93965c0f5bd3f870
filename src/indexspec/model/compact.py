"""Less memory for classes with very many rows."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

C = TypeVar("C", bound=type)

_ONE = Decimal(1)


def compact(*names: str) -> Callable[[C], C]:
    """Store whole numbers in these Decimal fields as ints, which take under a third of the space.

    They still read as the same Decimals. Put it above `@frozen`.
    """

    def decorate(cls: C) -> C:
        for name in names:
            setattr(cls, name, _through(getattr(cls, name)))
        return cls

    return decorate


def _through(slot: Any) -> property:
    load, store = slot.__get__, slot.__set__

    def read(row: object) -> object:
        stored = load(row)
        return Decimal(stored) if type(stored) is int else stored

    def write(row: object, value: Decimal | None) -> None:
        store(row, int(value) if value and value.same_quantum(_ONE) else value)

    return property(read, write)

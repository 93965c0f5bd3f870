"""Read-only collections that are worked out only if they are read, as most never are."""

from abc import abstractmethod
from collections.abc import Callable, ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from decimal import Decimal
from itertools import chain
from typing import Any, Generic, TypeVar

from indexspec.model.frozenmap import FrozenMap

V = TypeVar("V")


class StandIn(Mapping[str, V]):
    """Equal to its `whole`, and shown and pickled as that."""

    __slots__ = ()

    @abstractmethod
    def whole(self) -> FrozenMap[str, V]:
        """The mapping that this stands for."""

    def __getitem__(self, key: str) -> V:
        return self.whole()[key]

    def __contains__(self, key: object) -> bool:
        return key in self.whole()

    def __iter__(self) -> Iterator[str]:
        return iter(self.whole())

    def __len__(self) -> int:
        return len(self.whole())

    def keys(self) -> KeysView[str]:
        return self.whole().keys()

    def values(self) -> ValuesView[V]:
        return self.whole().values()

    def items(self) -> ItemsView[str, V]:
        return self.whole().items()

    def __hash__(self) -> int:
        return hash(self.whole())

    def __repr__(self) -> str:
        return repr(self.whole())

    def __reduce__(self) -> tuple[object, ...]:
        return self.whole().__reduce__()


class Deferred(StandIn[V]):
    """Stands for `make(*arguments)`, and lets go of both once that is made."""

    __slots__ = ("_source", "arguments")

    def __init__(self, make: Callable[..., Mapping[str, V]], *arguments: Any) -> None:
        self._source: Callable[..., Mapping[str, V]] | FrozenMap[str, V] = make
        self.arguments = arguments

    def whole(self) -> FrozenMap[str, V]:
        arguments, source = self.arguments, self._source  # in this order, for threads
        if not isinstance(source, FrozenMap):
            self._source = source = FrozenMap(source(*arguments))
            self.arguments = ()
        return source


class DeferredTuple(Generic[V]):
    """Stands for the items of all parts, some of which are functions that give their items."""

    def __init__(self, parts: list[Iterable[V] | Callable[[], Iterable[V]]]) -> None:
        self._source: list[Iterable[V] | Callable[[], Iterable[V]]] | tuple[V, ...] = parts

    def whole(self) -> tuple[V, ...]:
        """The tuple that this stands for."""
        if isinstance(source := self._source, list):
            parts = (part() if callable(part) else part for part in source)
            self._source = source = tuple(chain.from_iterable(parts))
        return source


class FieldView(StandIn[Decimal]):
    """One field of a row by its name, in a fifth of the memory of a dict and its number."""

    __slots__ = ("_name", "_row")

    def __init__(self, row: object, name: str) -> None:
        self._row, self._name = row, name

    def whole(self) -> FrozenMap[str, Decimal]:
        return FrozenMap({self._name: getattr(self._row, self._name)})

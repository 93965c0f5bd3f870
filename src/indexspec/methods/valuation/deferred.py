"""A mapping that is worked out only if it is read, as those of most days never are."""

from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, ValuesView
from decimal import Decimal

from indexspec.model.frozenmap import FrozenMap


class Deferred(Mapping[str, Decimal]):
    """Equal to `make(number)`, and pickled as that."""

    __slots__ = ("_made", "_make", "_number")
    read_only = True

    def __init__(self, make: Callable[[int], FrozenMap[str, Decimal]], number: int) -> None:
        self._make, self._number = make, number
        self._made: FrozenMap[str, Decimal] | None = None

    def _whole(self) -> FrozenMap[str, Decimal]:
        if self._made is None:
            self._made = self._make(self._number)
        return self._made

    def __getitem__(self, id: str) -> Decimal:
        return self._whole()[id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._whole())

    def __len__(self) -> int:
        return len(self._whole())

    def keys(self) -> KeysView[str]:
        return self._whole().keys()

    def values(self) -> ValuesView[Decimal]:
        return self._whole().values()

    def items(self) -> ItemsView[str, Decimal]:
        return self._whole().items()

    def __hash__(self) -> int:
        return hash(self._whole())

    def __repr__(self) -> str:
        return repr(self._whole())

    def __reduce__(self) -> tuple[object, ...]:
        return self._whole().__reduce__()

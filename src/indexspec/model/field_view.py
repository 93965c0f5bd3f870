"""One field of a row as a mapping, in a fifth of the memory of a dict and its number."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from indexspec.model.frozenmap import FrozenMap


class FieldView(Mapping[str, Decimal]):
    """Equal to `FrozenMap({name: row.name})`, and pickled as that."""

    __slots__ = ("_name", "_row")
    read_only = True

    def __init__(self, row: object, name: str) -> None:
        self._row, self._name = row, name

    def __getitem__(self, name: str) -> Decimal:
        if name != self._name:
            raise KeyError(name)
        figure: Decimal = getattr(self._row, name)
        return figure

    def __iter__(self) -> Iterator[str]:
        return iter((self._name,))

    def __len__(self) -> int:
        return 1

    def __hash__(self) -> int:
        return hash(FrozenMap(self))

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[object, ...]:
        return FrozenMap, (dict(self),)

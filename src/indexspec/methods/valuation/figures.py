"""Shares or prices that stay in numpy from one calculation to the next."""

import struct
from collections.abc import Callable, Collection, Iterator, KeysView, Mapping
from decimal import Decimal
from functools import lru_cache
from itertools import count, repeat
from operator import mul
from typing import Any, NamedTuple

import numpy as np

from indexspec.model.clause import exact
from indexspec.model.deferred import Deferred
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import Floats

_MOST_UNITS = 2.0**48  # below this, rounding a scaled float gives the whole number that it means
_MOST_INTEGER = 2.0**62


class Layout(NamedTuple):
    """Where each id stands in an array that counts units of 10^-`places`.

    It `is_exact` if every figure has just those places, so that the array holds whole numbers.
    """

    columns: Mapping[str, int]
    places: int
    is_exact: bool = True

    def by_id(self, units: Floats) -> dict[str, Decimal]:
        """The whole units of each id as the number that they stand for."""
        return dict(zip(self.columns, decimals(units, self.places), strict=True))


class Figures(Deferred[Decimal]):
    """A Decimal for each id, made only if one is read: from `units`, or by `make(argument)`."""

    __slots__ = ("layout", "units")

    def __init__(
        self,
        layout: Layout,
        units: Floats,
        make: Callable[[Any], dict[str, Decimal]] | None = None,
        argument: object = None,
    ) -> None:
        self.layout, self.units = layout, units
        super().__init__(make or layout.by_id, argument if make else units)

    @classmethod
    @exact
    def of(cls, numbers: Mapping[str, Decimal], places: int) -> "Figures":
        """Any numbers, with floats that are off by at most two roundings."""
        if isinstance(numbers, Figures) and numbers.layout.places == places:
            return numbers
        given = dict(numbers.items())
        with np.errstate(all="ignore"):
            units = floats(given.values()) * float(10**places)
        is_exact = all(map(Decimal(f"1e-{places}").same_quantum, given.values()))
        is_exact = is_exact and bool(units.max(initial=0) < _MOST_UNITS)
        layout = Layout(columns_of(tuple(given)), places, is_exact)
        return cls(layout, np.rint(units) if is_exact else units, dict, given)

    def __contains__(self, id: object) -> bool:
        return id in self.layout.columns

    def keys(self) -> KeysView[str]:
        return self.layout.columns.keys()

    def __iter__(self) -> Iterator[str]:
        return iter(self.layout.columns)

    def __len__(self) -> int:
        return len(self.layout.columns)


@lru_cache(maxsize=8)
def columns_of(ids: tuple[str, ...]) -> Mapping[str, int]:
    """The position of each id. A basket mostly has the ids that it had before."""
    return FrozenMap(zip(ids, count()))


@exact
def decimals(units: Floats, places: int) -> list[Decimal]:
    """Whole units of 10^-`places` as the numbers that they stand for."""
    whole = np.minimum(units, _MOST_INTEGER).astype(np.int64).tolist()  # a larger one is replaced
    return list(map(mul, repeat(Decimal(f"1e-{places}")), whole))


def floats(numbers: Collection[Decimal]) -> Floats:
    """The nearest float to each number."""
    return np.frombuffer(struct.pack(f"{len(numbers)}d", *numbers))


def sum_of_products(shares: Mapping[str, Decimal], prices: Mapping[str, Decimal]) -> Decimal | None:
    """The exact value of a basket, if both are still in numpy and it fits in 64 bits."""
    if not (isinstance(shares, Figures) and isinstance(prices, Figures)):
        return None
    ours, theirs = shares.layout, prices.layout
    if not (ours.is_exact and theirs.is_exact and ours.columns is theirs.columns):
        return None
    if not shares.units @ prices.units < _MOST_INTEGER:
        return None
    total = shares.units.astype(np.int64) @ prices.units.astype(np.int64)
    return Decimal(f"{total}e-{ours.places + theirs.places}")

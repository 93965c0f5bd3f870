"""Actions as arrays, for what goes through all of them at once."""

import datetime
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import count, repeat
from math import nan
from typing import Self, TypeAlias, TypeVar, cast

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from indexspec.model.actions import CorporateAction, Dividend
from indexspec.model.memo import Memo
from indexspec.model.prices import Floats

K = TypeVar("K")
Positions: TypeAlias = NDArray[np.intp]
# Amounts recur, and a look-up is quicker than turning a Decimal into a float.
_FLOATS: Memo[Decimal | None, float] = Memo(lambda x: nan if x is None else float(x), 2**12)


@frozen(eq=False)
class ActionArrays(Sequence[CorporateAction]):
    """Some of the `given` actions, those `at` these positions.

    For each there is its id's number in the sorted `ids`, its day as an ordinal, and the amount
    that it pays or NaN. Choosing among them touches no action.
    """

    given: Sequence[CorporateAction]
    ids: Sequence[str]
    at: Positions
    numbers: Positions
    days: Positions
    amounts: Floats

    @classmethod
    def of(cls, actions: Sequence[CorporateAction], *paying: type) -> Self:
        """Only actions of the `paying` classes count as having an amount."""
        named = [x.id for x in actions]
        ids = sorted(set(named))
        numbers = positions(named, dict(zip(ids, count())))
        days = ordinals([x.date for x in actions])
        paid = [x.amount if type(x) in paying else None for x in cast("list[Dividend]", actions)]
        amounts = np.fromiter(map(_FLOATS.__getitem__, paid), np.float64, len(paid))
        return cls(actions, ids, np.arange(len(actions)), numbers, days, amounts)

    def __len__(self) -> int:
        return len(self.at)

    def __getitem__(self, n: int) -> CorporateAction:  # type: ignore[override]
        return self.given[int(self.at[n])]

    def __iter__(self) -> Iterator[CorporateAction]:
        return map(self.given.__getitem__, self.at.tolist())

    def take(self, chosen: Positions | slice) -> Self:
        """Some of them, or all in another order."""
        at, numbers, days = self.at[chosen], self.numbers[chosen], self.days[chosen]
        return type(self)(self.given, self.ids, at, numbers, days, self.amounts[chosen])

    def columns(self, columns: Mapping[str, int]) -> Positions:
        """The column of each action's id, or -1."""
        return positions(self.ids, columns)[self.numbers]


def positions(keys: Collection[K], numbers: Mapping[K, int]) -> Positions:
    """The number of each key, or -1."""
    return np.fromiter(map(numbers.get, keys, repeat(-1)), np.intp, len(keys))


def ordinals(days: Sequence[datetime.date]) -> Positions:
    """Days as numbers."""
    return np.fromiter(map(datetime.date.toordinal, days), np.intp, len(days))

"""Actions as arrays."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import repeat
from math import nan
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from indexspec.model.actions import CorporateAction
from indexspec.model.prices import Floats

Positions: TypeAlias = NDArray[np.intp]


class ActionArrays(NamedTuple):
    """Each action's column or -1, its day as an ordinal, and its amount or NaN."""

    columns: Positions
    days: Positions
    amounts: Floats

    @classmethod
    def of(
        cls, actions: Sequence[CorporateAction], columns: Mapping[str, int], *paying: type
    ) -> Self:
        """Only actions of the `paying` classes count as having an amount."""
        amounts = [x.amount if type(x) in paying else None for x in actions]  # type: ignore[union-attr]
        return cls(
            np.fromiter(
                map(columns.get, [x.id for x in actions], repeat(-1)), np.intp, len(actions)
            ),
            ordinals([x.date for x in actions]),
            np.fromiter(map(_as_float, amounts), np.float64, len(actions)),
        )


def ordinals(days: Sequence[datetime.date]) -> Positions:
    """Days as numbers."""
    return np.fromiter(map(datetime.date.toordinal, days), np.intp, len(days))


@lru_cache(maxsize=2**12)
def _as_float(amount: Decimal | None) -> float:
    """Amounts recur, and a look-up is quicker than turning a Decimal into a float."""
    return nan if amount is None else float(amount)

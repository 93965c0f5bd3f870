"""A basket over consecutive days, with its dividends reinvested in the stocks that pay them.

The error bound of a reinvestment. Let u = 2^-53. The floats of x, P and D are each off by at most
2u. While D <= P / 2, P - D is then off by at most 7u, and x * P / (P - D) by less than 16u. A
result further than twice that from a midpoint rounds as the exact one does.
"""

import datetime
from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import count, repeat
from operator import mul

import numpy as np
from numpy.typing import NDArray

from indexspec.methods.valuation.sheet import PriceSheet
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import Floats

_REINVESTMENT_ERROR = 2.0**-48


class Stretch:
    """Starts from `shares` at the previous `prices`. Use it in an `exact` function.

    The ids in `fixed` keep their price whatever is quoted, and those in `unquoted` while they have
    no close. `days` ends before the first on which another gap begins or one of those ends.
    """

    def __init__(
        self,
        sheet: PriceSheet,
        days: Sequence[datetime.date],
        shares: Mapping[str, Decimal],
        prices: Mapping[str, Decimal],
        fixed: frozenset[str],
        unquoted: frozenset[str],
        share_places: int,
    ) -> None:
        self._sheet, self._prices, self._held = sheet, prices, dict(shares)
        self._carried = {id: prices[id] for id in fixed | unquoted}
        self._unit, self._units = Decimal(f"1e-{share_places}"), float(10**share_places)
        self.latest, self._changed_on = dict(self._held), np.full(len(shares), -1)
        self._changes: list[tuple[Sequence[str], Sequence[int], Sequence[Decimal]]] = []
        self._ticks = ticks = sheet.ticks(self._held, days)
        changed = ~np.isfinite(ticks)
        for id, price in self._carried.items():
            column = self._columns[id]
            changed[:, column] = False if id in fixed else ~np.isnan(ticks[:, column])
            ticks[:, column], self._changed_on[column] = float(price) * sheet.scale, len(days)
        self.days = days[: _leading(changed.sum(axis=1) == 0)]
        self._shares: Floats = np.broadcast_to(_floats(self._held.values()), ticks.shape)

    def reinvest(
        self, ids: Sequence[str], rows: Sequence[int], amounts: Sequence[Decimal]
    ) -> Sequence[Decimal]:
        """`change` by x * P / (P - D), rounded, up to the first of which floats cannot be sure."""
        columns, scale, opening = self._columns_of(ids), self._sheet.scale, rows.count(0)
        prices, paid = self._ticks[np.array(rows) - 1, columns], _floats(amounts) * scale
        prices[:opening] = _floats([self._prices[id] for id in ids[:opening]]) * scale
        with np.errstate(all="ignore"):  # at a price of zero, which is declined
            units = self._shares[-1, columns] * self._units * prices / (prices - paid)
            sure = np.abs(units % 1 - 0.5) > units * _REINVESTMENT_ERROR
        whole = np.rint(units[: _leading(sure & (paid > 0) & (paid <= prices / 2))])
        after = list(map(mul, repeat(self._unit), whole.astype(np.int64).tolist()))
        return self._change(ids, rows, columns, after, whole / self._units)

    def change(
        self, ids: Sequence[str], rows: Sequence[int], after: Sequence[Decimal]
    ) -> Sequence[Decimal]:
        """Set the shares of distinct ids, each from the day of that number on, in order of days.

        It gives those that it has set, stopping at a carried price or a second change on one day.
        """
        return self._change(ids, rows, self._columns_of(ids), after, _floats(after))

    def _change(
        self,
        ids: Sequence[str],
        rows: Sequence[int],
        columns: NDArray[np.intp],
        after: Sequence[Decimal],
        floats: Floats,
    ) -> Sequence[Decimal]:
        done = min(len(after), _leading(self._changed_on[columns] < rows))
        columns, after, latest = columns[:done], after[:done], self._shares[-1].copy()
        self._changed_on[columns], latest[columns] = rows[:done], floats[:done]
        is_changed = np.arange(len(self._shares))[:, None] >= self._changed_on
        self._shares = np.where(is_changed, latest, self._shares)
        self.latest.update(zip(ids, after, strict=False))
        self._changes.append((ids, rows, after))
        return after

    def values(
        self,
        places: int,
        currencies: Mapping[str, str] = FrozenMap(),
        rates: Sequence[Mapping[str, Decimal]] = (),
    ) -> list[Decimal | None]:
        """The rounded value on each of `days`, or None where floats cannot be sure of it.

        The prices of the ids in `currencies` are converted at each day's `rates`.
        """
        rows = slice(len(self.days))
        ticks = self._ticks[rows].copy() if currencies else self._ticks[rows]
        series = {name: _floats([x[name] for x in rates[rows]]) for name in {*currencies.values()}}
        with np.errstate(all="ignore"):  # a rate may be too large for a float
            for id, name in currencies.items():
                ticks[:, self._columns[id]] *= series[name]
            return self._sheet.rounded_values(ticks, self._shares[rows], places)

    def shares_on(self, row: int) -> FrozenMap[str, Decimal]:
        """The shares on the day of that number."""
        shares = dict(self._held)
        for ids, rows, after in self._changes:
            shares.update(zip(ids, after[: bisect_right(rows, row)], strict=False))
        return FrozenMap(shares)

    def prices_on(self, row: int) -> FrozenMap[str, Decimal]:
        """Their prices."""
        prices = self._sheet.closes(self.days[row]) | self._carried
        return FrozenMap(zip(self._held, map(prices.__getitem__, self._held), strict=True))

    @cached_property
    def _columns(self) -> Mapping[str, int]:
        return dict(zip(self._held, count()))

    def _columns_of(self, ids: Sequence[str]) -> NDArray[np.intp]:
        return np.fromiter(map(self._columns.__getitem__, ids), np.intp, len(ids))


def _floats(numbers: Collection[Decimal]) -> Floats:
    return np.fromiter(map(float, numbers), np.float64, len(numbers))


def _leading(holds: NDArray[np.bool_]) -> int:
    """How many are true before the first that is not."""
    return len(holds) if holds.all() else int(holds.argmin())

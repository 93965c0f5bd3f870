"""A basket over consecutive days, with its dividends reinvested in the stocks that pay them.

The error bound of a reinvestment. Let u = 2^-53. The floats of x, P and D are each off by at most
2u. While D <= P / 2, P - D is then off by at most 7u, and x * P / (P - D) by less than 16u. A
result further than twice that from a midpoint rounds as the exact one does.
"""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import count

import numpy as np

from indexspec.methods.valuation.sheet import PriceSheet
from indexspec.model.frozenmap import FrozenMap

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
        self._sheet, self._prices, self._held = sheet, prices, dict(shares.items())
        self._carried = {id: prices[id] for id in fixed | unquoted}
        self._columns = dict(zip(self._held, count()))
        self._unit, self._units = Decimal(f"1e-{share_places}"), float(10**share_places)
        self.latest, self._changed_on = dict(self._held), dict.fromkeys(self._carried, len(days))
        self._changes: list[dict[str, Decimal]] = [{} for _ in days]
        self._ticks = ticks = sheet.ticks(self._held, days)
        changed = ~np.isfinite(ticks)
        for id, price in self._carried.items():
            column = self._columns[id]
            changed[:, column] = False if id in fixed else ~np.isnan(ticks[:, column])
            ticks[:, column] = float(price) * sheet.scale
        self.days = days[: int(np.append(changed.any(axis=1), True).argmax())]
        floats = np.fromiter(map(float, self._held.values()), np.float64, len(self._held))
        self._shares = np.tile(floats, (len(days), 1))

    def reinvest(self, id: str, row: int, amount: Decimal) -> tuple[Decimal, Decimal] | None:
        """`change` by x * P / (P - D), rounded, if floats can be sure of that."""
        column, scale = self._columns[id], self._sheet.scale
        price = self._ticks.item(row - 1, column) if row else float(self._prices[id]) * scale
        paid = float(amount) * scale
        if not 0 < paid <= price / 2:
            return None
        units = self._shares.item(row, column) * self._units * price / (price - paid)
        if abs(units % 1 - 0.5) <= units * _REINVESTMENT_ERROR:
            return None
        whole = round(units)
        return self.change(id, row, self._unit * whole, whole / self._units)

    def change(
        self, id: str, row: int, after: Decimal, as_float: float
    ) -> tuple[Decimal, Decimal] | None:
        """Set shares from the day of that number on, and give them before and after.

        Call it in order of days. It declines a carried price, and a second change on one day.
        """
        if self._changed_on.get(id, -1) >= row:
            return None
        before, self._changed_on[id] = self.latest[id], row
        self.latest[id] = self._changes[row][id] = after
        self._shares[row:, self._columns[id]] = as_float
        return before, after

    def values(self, places: int) -> list[Decimal | None]:
        """The rounded value on each of `days`, or None where floats cannot be sure of it."""
        rows = slice(len(self.days))
        return self._sheet.rounded_values(self._ticks[rows], self._shares[rows], places)

    def shares_on(self, row: int) -> FrozenMap[str, Decimal]:
        """The shares on the day of that number."""
        shares = dict(self._held)
        for changes in self._changes[: row + 1]:
            shares |= changes
        return FrozenMap(shares)

    def prices_on(self, row: int) -> FrozenMap[str, Decimal]:
        """Their prices."""
        prices = self._sheet.closes(self.days[row]) | self._carried
        return FrozenMap(zip(self._held, map(prices.__getitem__, self._held), strict=True))

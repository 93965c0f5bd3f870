"""The value of a basket over consecutive days.

The error bound. Let u = 2^-53. A term is a price times an exchange rate times a number of shares:
at most five roundings in converting and two in multiplying, and scaling the sum rounds twice more.
Adding n terms in any order, fused or not, rounds each at most n - 1 times. No term is negative, so
the relative error is at most (1 + u)^(n + 8) - 1, which is below 2u(n + 8) for any n that fits in
memory; that slack also covers Decimal's own rounding at 50 digits, and that of the test itself. A
sum further than this from a midpoint rounds as the exact one does. Any other is left for the caller
to do in Decimal. So is one that overflows; a term that underflows is far below any such slack.
"""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from math import nan
from types import UnionType

import numpy as np

from indexspec.methods.action_arrays import ActionArrays, ordinals
from indexspec.methods.valuation.adjustments import Adjustments, factors_of
from indexspec.methods.valuation.bulk_rounding import is_sure, leading
from indexspec.methods.valuation.figures import Figures, Layout, decimals, floats
from indexspec.methods.valuation.sheet import PriceSheet
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import Floats

_TWO_U = 2.0**-52


class Stretch:
    """Starts from `shares` at the previous `prices`. Use it in an `exact` function.

    The ids in `fixed` keep their price whatever is quoted, and those in `unquoted` while they have
    no close. The values end before a day on which another gap begins or one of those ends.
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
        self._sheet, self._previous = sheet, prices
        self._opening = Figures.of(shares, share_places)
        self._columns = columns = self._opening.layout.columns
        self._carried = {id: prices[id] for id in fixed | unquoted}
        self._layout = Layout(columns, sheet.places, is_exact=not self._carried)
        self._ticks = ticks = sheet.ticks(columns, days)
        for id, price in self._carried.items():
            is_kept = np.isnan(ticks[:, columns[id]]) | (id in fixed)
            ticks[:, columns[id]] = np.where(is_kept, float(price) * sheet.scale, nan)
        self.days = days
        self._units = self._opening.units  # a row for each day, once there are adjustments
        self._adjustments: Adjustments | None = None

    def adjust(self, due: ActionArrays, exits: UnionType) -> Adjustments | None:
        """Apply the payments and splits of `days`, given once and in order, if there are any.

        `days` then ends where those of the adjustments do. That is before any other action on the
        basket, one at a carried price, and the `exits` of any stock.
        """
        if not due:
            return None
        columns = due.columns(self._columns)
        if (others := np.flatnonzero(columns < 0)).size:
            unheeded = [n for n in others.tolist() if not isinstance(due[n], exits)]
            kept = np.delete(np.arange(len(columns)), unheeded)
            due, columns = due.take(kept), columns[kept]
        rows = ordinals(self.days).searchsorted(due.days)
        ticks = self._ticks[rows - 1, columns]
        previous = Figures.of(self._previous, self._sheet.places)
        for n in range(rows.searchsorted(1)):
            ticks[n] = previous.units[previous.layout.columns.get(due[n].id, -1)]
        with np.errstate(all="ignore"):  # at a price of zero, which is declined
            factors = factors_of(due, ticks, self._sheet.scale)
            for id in self._carried:
                factors[columns == self._columns[id]] = nan
            found = Adjustments(self._opening, self.days, due, rows, columns, factors)
        self._adjustments, self.days, self._units = found, found.days, found.units()
        return found

    def values(
        self,
        places: int,
        currencies: Mapping[str, str] = FrozenMap(),
        rates: Sequence[Mapping[str, Decimal]] = (),
    ) -> list[Decimal]:
        """The rounded value on each of `days`, up to the first of which floats cannot be sure.

        The prices of the ids in `currencies` are converted at each day's `rates`.
        """
        rows, width = slice(len(self.days)), len(self._columns)
        ticks = self._ticks[rows].copy() if currencies else self._ticks[rows]
        series = {name: floats([x[name] for x in rates[rows]]) for name in {*currencies.values()}}
        scale = float(f"1e{places - self._sheet.places - self._opening.layout.places}")
        with np.errstate(all="ignore"):  # a rate may be too large for a float
            for id, name in currencies.items():
                ticks[:, self._columns[id]] *= series[name]
            units = np.vecdot(ticks, self._units) * scale
            sure = leading(is_sure(units, (width + 8) * _TWO_U))
        return decimals(np.rint(units[:sure]), places)

    def shares_on(self, row: int) -> Figures:
        """The shares on the day of that number."""
        if self._adjustments is None:
            return self._opening
        return Figures(self._opening.layout, self._units[row], self._adjustments.shares_on, row)

    def prices_on(self, row: int) -> Figures:
        """Their prices."""
        return Figures(self._layout, self._ticks[row], self._prices, self._ticks[row])

    def _prices(self, ticks: Floats) -> dict[str, Decimal]:
        return self._layout.by_id(ticks) | self._carried

"""Rounded closes, and the value of a basket at them.

The error bound. Let u = 2^-53. A term is a price times a rate times a number of shares: at most
three conversions and three products, and scaling the sum rounds twice more. Adding n terms in any
order, fused or not, rounds each at most n - 1 times. No term is negative, so the relative error is
at most (1 + u)^(n + 7) - 1, which is below 2u(n + 7) for any n that fits in memory; that slack also
covers Decimal's own rounding at 50 digits, and that of the test itself. A sum further than this
from a midpoint rounds as the exact one does. Any other is left for the caller to do in Decimal.

Prices and shares have at most 50 digits and 20 places, so only a rate can be extreme. What a tiny
one loses by underflow is far below the slack at any midpoint. A huge one is cut to 10^100, so that
nothing overflows: its term is then either zero, or so large that the bound admits no sum.
"""

import datetime
from collections.abc import ItemsView, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import repeat
from math import ceil, isnan
from operator import mul

import numpy as np

from indexspec.methods.rounding import rounded
from indexspec.methods.valuation.basket import Basket
from indexspec.methods.valuation.bulk_rounding import in_ticks
from indexspec.model.clause import exact
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import Floats, PricePanel
from indexspec.model.spec import Ties

_TWO_U = 2.0**-52
_HUGE_RATE = 1e100
_POWERS = {exponent: float(f"1e{exponent}") for exponent in range(-20, 21)}
# Closes are rounded a block at a time: one that stays in the processor's cache.
_BLOCK_CELLS = 16_384


class Closes(Mapping[str, Decimal]):
    """A basket's rounded closes of one day, made Decimal only when asked for.

    `others` holds the prices that replace a close, and must cover every missing one.
    """

    __slots__ = ("basket", "day", "others", "sheet")
    read_only = True

    def __init__(
        self, sheet: "PriceSheet", basket: Basket, day: datetime.date, others: Mapping[str, Decimal]
    ) -> None:
        self.sheet, self.basket, self.day, self.others = sheet, basket, day, others

    def __getitem__(self, id: str) -> Decimal:
        if id in self.others:
            return self.others[id]
        close = self.sheet.close(id, self.day) if id in self.basket else None
        if close is None:
            raise KeyError(id)
        return close

    def __contains__(self, id: object) -> bool:
        return id in self.basket

    def items(self) -> ItemsView[str, Decimal]:
        """Every price at once, which is quicker than one by one."""
        closes = {**self.sheet.closes(self.day), **self.others}
        return dict(zip(self.basket, map(closes.__getitem__, self.basket), strict=True)).items()

    def __iter__(self) -> Iterator[str]:
        return iter(self.basket)

    def __len__(self) -> int:
        return len(self.basket)

    def __hash__(self) -> int:
        return hash(frozenset(self.items()))

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[object, ...]:
        return FrozenMap, (dict(self),)


def picked(prices: Mapping[str, Decimal], ids: Sequence[str]) -> list[Decimal]:
    """The prices of a few ids, without a Python call for each. Use it in an `exact` function."""
    if isinstance(prices, Closes) and prices.others.keys().isdisjoint(ids):
        return prices.sheet.closes_of(ids, prices.day)
    return [prices[id] for id in ids]


class PriceSheet:
    """A panel whose closes are rounded to `places`."""

    def __init__(self, panel: PricePanel, places: int, ties: Ties) -> None:
        self.panel, self._places, self._ties = panel, places, ties
        self._scale = float(10**places)
        self._tick = Decimal(f"1e-{places}")
        self._height = ceil(_BLOCK_CELLS / len(panel.ids))
        self._block: tuple[int | None, Floats] = (None, panel.closes)
        self._day: tuple[datetime.date | None, Mapping[str, Decimal]] = (None, {})
        self._has_gap: list[bool] = np.isnan(panel.closes.min(axis=1)).tolist()
        quoted = [panel.currencies.get(id, "") for id in panel.ids]
        self._currencies = sorted(set(quoted))
        self._currency_of = np.array([self._currencies.index(name) for name in quoted])

    def close(self, id: str, day: datetime.date) -> Decimal | None:
        """One rounded close, if there is one."""
        row, column = self.panel.rows.get(day), self.panel.columns.get(id)
        if row is None or column is None:
            return None
        ticks = self._ticks(row).item(column)
        if not isnan(ticks):
            return Decimal(f"{int(ticks)}e-{self._places}")
        close = self.panel.close(id, day)
        return None if close is None else rounded(close, self._places, self._ties)

    def closes_of(self, ids: Sequence[str], day: datetime.date) -> list[Decimal]:
        """The rounded closes of ids that all have one. Use it in an `exact` function."""
        cell, columns = self._ticks(self.panel.rows[day]).item, self.panel.columns
        try:
            return [self._tick * int(cell(columns[id])) for id in ids]
        except ValueError:  # one is too large for whole ticks
            return [self.closes(day)[id] for id in ids]

    def closes(self, day: datetime.date) -> Mapping[str, Decimal]:
        """Every rounded close of a day."""
        cached, closes = self._day
        if cached != day:
            closes = self._all_closes(day)
            self._day = day, closes
        return closes

    @exact
    def _all_closes(self, day: datetime.date) -> dict[str, Decimal]:
        row = self.panel.rows.get(day)
        if row is None:
            return {}
        ticks, ids = self._ticks(row), self.panel.ids
        unknown = np.isnan(ticks)
        whole = np.where(unknown, 0, ticks).astype(np.int64).tolist()
        closes = dict(zip(ids, map(mul, repeat(self._tick), whole), strict=True))
        for column in np.flatnonzero(unknown).tolist():
            del closes[ids[column]]
            if (close := self.close(ids[column], day)) is not None:
                closes[ids[column]] = close
        return closes

    def missing(self, basket: Basket, day: datetime.date) -> Sequence[str]:
        """The ids of a basket that have no close on a day."""
        row = self.panel.rows.get(day)
        if row is None:
            return basket.ids
        if not (self._has_gap[row] or basket.unpriced):
            return ()
        absent = np.isnan(self.panel.closes[row].take(basket.columns)) | (basket.columns < 0)
        return [basket.ids[position] for position in np.flatnonzero(absent).tolist()]

    def rounded_value(
        self,
        basket: Basket,
        day: datetime.date,
        others: Mapping[str, Decimal],
        rates: Mapping[str, Decimal],
        places: int,
    ) -> Decimal | None:
        """The sum of shares x price x rate to `places`, or None if floats cannot be sure of it.

        `others` replaces closes, and a currency that `rates` omits is not converted.
        """
        row = self.panel.rows.get(day)
        if row is None or basket.unpriced:
            return None
        ticks = self._ticks(row).take(basket.columns)
        for id, price in others.items():
            ticks[basket.positions[id]] = float(price) * self._scale
        if rates:
            factors = [min(float(rates.get(name, 1)), _HUGE_RATE) for name in self._currencies]
            ticks *= np.take(factors, self._currency_of.take(basket.columns))
        units = float(ticks.dot(basket.floats)) * _POWERS[places - self._places]
        error_bound = units * (len(basket) + 7) * _TWO_U
        if not abs(units % 1 - 0.5) > error_bound:  # also if it is not a number
            return None
        return Decimal(f"{round(units)}e-{places}")

    def _ticks(self, row: int) -> Floats:
        number, offset = divmod(row, self._height)
        cached, block = self._block
        if cached != number:
            first = number * self._height
            block = in_ticks(
                self.panel.closes[first : first + self._height], self._scale, self._ties
            )
            self._block = number, block
        ticks: Floats = block[offset]
        return ticks

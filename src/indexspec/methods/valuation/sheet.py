"""Rounded closes, and the value of a basket at them.

The error bound. Let u = 2^-53. A term is a price times an exchange rate times a number of shares:
at most three conversions and three products, and scaling the sum rounds twice more. Adding n terms
in any order, fused or not, rounds each at most n - 1 times. No term is negative, so the relative
error is at most (1 + u)^(n + 7) - 1, which is below 2u(n + 7) for any n that fits in memory; that
slack also covers Decimal's own rounding at 50 digits, and that of the test itself. A sum further
than this from a midpoint rounds as the exact one does. Any other is left for the caller to do in
Decimal. So is one that overflows; a term that underflows is far below the slack of any midpoint.
"""

import datetime
from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import repeat
from operator import mul

import numpy as np

from indexspec.methods.rounding import rounded
from indexspec.methods.valuation.bulk_rounding import in_ticks
from indexspec.model.clause import exact
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import Floats, PricePanel
from indexspec.model.spec import Ties

_TWO_U = 2.0**-52


class PriceSheet:
    """A panel whose closes are rounded to whole ticks, a tick being 10^-`places`."""

    def __init__(self, panel: PricePanel, places: int, ties: Ties) -> None:
        self.panel, self._places, self._ties = panel, places, ties
        self.tick, self.scale = Decimal(f"1e-{places}"), float(10**places)
        self._last: tuple[datetime.date | None, FrozenMap[str, Decimal]] = (None, FrozenMap())

    def closes(self, day: datetime.date) -> FrozenMap[str, Decimal]:
        """Every rounded close of a day."""
        cached, closes = self._last
        if cached != day:
            closes = FrozenMap(self._closes(day) if day in self.panel.rows else {})
            self._last = day, closes
        return closes

    def ticks(self, ids: Collection[str], days: Sequence[datetime.date]) -> Floats:
        """A row for each day, a column for each id; NaN if missing, and infinite if too large."""
        rows = np.fromiter(map(self.panel.rows.get, days, repeat(-1)), np.intp, len(days))
        closes = self.panel.closes.take(rows, axis=0)
        closes[rows < 0] = np.nan
        if tuple(ids) != self.panel.ids:
            columns = np.fromiter(map(self.panel.columns.get, ids, repeat(-1)), np.intp, len(ids))
            closes = closes.take(columns, axis=1)
            closes[:, columns < 0] = np.nan
        return in_ticks(closes, self.scale, self._ties)

    @exact
    def rounded_values(self, ticks: Floats, shares: Floats, places: int) -> list[Decimal | None]:
        """Each row's sum of shares x price to `places`, or None if floats cannot be sure of it."""
        units = np.einsum("ij,ij->i", ticks, shares) * float(f"1e{places - self._places}")
        error_bounds = units * ((ticks.shape[1] + 7) * _TWO_U)
        sure = np.abs(units % 1 - 0.5) > error_bounds  # never if it is not a number
        unit = Decimal(f"1e-{places}")
        return [
            unit * round(value) if is_sure else None
            for value, is_sure in zip(units.tolist(), sure.tolist(), strict=True)
        ]

    @exact
    def _closes(self, day: datetime.date) -> dict[str, Decimal]:
        ids, cells = self.panel.ids, self.panel.closes[self.panel.rows[day]]
        ticks = in_ticks(cells, self.scale, self._ties)
        unknown = ~np.isfinite(ticks)
        whole = np.where(unknown, 0, ticks).astype(np.int64).tolist()
        closes = dict(zip(ids, map(mul, repeat(self.tick), whole), strict=True))
        for column in np.flatnonzero(unknown).tolist():
            del closes[ids[column]]
            if (close := self.panel.close(ids[column], day)) is not None:
                closes[ids[column]] = rounded(close, self._places, self._ties)
        return closes

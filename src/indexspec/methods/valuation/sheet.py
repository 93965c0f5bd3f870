"""Rounded closes, and a basket bought at them."""

import datetime
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

import numpy as np

from indexspec.methods.action_arrays import K, positions
from indexspec.methods.rounding import rounded
from indexspec.methods.valuation.bulk_rounding import FEW_ROUNDINGS, in_ticks, is_sure
from indexspec.methods.valuation.figures import Figures, Layout, columns_of
from indexspec.model.clause import exact
from indexspec.model.deferred import Deferred
from indexspec.model.prices import Floats, PricePanel
from indexspec.model.spec import Ties


class PriceSheet:
    """A panel whose closes are rounded to whole ticks, a tick being 10^-`places`."""

    def __init__(self, panel: PricePanel, places: int, ties: Ties) -> None:
        self.panel, self.places, self._ties = panel, places, ties
        self.scale, self._columns = float(10**places), columns_of(panel.ids)

    def closes(self, day: datetime.date) -> Deferred[Decimal]:
        """Every rounded close of a day."""
        return Deferred(self._closes, day)

    def ticks(self, ids: Collection[str], days: Sequence[datetime.date]) -> Floats:
        """A row for each day, a column for each id; NaN if missing, and infinite if too large."""
        panel, first = self.panel, self.panel.rows.get(days[0], 0)
        closes = panel.closes[first : first + len(days)]
        if panel.dates[first : first + len(days)] != tuple(days):
            closes = _taken(panel.closes, panel.rows, days, axis=0)
        if ids is not self._columns:
            closes = _taken(closes, panel.columns, ids, axis=1)
        return in_ticks(closes, self.scale, self._ties)

    def purchase(
        self, weights: Mapping[str, Decimal], value: Decimal, day: datetime.date, places: int
    ) -> tuple[Mapping[str, Decimal], Mapping[str, Decimal]] | None:
        """The shares, weight x value / price to `places`, and the prices of a day.

        None if a close is missing, a number of shares is zero, or floats cannot be sure of one.
        """
        figures = Figures.of(weights, 0)
        columns = figures.layout.columns
        (ticks,) = self.ticks(columns, [day])
        with np.errstate(all="ignore"):
            units = figures.units * (float(value) * float(10**places) * self.scale) / ticks
            if not (is_sure(units, FEW_ROUNDINGS) & (units > 0.5)).all():
                return None
        shares = Figures(Layout(columns, places), np.rint(units))
        return shares, Figures(Layout(columns, self.places), ticks)

    @exact
    def _closes(self, day: datetime.date) -> dict[str, Decimal]:
        panel = self.panel
        (ticks,) = self.ticks(self._columns, [day])
        unknown = ~np.isfinite(ticks)
        closes = Layout(panel.columns, self.places).by_id(np.where(unknown, 0, ticks))
        for id in map(panel.ids.__getitem__, np.flatnonzero(unknown).tolist()):
            del closes[id]
            if (close := panel.close(id, day)) is not None:
                closes[id] = rounded(close, self.places, self._ties)
        return closes


def _taken(cells: Floats, numbers: Mapping[K, int], keys: Collection[K], axis: int) -> Floats:
    """The rows or columns of some keys, with NaN for those that have none."""
    chosen = positions(keys, numbers)
    taken = cells.take(chosen, axis)
    taken.swapaxes(0, axis)[chosen < 0] = np.nan
    return taken

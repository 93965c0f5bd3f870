"""A basket's shares through dividends, reinvested in the stocks that pay them, and splits.

The error bound of a reinvestment. Let u = 2^-53. The floats of x, P and D are each off by at most
2u. While D <= P / 2, P - D is then off by at most 7u, and x * P / (P - D) by less than 16u.
"""

import datetime
from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from math import nan

import numpy as np

from indexspec.methods.action_arrays import ActionArrays, Positions
from indexspec.methods.valuation.bulk_rounding import FEW_ROUNDINGS, is_sure, leading
from indexspec.methods.valuation.figures import Figures, decimals
from indexspec.model.actions import Split
from indexspec.model.construction import build_all
from indexspec.model.prices import Floats
from indexspec.model.results import Event


def factors_of(actions: ActionArrays, ticks: Floats, scale: float) -> Floats:
    """What each action multiplies shares by, or NaN, from its payment and the previous price."""
    paid = actions.amounts * scale
    factors = np.where((paid > 0) & (paid <= ticks / 2), ticks / (ticks - paid), nan)
    for n in np.flatnonzero(np.isnan(paid)).tolist():
        if isinstance(split := actions[n], Split):
            factors[n] = float(split.new / split.held)
    return factors


class Adjustments:
    """`actions` in order, each with the row of its day, the column of its stock and its factor.

    `days` ends before any without a factor, a second one of a stock on one day, and one of which
    floats cannot be sure.
    """

    def __init__(
        self,
        opening: Figures,
        days: Sequence[datetime.date],
        actions: ActionArrays,
        rows: Positions,
        columns: Positions,
        factors: Floats,
    ) -> None:
        earlier, before = _earlier(columns), opening.units[columns]
        after = np.rint(before * factors)
        for n in np.flatnonzero(earlier >= 0).tolist():
            before[n] = after[earlier[n]] if rows[earlier[n]] < rows[n] else nan
            after[n] = np.rint(before[n] * factors[n])
        done = leading(is_sure(before * factors, FEW_ROUNDINGS))
        self.days = days[: rows[done]] if done < len(actions) else days
        kept = slice(int(rows.searchsorted(len(self.days))))
        self._opening, self._actions = opening, actions.take(kept)
        self._rows, self._columns, self._is_first = rows[kept], columns[kept], earlier[kept] < 0
        self._before, self._after = before[kept], after[kept]

    def units(self) -> Floats:
        """The shares on each of `days`, as `Figures` count them."""
        opening, first = self._opening.units, self._is_first
        changed, changed_on = opening.copy(), np.zeros(len(opening), np.intp)
        changed[self._columns[first]] = self._after[first]
        changed_on[self._columns[first]] = self._rows[first]
        is_changed = np.arange(len(self.days))[:, None] >= changed_on
        units = np.where(is_changed, changed, opening)
        for n in np.flatnonzero(~first).tolist():
            units[self._rows[n] :, self._columns[n]] = self._after[n]
        return units

    def shares_on(self, row: int) -> dict[str, Decimal]:
        """The shares on the day of that number."""
        done = slice(bisect_left(self._rows, row + 1))
        after = decimals(self._after[done], self._opening.layout.places)
        return self._opening.whole() | dict(
            zip([x.id for x in self._actions.take(done)], after, strict=True)
        )

    def events(self, rows: range, of_cash: str, of_splits: str) -> list[Event]:
        """The events of the days with those numbers, each citing one of two clauses."""
        span = slice(*self._rows.searchsorted((rows.start, rows.stop)))
        actions, layout = list(self._actions.take(span)), self._opening.layout
        before = decimals(self._before[span], layout.places)
        for n in () if layout.is_exact else np.flatnonzero(self._is_first[span]).tolist():
            before[n] = self._opening[actions[n].id]
        return build_all(
            Event,
            len(actions),
            date=map(self.days.__getitem__, self._rows[span].tolist()),
            id=[x.id for x in actions],
            kind=[x.tag for x in actions],
            clause=[of_splits if isinstance(x, Split) else of_cash for x in actions],
            before=before,
            after=decimals(self._after[span], layout.places),
            source=[x.source for x in actions],
        )


def _earlier(columns: Positions) -> Positions:
    """For each action, the last one before it in the same column, or -1."""
    earlier = np.full(len(columns), -1)
    order = columns.argsort(kind="stable")
    (same,) = (columns[order[1:]] == columns[order[:-1]]).nonzero()
    earlier[order[same + 1]] = order[same]
    return earlier

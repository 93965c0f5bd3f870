"""A shortcut in numpy through days that bring nothing but new closes, rates, dividends and splits.

It gives what the full days give, and stops before any day of which it cannot be sure. A traced run
never takes it, and every fixture runs both with and without a trace.
"""

import datetime
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from itertools import filterfalse, pairwise

from indexspec.guidelines.base import QuietDays
from indexspec.guidelines.common import ONE_DAY, Cite, Journal, quotes
from indexspec.methods.valuation import Stretch
from indexspec.model.construction import build_all
from indexspec.model.results import Level
from .. import schedule
from ..extraordinary import Exit
from ..lookups import DillonMarket
from ..state import DillonState
from . import actions, opening

_Take = Callable[[range], QuietDays[DillonState]]


class Shortcut:
    """Works ahead to the close of `next_stop`, the first day after which shares may be reset."""

    def __init__(self, market: DillonMarket, stops: Iterable[datetime.date]) -> None:
        self._market, self._stops = market, (market.calendar.last, *stops)
        self.next_stop = datetime.date.min
        self._last: DillonState | None = None
        self._ahead: tuple[Sequence[datetime.date], _Take] | None = None

    def take(
        self, state: DillonState, first: datetime.date, last: datetime.date | None = None
    ) -> QuietDays[DillonState] | None:
        """An ordinary day up to its close, or all such days up to `last` and before the stop."""
        if state is not self._last:
            self._last = state
            self._ahead = self._work_out(opening.with_currencies(self._market, state), first)
        if self._ahead is None:
            return None
        days, take = self._ahead
        last = min(last, self.next_stop - ONE_DAY) if last else first
        if not (rows := range(bisect_left(days, first), bisect_right(days, last))):
            return None
        quiet = take(rows)
        self._last = quiet.state
        return quiet

    def _days(self, state: DillonState, day: datetime.date) -> Sequence[datetime.date]:
        """The days with prices up to the next stop, and before any decision or disruption."""
        data, calendar = self._market.data, self._market.calendar
        stops = [*self._stops, *(period.days[0] for period in self._market.upcoming(day))]
        if state.standing.etp:
            stops.append(schedule.last_business_day(day.year, day.month, calendar))
        self.next_stop = min(stop for stop in stops if stop >= day)
        days = calendar.between(day, self.next_stop)
        ends = [x.date for x in data.decisions if x.date > state.date]
        ends += (x.start for x in data.disruptions if (x.end or day) >= day)
        ends += filterfalse(self._market.sheet.panel.rows.__contains__, days)
        return days[: bisect_left(days, min(ends, default=datetime.date.max))]

    def _work_out(
        self, state: DillonState, first: datetime.date
    ) -> tuple[Sequence[datetime.date], _Take] | None:
        market, spec, standing = self._market, self._market.spec, state.standing
        held, prices = state.shares, state.prices
        waits = standing.disrupted_days or standing.postponed or standing.limit_due
        currencies = {id: name for id, name in standing.currencies.items() if id in held}
        if waits or standing.no_closes or state.rates.keys() != set(currencies.values()):
            return None
        if any(id not in held or id in standing.insolvent for id in standing.stale):
            return None
        days = self._days(state, first)
        rates = list(_rates(market, state, days)) if currencies else [state.rates] * len(days)
        if not (days := days[: len(rates)]):
            return None
        unquoted = standing.stale.union(x for x in standing.insolvent if prices.get(x) == 0)
        fixed, places = standing.fixed, spec.share_places
        stretch = Stretch(market.sheet, days, held, prices, fixed, unquoted, places)
        adjustments = stretch.adjust(market.actions.arrays(state.date, days[-1]), Exit)
        values = stretch.values(spec.level_places, currencies, rates)
        backtested = map(spec.is_backtested, days)
        levels = build_all(Level, len(values), date=days, value=values, backtested=backtested)
        cited = Cite("3.4").of(spec), Cite("3.5.4.split").of(spec)

        def take(rows: range) -> QuietDays[DillonState]:
            row = rows[-1]
            closed = DillonState(
                date=days[row],
                shares=stretch.shares_on(row),
                prices=stretch.prices_on(row),
                rates=rates[row],
                standing=standing,
                dividends=actions.paid_after(
                    state.dividends, market.actions.arrays(state.date, days[row])
                ),
            )
            events = partial(adjustments.events, rows, *cited) if adjustments else tuple
            return QuietDays(levels[rows.start : rows.stop], events, closed)

        return days[: len(levels)], take


def _rates(
    market: DillonMarket, state: DillonState, days: Sequence[datetime.date]
) -> Iterator[Mapping[str, Decimal]]:
    """Each day's exchange rates, up to the day before a gap in them begins or ends."""
    latest = quotes.Quotes(state.rates, state.standing.stale_rates)
    for since, day in pairwise((state.date, *days)):
        unread = Journal(market.spec, day)  # a day that warns is done again in full
        latest = quotes.exchange_rates(market, state.rates, latest, since, unread)
        if latest.stale != state.standing.stale_rates:
            return
        yield latest.values

"""A shortcut in numpy through days that bring nothing but new closes, rates, dividends and splits.

It gives what the full days give, and stops before any day of which it cannot be sure. A traced run
never takes it, and every fixture runs both with and without a trace.
"""

import datetime
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby, pairwise, takewhile
from operator import call
from typing import cast

from indexspec.guidelines.base import Step
from indexspec.guidelines.common import quotes
from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.dillon_valuation import level, schedule
from indexspec.guidelines.dillon_valuation.actions import after_split
from indexspec.guidelines.dillon_valuation.day import actions, opening
from indexspec.guidelines.dillon_valuation.extraordinary import Exit
from indexspec.guidelines.dillon_valuation.parameters import DillonSpec
from indexspec.guidelines.dillon_valuation.review.timetable import Timetable
from indexspec.guidelines.dillon_valuation.state import DillonState
from indexspec.methods.valuation import Deferred, PriceSheet, Stretch
from indexspec.model.actions import CashDividend, CorporateAction, Split
from indexspec.model.clause import exact
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.results import Event, Level
from indexspec.model.unchecked import unchecked

_event, _level = unchecked(Event), unchecked(Level)
_state, _step = unchecked(DillonState), unchecked(Step)
_NO_LAYERS: Mapping[str, Decimal] = FrozenMap()


class Shortcut:
    """Works ahead to the close of `next_stop`, the first day after which shares may be reset."""

    def __init__(self, market: Market[DillonSpec], sheet: PriceSheet, timetable: Timetable) -> None:
        self._market, self._sheet, self._timetable = market, sheet, timetable
        self._last: DillonState | None = None
        self._ahead: Iterator[Step[DillonState]] = iter(())
        self.next_stop = datetime.date.min

    def step(self, state: DillonState, day: datetime.date) -> Step[DillonState] | None:
        """A day up to its close, unless it is more than ordinary."""
        if state is not self._last:
            self._ahead = self._steps(opening.with_currencies(self._market, state), day)
        outcome = next(self._ahead, None)
        self._last = outcome.state if outcome else None
        return outcome

    def _days(self, state: DillonState, day: datetime.date) -> Sequence[datetime.date]:
        """The days with prices up to the next stop, and before any decision or disruption."""
        data, calendar = self._market.data, self._market.calendar
        stops = [calendar.last, *(period.days[0] for period in self._timetable.upcoming(day))]
        if state.standing.etp:
            stops.append(schedule.last_business_day(day.year, day.month, calendar))
        self.next_stop = min(stops)
        ends = [x.date for x in data.decisions if x.date > state.date]
        ends += (x.start for x in data.disruptions if (x.end or day) >= day)
        end, priced = min(ends, default=datetime.date.max), self._sheet.panel.rows
        return list(
            takewhile(lambda x: x < end and x in priced, calendar.between(day, self.next_stop))
        )

    def _steps(self, state: DillonState, first: datetime.date) -> Iterator[Step[DillonState]]:
        market, spec, standing = self._market, self._market.spec, state.standing
        waits = standing.disrupted_days or standing.postponed or standing.limit_due
        currencies = {id: name for id, name in standing.currencies.items() if id in state.shares}
        if waits or standing.no_closes or state.rates.keys() != set(currencies.values()):
            return
        if any(id not in state.shares or id in standing.insolvent for id in standing.stale):
            return
        days = self._days(state, first)
        rates = list(_rates(market, state, days)) if currencies else [state.rates] * len(days)
        if not rates:
            return
        unquoted = standing.stale.union(x for x in standing.insolvent if state.prices.get(x) == 0)
        stretch = Stretch(
            self._sheet,
            days[: len(rates)],
            state.shares,
            state.prices,
            standing.fixed,
            unquoted,
            spec.share_places,
        )
        since, earlier = state.date, dict(state.dividends)
        due = market.actions.between(since, max(stretch.days, default=since))
        events = _adjust(spec, stretch, due)

        @exact
        def paid_by(row: int) -> FrozenMap[str, Decimal]:
            return actions.last_dividends(earlier, market.actions.between(since, days[row]))

        values = takewhile(bool, stretch.values(spec.level_places, currencies, rates))
        for row, (day, value, changes) in enumerate(zip(days, values, events, strict=False)):
            when = call if day == self.next_stop else Deferred
            shares, prices = when(stretch.shares_on, row), when(stretch.prices_on, row)
            closed = _state(day, shares, prices, rates[row], standing, when(paid_by, row))
            published = _level(day, value, "official", spec.is_backtested(day), _NO_LAYERS)
            yield _step(closed, published, False, tuple(changes), (), ())


def _rates(
    market: Market[DillonSpec], state: DillonState, days: Sequence[datetime.date]
) -> Iterator[Mapping[str, Decimal]]:
    """Each day's exchange rates, up to the day before a gap in them begins or ends."""
    latest = quotes.Quotes(state.rates, state.standing.stale_rates)
    for since, day in pairwise((state.date, *days)):
        unread = Journal(market.spec, day)  # a day that warns is done again in full
        latest = quotes.exchange_rates(market, state.rates, latest, since, unread)
        if latest.stale != state.standing.stale_rates:
            return
        yield latest.values


def _adjust(
    spec: DillonSpec, stretch: Stretch, due: Sequence[CorporateAction]
) -> list[list[Event]]:
    """Each day's payments and splits, up to the day before any other action that matters."""
    days, held = stretch.days, stretch.latest
    events: list[list[Event]] = [[] for _ in days]
    for run in _runs(x for x in due if x.id in held or isinstance(x, Exit)):
        ids, rows = [x.id for x in run], [bisect_left(days, x.date) for x in run]
        before = list(map(held.get, ids))
        if isinstance(run[0], CashDividend):
            amounts = [x.amount or Decimal(0) for x in cast("list[CashDividend]", run)]
            cite, after = Cite("3.4"), stretch.reinvest(ids, rows, amounts)
        elif isinstance(run[0], Split):
            split = [_split(held[x.id], x, spec) for x in cast("list[Split]", run)]
            cite, after = Cite("3.5.4.split"), stretch.change(ids, rows, split)
        else:
            return events[: rows[0]]
        cited = cite.of(spec)
        for x, row, old, new in zip(run, rows, before, after, strict=False):
            event = _event(days[row], x.id, x.tag, cited, "shares", old, new, "", x.source)
            events[row].append(event)
        if len(after) < len(run):
            return events[: rows[len(after)]]
    return events


def _runs(due: Iterable[CorporateAction]) -> Iterator[list[CorporateAction]]:
    """Consecutive actions of one kind and of different stocks, which can be applied at once."""
    for _, alike in groupby(due, type):
        run: dict[str, CorporateAction] = {}
        for action in alike:
            if action.id in run:
                yield list(run.values())
                run = {}
            run[action.id] = action
        yield list(run.values())


def _split(shares: Decimal, split: Split, spec: DillonSpec) -> Decimal:
    return level.rounded_shares(after_split(shares, Decimal(1), split.new, split.held).shares, spec)

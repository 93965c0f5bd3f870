"""The data as the base index asks for it."""

import datetime
from collections.abc import Callable, Collection, Iterable, Sequence
from decimal import Decimal
from typing import TypeVar

from indexspec.guidelines.decision_book import DecisionBook
from indexspec.guidelines.defense import disruption, schedule, screens
from indexspec.guidelines.defense.decisions import EtfSuccessor, KeywordAdded, KeywordRemoved
from indexspec.guidelines.defense.parameters import DefenseSpec
from indexspec.methods.ex_dates import restated_shares
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import Calendar, RebalancePeriod
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.records import Decision, MarketDisruption

D = TypeVar("D", bound=Decision)


class Market:
    """Prices, disruptions and decisions by day. `is_trading_disruption` is the guideline's test."""

    def __init__(
        self,
        spec: DefenseSpec,
        data: MarketData,
        calendar: Calendar,
        is_trading_disruption: Callable[[MarketDisruption], bool],
    ) -> None:
        self.spec = spec
        self.data = data
        self.calendar = calendar
        self._is_trading_disruption = is_trading_disruption
        self._decisions = DecisionBook(data.decisions)
        self._successors = [row for row in self._decisions.rows if isinstance(row, EtfSuccessor)]
        self.etfs = frozenset({spec.weighting.etf, *(row.id for row in self._successors)})
        self._actions: dict[str, list[CorporateAction]] = {}
        for action in sorted(data.actions, key=lambda action: (action.date, action.tag)):
            self._actions.setdefault(action.id, []).append(action)

    def cite(self, id: str) -> str:
        """The full id of a shared clause, in the guideline at hand."""
        return f"{self.spec.guideline}/{id}"

    def period(self, year: int) -> RebalancePeriod:
        """That year's selection day and rebalancing days."""
        rules = self.spec.schedule
        day = schedule.selection_day(year, self.calendar, rules, self.spec.readings)
        return schedule.rebalancing_period(day, self.calendar, rules)

    def decisions(self, kind: type[D], after: datetime.date, until: datetime.date) -> list[D]:
        """The decisions of one kind dated after one day, up to and including another."""
        return [x for x in self._decisions.between(after, until) if isinstance(x, kind)]

    def etf(self, day: datetime.date) -> str:
        """The Underlying ETF on a day."""
        successors = [row.id for row in self._successors if row.date <= day]
        return successors[-1] if successors else self.spec.weighting.etf

    def keywords(self, day: datetime.date) -> tuple[str, ...]:
        """The keywords in force on a selection day."""
        changes = [x for x in self._decisions.rows if isinstance(x, KeywordAdded | KeywordRemoved)]
        return schedule.keywords_in_force(day, changes, self.spec)

    def all_keywords(self) -> tuple[str, ...]:
        """Every keyword that is ever in force."""
        added = (row.keyword for row in self.data.rows(KeywordAdded))
        return tuple(sorted({*self.spec.keywords, *added}))

    def actions_of(self, id: str) -> Sequence[CorporateAction]:
        """One security's actions, by date."""
        return self._actions.get(id, ())

    def declared(self, day: datetime.date) -> list[MarketDisruption]:
        """The disruptions on file that count as Market Disruption Events on a day."""
        return [x for x in self.data.disruptions if x.covers(day) and self._counts(x)]

    def _counts(self, event: MarketDisruption) -> bool:
        if event.kind in disruption.TRADING_DISRUPTIONS:
            return self._is_trading_disruption(event)
        return disruption.is_market_disruption(event, self.etfs)

    def _stops_the_market(self, day: datetime.date) -> bool:
        general = (x for x in self.declared(day) if x.kind not in disruption.ETF_DISRUPTIONS)
        return any(event.id is None for event in general)

    def affected(self, events: Iterable[MarketDisruption], ids: Collection[str]) -> set[str]:
        """Those of `ids` that any of the events concerns."""
        found: set[str] = set()
        for event in events:
            everyone = self.etfs if event.kind in disruption.ETF_DISRUPTIONS else ids
            found.update(everyone if event.id is None else (event.id,))
        return found.intersection(ids)

    def disrupted(self, ids: Collection[str], day: datetime.date) -> set[str]:
        """Those of `ids` with a Market Disruption Event on file, or with no close."""
        prices = self.data.require_prices()
        no_close = {id for id in ids if prices.close(id, day) is None}
        return no_close | self.affected(self.declared(day), ids)

    def market_cap(
        self, id: str, shares: Decimal, as_of: datetime.date, day: datetime.date
    ) -> Decimal:
        """The market capitalization on a day, or on the last undisrupted one; 0 if there is none.

        `shares` were outstanding on `as_of`, and are carried through splits to the price's day.
        """
        prices = self.data.require_prices()
        # Only a disrupted stock needs its history searched.
        first = datetime.date.min if self.disrupted((id,), day) else day
        closes = prices.history(id, first, day)
        own = [
            event
            for event in self.data.disruptions
            if event.start <= day and self.affected((event,), (id,)) and self._counts(event)
        ]
        priced_on = disruption.market_cap_day(day, closes, own, self.calendar)
        if priced_on is None:
            return Decimal(0)
        outstanding = restated_shares(shares, self.actions_of(id), as_of, priced_on)
        return screens.market_capitalization(outstanding, closes[priced_on])

    def addv(self, id: str, trading_days: Sequence[datetime.date]) -> Decimal:
        """The ADDV over a window. A day with neither close nor volume had no trades.

        A day without any prices is no trading day, if a disruption of the whole market is on file.
        """
        prices = self.data.require_prices()
        priced = [day for day in trading_days if day in prices.rows]
        unpriced = (day for day in trading_days if day not in prices.rows)
        if absent := [day for day in unpriced if not (priced and self._stops_the_market(day))]:
            raise InsufficientHistoryError(
                f"the ADDV needs prices and volumes from {trading_days[0]} to {trading_days[-1]}, "
                f"and there are none at all for {absent[0]}",
                remedy="Add them, or a row without id to disruptions.csv if nothing traded",
            )
        volumes, closes = [], []
        for day in priced:
            volume, last = prices.volume(id, day), prices.last_close(id, day)
            if volume is None and last is not None and last[0] == day:
                cause = f"the ADDV needs the volume of {id} on {day}"
                raise InputError(cause, prices.source(id, day), "Give it, as 0 if nothing traded")
            volumes.append(volume or Decimal(0))
            closes.append(last[1] if last else Decimal(0))
        return screens.average_daily_dollar_volume(volumes, closes)

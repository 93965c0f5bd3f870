"""What holds on which day: the annual period, the ETF, the keywords and the disruptions."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from functools import cache

from indexspec.guidelines.common import Cite, Market
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.calendar import Calendar, RebalancePeriod, ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.records import MarketDisruption
from . import disruption, schedule
from .ad_hoc import due_date
from .decisions import EtfSuccessor, KeywordAdded, KeywordRemoved
from .parameters import DefenseSpec


class DefenseMarket(Market[DefenseSpec], ABC):
    """The data as the base index takes it. A guideline adds the rules in which the texts differ."""

    def __init__(self, spec: DefenseSpec, data: MarketData, calendar: Calendar) -> None:
        super().__init__(spec, data, calendar, due=due_date)
        self.period = cache(self._period)

    @abstractmethod
    def reinvests(self, dividend: CashDividend) -> bool:
        """Whether the index takes a dividend."""

    @abstractmethod
    def is_trading_disruption(self, event: MarketDisruption) -> bool:
        """Whether a halt or limit counts."""

    @abstractmethod
    def addv_days(self, day: datetime.date) -> Sequence[datetime.date]:
        """The trading days of a selection day's ADDV."""

    def applies(self, action: CorporateAction) -> bool:
        """False for a dividend that the index ignores."""
        return not isinstance(action, CashDividend) or self.reinvests(action)

    def scheduled_days(self, year: int, selection: str) -> list[ScheduledDay]:
        """The selection day, under the guideline's name for it, and the rebalancing days."""
        spec, dates = self.spec, self.period(year)
        first = Cite("schedule.selection-day").on(dates.selection_day, selection, spec)
        rebalances = Cite("schedule.rebalancing-period")
        return [first, *(rebalances.on(day, "rebalancing", spec) for day in dates.days)]

    def etfs(self, day: datetime.date) -> list[str]:
        """Each Underlying ETF up to a day, the current one last."""
        successors = self.decided(EtfSuccessor, until=day)
        return [self.spec.weighting.etf, *(row.id for row in successors)]

    def keywords(self, day: datetime.date) -> tuple[str, ...]:
        """The keywords in force on a selection day."""
        changes = [x for x in self.decisions.rows if isinstance(x, KeywordAdded | KeywordRemoved)]
        return schedule.keywords_in_force(day, changes, self.spec)

    def all_keywords(self) -> list[str]:
        """Every keyword that is ever in force."""
        return sorted({*self.spec.keywords, *(x.keyword for x in self.decided(KeywordAdded))})

    def halts(self, day: datetime.date, id: str | None = None) -> list[MarketDisruption]:
        """The Market Disruption Events on file for a day: all, or those of one security."""
        return [
            event
            for event in self.disruptions(day)
            if id is None or disruption.is_affected(id, event, self.etfs(day))
            if self._counts(event, day)
        ]

    def disrupted(
        self, ids: Collection[str], quoted: Collection[str], day: datetime.date
    ) -> set[str]:
        """Those of `ids` that are not `quoted` at the close, or have a disruption on file."""
        halted = [id for id in ids if self.halts(day, id)] if self.halts(day) else ()
        return disruption.disrupted_securities(ids, quoted, halted)

    def _counts(self, event: MarketDisruption, day: datetime.date) -> bool:
        if event.kind in disruption.TRADING_DISRUPTIONS:
            return self.is_trading_disruption(disruption.halt_on(day, event))
        return disruption.is_market_disruption(event, self.etfs(day.max))

    def _period(self, year: int) -> RebalancePeriod:
        day = schedule.selection_day(year, self.calendar, self.spec.schedule, self.spec.readings)
        return schedule.rebalancing_period(day, self.calendar, self.spec.schedule)

"""What holds on which day: the period, the ETF, keywords, currencies, exits and disruptions."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache, cached_property

from indexspec.guidelines.common import CalculationDay, Cite, Market
from indexspec.methods.ex_dates import ends_listing
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.calendar import Calendar, RebalancePeriod, ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import MarketDisruption
from . import disruption, schedule, screens
from .ad_hoc import due_date
from .decisions import EtfSuccessor, KeywordAdded, KeywordRemoved, MissedEvent, ShareAdjustment
from .parameters import DefenseSpec


class DefenseMarket(Market[DefenseSpec], ABC):
    """The data as the base index takes it. A guideline adds the rules in which the texts differ."""

    def __init__(self, spec: DefenseSpec, data: MarketData, calendar: Calendar) -> None:
        super().__init__(spec, data, calendar, due=due_date)
        self.period = cache(self._period)
        self.missed = sorted(data.rows(MissedEvent), key=repr)
        stated = data.prices.currencies if data.prices else {}
        self._foreign = {id: name for id, name in stated.items() if name != spec.currency}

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

    def has_news(self, since: datetime.date, day: datetime.date) -> bool:
        """Whether the schedule or any row other than a close may concern a day."""
        period = self.period_around(day)
        return (
            day in (period.selection_day, period.days[0])
            or bool(self.missed or self.decisions.between(since, day) or self.disruptions(day))
            or any(map(self.applies, self.actions.between(since, day)))
        )

    def period_around(self, day: datetime.date) -> RebalancePeriod:
        """This year's period, or last year's while that is still running."""
        earlier = self.period(max(day.year - 1, self.calendar.first.year))
        return earlier if day <= earlier.days[-1] else self.period(day.year)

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

    def convertible_currency(self, id: str, remembered: str | None = None) -> str:
        """The currency of a security's prices, if the guideline can take it."""
        name = self.currency(id, remembered)
        if name != self.spec.currency and not self.spec.converts_currencies:
            prices = self.data.require_prices()
            cause = f"{id} is quoted in {name}, and this guideline converts none"
            source = prices.source(id, prices.dates[0])
            raise InputError(cause, source, "Give the prices of its US listing")
        return name

    def foreign(self, ids: Iterable[str], known: Mapping[str, str] = FrozenMap()) -> dict[str, str]:
        """The currency of each of `ids` that is stated or `known` not to be that of the index."""
        foreign = (id for id in ids if id in self._foreign or id in known)
        return {id: self.convertible_currency(id, known.get(id)) for id in foreign}

    def departed(
        self, day: datetime.date, remembered: Mapping[str, datetime.date] = FrozenMap()
    ) -> Mapping[str, datetime.date]:
        """The securities that have left the market by a day, on file or as a state recalls."""
        return screens.departed_by(day, {**self._departures, **remembered})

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

    @cached_property
    def _departures(self) -> Mapping[str, datetime.date]:
        exits = [action for action in self.data.actions if ends_listing(action)]
        return screens.departures(exits, self.decided(ShareAdjustment), self.calendar)

    def _counts(self, event: MarketDisruption, day: datetime.date) -> bool:
        if event.kind in disruption.TRADING_DISRUPTIONS:
            return self.is_trading_disruption(disruption.halt_on(day, event))
        return disruption.is_market_disruption(event, self.etfs(day.max))

    def _period(self, year: int) -> RebalancePeriod:
        day = schedule.selection_day(year, self.calendar, self.spec.schedule, self.spec.readings)
        return schedule.rebalancing_period(day, self.calendar, self.spec.schedule)


Today = CalculationDay[DefenseMarket]

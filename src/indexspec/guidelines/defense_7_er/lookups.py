"""The rules that this guideline gives the base index, and the days of its rate."""

import datetime
from collections.abc import Collection, Sequence
from functools import cache

from indexspec.guidelines.common import CalculationDay
from indexspec.guidelines.defense.lookups import DefenseMarket
from indexspec.guidelines.defense.state import BaseState
from indexspec.methods.calendars import find_calendar
from indexspec.model.actions import CashDividend
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.records import MarketDisruption
from . import rules, selection
from .interest import determination_date, reset_dates
from .parameters import Defense7Spec


class Defense7Market(DefenseMarket):
    """The data under the rules of a total return index."""

    spec: Defense7Spec

    def __init__(self, spec: Defense7Spec, data: MarketData, calendar: Calendar) -> None:
        super().__init__(spec, data, calendar)
        self.resets = cache(lambda year: reset_dates(year, calendar, spec.interest, spec.history))

    def fixing_day(self, reset: datetime.date) -> datetime.date:
        """The day whose rate a reset takes."""
        london = find_calendar(self.spec.interest.fixing_calendar, self.data.calendars)
        return determination_date(reset, london, self.spec.interest)

    def reinvests(self, dividend: CashDividend) -> bool:
        return rules.reinvests(dividend)

    def is_trading_disruption(self, event: MarketDisruption) -> bool:
        return rules.is_trading_disruption(event, self.spec.readings)

    def addv_days(self, day: datetime.date) -> Sequence[datetime.date]:
        return selection.addv_window(day, self.calendar, self.spec)


class IntradayMarket(Defense7Market):
    """On a day after the `last` close, which is still trading, a missing price is no disruption."""

    def __init__(self, market: Defense7Market, last: BaseState) -> None:
        super().__init__(market.spec, market.data, market.calendar)
        self._last = last

    def disrupted(
        self, ids: Collection[str], quoted: Collection[str], day: datetime.date
    ) -> set[str]:
        if day <= self._last.date:
            return super().disrupted(ids, quoted, day)
        before, counts = self._last.disrupted, rules.is_disrupted_intraday
        return {id for id in ids if counts(id in quoted, bool(self.halts(day, id)), id in before)}


Today = CalculationDay[Defense7Market]

"""The rules that this guideline gives the base index."""

import datetime
from collections.abc import Sequence

from indexspec.guidelines.defense.lookups import DefenseMarket
from indexspec.methods.calendars import find_calendar
from indexspec.model.actions import CashDividend
from indexspec.model.records import MarketDisruption
from . import rules, selection
from .parameters import MotifSpec


class MotifMarket(DefenseMarket):
    """The data under the rules of a price return index."""

    spec: MotifSpec

    def reinvests(self, dividend: CashDividend) -> bool:
        return rules.reinvests(dividend)

    def is_trading_disruption(self, event: MarketDisruption) -> bool:
        return rules.is_trading_disruption(event, self.spec.trading_disruption)

    def addv_days(self, day: datetime.date) -> Sequence[datetime.date]:
        exchange = find_calendar(self.spec.calendar, self.data.calendars)  # with its half days
        return selection.addv_window(day, exchange, self.spec.screens)

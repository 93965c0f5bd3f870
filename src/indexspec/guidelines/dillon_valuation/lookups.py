"""What holds on which day: the Adjustment Days, the Trading Prices and the disruptions."""

import datetime
from collections.abc import Container, Iterator, Mapping
from functools import cache, cached_property

from indexspec.guidelines.common import CalculationDay, Cite, Market, grouped
from indexspec.methods.valuation.sheet import PriceSheet
from indexspec.model.calendar import Calendar, RebalancePeriod, ScheduledDay
from indexspec.model.data import MarketData
from indexspec.model.records import MarketDisruption
from . import disruption, schedule
from .decisions import ExtraAdjustment, TradingPrice
from .parameters import DillonSpec


class DillonMarket(Market[DillonSpec]):
    """The data as this guideline takes it. A determined Trading Price replaces the close."""

    def __init__(self, spec: DillonSpec, data: MarketData, calendar: Calendar) -> None:
        by_id = grouped(data.rows(TradingPrice), lambda row: row.id)
        determined = {id: {row.date: row.price for row in rows} for id, rows in by_id.items()}
        super().__init__(spec, data, calendar, corrections=determined)
        extra = self.decided(ExtraAdjustment)
        self._extra = [schedule.extra_adjustment_day(row.date, calendar) for row in extra]
        self.adjustments = cache(self._adjustments)

    @cached_property
    def sheet(self) -> PriceSheet:
        """The closes, rounded in bulk. A review or a schedule needs none."""
        spec = self.spec
        return PriceSheet(self.data.require_prices(), spec.price_places, spec.readings.rounding)

    def periods(self, *years: int) -> list[RebalancePeriod]:
        """The periods of some years, in order."""
        return [period for year in years for period in self.adjustments(year).values()]

    def previous(self, day: datetime.date) -> RebalancePeriod | None:
        """The last period whose Adjustment Day precedes a day."""
        periods = reversed(self.periods(day.year - 1, day.year))
        return next((period for period in periods if period.days[0] < day), None)

    def upcoming(self, day: datetime.date) -> list[RebalancePeriod]:
        """The periods of this year and the next whose Adjustment Day is not yet past."""
        return [period for period in self.periods(day.year, day.year + 1) if period.days[0] >= day]

    def scheduled_days(self, year: int) -> Iterator[ScheduledDay]:
        """Every scheduled day of a year."""
        spec = self.spec
        for day, period in self.adjustments(year).items():
            notice = schedule.latest_announcement(day, spec.schedule)
            yield Cite("2.8").on(notice, "methodology_notice", spec)
            yield Cite("4.2.selection-day").on(period.selection_day, "selection", spec)
            yield Cite("2.5.adjustment-day").on(day, "adjustment", spec)
        for month in range(1, 13):
            day = schedule.last_business_day(year, month, self.calendar)
            yield Cite("2.1.etp-limit").on(day, "etp_limit", spec)

    def halts(self, day: datetime.date, components: Container[str]) -> list[MarketDisruption]:
        """The rows on file that are Market Disruption Events of a day."""
        rows = [x for x in self.disruptions(day) if disruption.concerns_index(x, components)]
        return [x for x in rows if disruption.is_market_disruption(x, self.spec.disruption, day)]

    def _adjustments(self, year: int) -> Mapping[datetime.date, RebalancePeriod]:
        calendar, rules = self.calendar, self.spec.schedule
        days = {day for day in self._extra if day.year == year}
        if calendar.first.year <= year <= calendar.last.year:
            days.update(schedule.adjustment_days(year, calendar, rules))
        selected = {day: schedule.selection_day(day, calendar, rules) for day in sorted(days)}
        return {day: RebalancePeriod(selection_day=on, days=(day,)) for day, on in selected.items()}


Today = CalculationDay[DillonMarket]

"""The schedule laid on a calendar, with the adjustments that decisions add."""

import datetime
from collections.abc import Iterable, Iterator, Mapping

from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.dillon_valuation import schedule
from indexspec.guidelines.dillon_valuation.decisions import ExtraAdjustment
from indexspec.guidelines.dillon_valuation.parameters import ScheduleRules
from indexspec.model.calendar import Calendar, RebalancePeriod


class Timetable:
    """Works out a year's Adjustment Days when first asked."""

    def __init__(
        self, calendar: Calendar, rules: ScheduleRules, extra: Iterable[ExtraAdjustment]
    ) -> None:
        self._calendar, self._rules = calendar, rules
        self._extra = [schedule.extra_adjustment_day(row.date, calendar) for row in extra]
        self._years: dict[int, Mapping[datetime.date, RebalancePeriod]] = {}

    def adjustments(self, year: int) -> Mapping[datetime.date, RebalancePeriod]:
        """A year's periods by Adjustment Day, in order."""
        if year not in self._years:
            calendar, rules = self._calendar, self._rules
            days = {day for day in self._extra if day.year == year}
            if calendar.first.year <= year <= calendar.last.year:
                days.update(schedule.adjustment_days(year, calendar, rules))
            self._years[year] = {
                day: RebalancePeriod(
                    selection_day=schedule.selection_day(day, calendar, rules), days=(day,)
                )
                for day in sorted(days)
            }
        return self._years[year]

    def periods(self, year: int) -> Iterable[RebalancePeriod]:
        """A year's periods, in order."""
        return self.adjustments(year).values()

    def before(self, day: datetime.date) -> RebalancePeriod | None:
        """The last period whose Adjustment Day precedes a day."""
        periods = (*self.periods(day.year - 1), *self.periods(day.year))
        return next((period for period in reversed(periods) if period.days[0] < day), None)

    def upcoming(self, day: datetime.date) -> list[RebalancePeriod]:
        """The periods of this year and the next whose Adjustment Day is not yet past."""
        periods = (*self.periods(day.year), *self.periods(day.year + 1))
        return [period for period in periods if period.days[0] >= day]

    def listing(self, year: int) -> Iterator[tuple[datetime.date, str, Cite]]:
        """Every scheduled day of a year, with its event and clause."""
        for day, period in self.adjustments(year).items():
            yield schedule.latest_announcement(day, self._rules), "methodology_notice", Cite("2.8")
            yield period.selection_day, "selection", Cite("4.2.selection-day")
            yield day, "adjustment", Cite("2.5.adjustment-day")
        for month in range(1, 13):
            day = schedule.last_business_day(year, month, self._calendar)
            yield day, "etp_limit", Cite("2.1.etp-limit")

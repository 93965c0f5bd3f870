"""The Calculation Days that the NAVs at hand allow, and the gaps between them."""

import datetime
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property

from indexspec.guidelines.alt_funds_vt.days import is_calculation_day, is_withheld
from indexspec.guidelines.alt_funds_vt.decisions import IndexHoliday, Termination
from indexspec.guidelines.alt_funds_vt.navs import NavBook
from indexspec.guidelines.alt_funds_vt.parameters import AltFundsSpec
from indexspec.guidelines.alt_funds_vt.state import Journal
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.errors import CalendarError, InputError, InsufficientHistoryError

_ONE_DAY = datetime.timedelta(days=1)
# The holidays of several countries around Easter or Christmas close up to a week in a row.
_USUAL_GAP = 5
_ADD_NAVS = "Add the NAVs, or a substitution to decisions.csv"

Gap = Mapping[datetime.date, tuple[str, ...]]


class Timeline:
    """Finds the Calculation Days, and accounts for the weekdays that are none."""

    def __init__(
        self, spec: AltFundsSpec, data: MarketData, calendar: Calendar, navs: NavBook
    ) -> None:
        self._spec, self._data, self._calendar, self._navs = spec, data, calendar, navs
        self._holidays = data.rows(IndexHoliday)
        self._termination = next(iter(data.rows(Termination)), None)

    @property
    def _last(self) -> datetime.date:
        return self._data.require_prices().dates[-1]

    @cached_property
    def _days(self) -> tuple[datetime.date, ...]:
        first = max(self._data.require_prices().dates[0], self._spec.basket.start)
        return tuple(
            day
            for day in self._open_days(first, self._last)
            if is_calculation_day(day, self._navs.without_nav(day), self._calendar)
        )

    def require_after(self, day: datetime.date) -> Sequence[datetime.date]:
        """The Calculation Days after a day, or an error that says what is in their way."""
        days = self._after(day)
        if not days and (why := self._obstacle(day + _ONE_DAY, self._last)):
            raise InputError(f"there is no day to calculate after {day}: {why[0]}", remedy=why[1])
        return days

    def first(self) -> datetime.date:
        """The Basket's first day, once it is certain that the index can start."""
        start, prices = self._spec.start, self._data.require_prices()
        if absent := [id for id in self._navs.without_nav(start) if id not in prices.columns]:
            raise InputError(
                f"there are no NAVs for {', '.join(absent)}",
                remedy="Add them to the prices under these ids, or name other funds in a spec file",
            )
        if (ending := self._termination) and ending.date < start:
            cause = f"the index is terminated as of {ending.date}, before its start {start}"
            raise InputError(cause, ending.source, "Check that date, or use an earlier --start")
        self._require_history()
        if start not in self._days:
            obstacle = self._obstacle(start, start)
            why = f": {obstacle[0]}" if obstacle else ""
            later = self._after(start)
            remedy = f"The next one is {later[0]}" if later else f"The last one is {self._days[-1]}"
            raise CalendarError(f"the start {start} is not a calculation day{why}", remedy=remedy)
        return self._days[0]

    def look_back(self, journal: Journal) -> None:
        """Record the index holidays since the previous Calculation Day."""
        gap = self._gap(journal.since + _ONE_DAY, journal.day - _ONE_DAY)
        for day, ids in gap.items():
            detail = f"{day} has no NAV for {', '.join(ids)}"
            journal.record("missing_nav", "1.4.calculation-day", detail=detail)
        if len(gap) > _USUAL_GAP:
            journal.warn(
                "navs-resume",
                f"the change since {journal.since} counts as one day's return in the volatility, "
                f"since {_lacking(gap)}",
            )

    def look_ahead(self, journal: Journal) -> None:
        """Say why no level follows, or none soon. Later NAVs decide these notes and no figure."""
        last, ending = self._last, self._termination
        following = self._after(journal.day)[:1]
        gap = self._gap(journal.day + _ONE_DAY, following[0] if following else last)
        if len(gap) > (_USUAL_GAP if following else 0):
            until = f"until {following[0]}" if following else f"although prices run to {last}"
            message = f"no level follows {until}, since {_lacking(gap)}. {_ADD_NAVS}"
            journal.warn("navs-stop", message)
        if ending and not following and ending.date <= last:
            journal.apply(ending, "5.4")
            message = f"this is the last level: the index is terminated as of {ending.date}"
            journal.warn("terminated", message, source=ending.source)
        elif not following and not gap and self._calendar.count(journal.day, last):
            message = f"no level follows: the days up to {last} are index holidays by decision"
            journal.warn("index-holiday", message)

    def _require_history(self) -> None:
        start, basket_start = self._spec.start, self._spec.basket.start
        rules = self._spec.volatility
        self._calendar.is_business_day(start)  # refuses a date outside the calendar
        needed, found = max(rules.windows) + rules.lag, bisect_left(self._days, start)
        if found < needed:
            has_room = len(self._calendar.between(basket_start, start - _ONE_DAY)) >= needed
            remedy = "Add NAVs" if has_room else "Start the basket earlier in a spec file"
            enough = self._days[needed : needed + 1]
            raise InsufficientHistoryError(
                f"the first exposure needs NAVs of all funds on {needed} calculation days before "
                f"the start {start}, and from the basket's start {basket_start} there are {found}",
                remedy=f"{remedy}, or use --start {enough[0]} or later" if enough else remedy,
            )

    def _after(self, day: datetime.date) -> Sequence[datetime.date]:
        return self._days[bisect_right(self._days, day) :]

    def _obstacle(self, first: datetime.date, last: datetime.date) -> tuple[str, str] | None:
        """Why no weekday of a span is a Calculation Day, and the remedy."""
        if gap := self._gap(first, last):
            return _lacking(gap), _ADD_NAVS
        if self._termination and self._termination.date < max(first, last):
            return f"the index is terminated as of {self._termination.date}", "See decisions.csv"
        if self._calendar.between(first, last):
            return f"an index_holiday is decided up to {last}", "Add NAVs for the days after it"
        return None

    def _open_days(self, first: datetime.date, last: datetime.date) -> list[datetime.date]:
        days = self._calendar.between(first, last)
        return [day for day in days if not is_withheld(day, self._holidays, self._termination)]

    def _gap(self, first: datetime.date, last: datetime.date) -> Gap:
        """The funds that keep each weekday of a span from being a Calculation Day."""
        days = self._open_days(first, last)
        return {day: ids for day in days if (ids := self._navs.without_nav(day))}


def _lacking(gap: Gap) -> str:
    spells = []
    for id in sorted({id for ids in gap.values() for id in ids}):
        first, *later = (day for day, ids in gap.items() if id in ids)
        days = f"{len(later) + 1} days from {first} to {later[-1]}" if later else first
        spells.append(f"{id} has no NAV for {days}")
    return " and ".join(spells)

"""Business days, and the periods that guidelines lay on them."""

import datetime
from bisect import bisect_left, bisect_right
from functools import lru_cache

from attrs import field, frozen

from indexspec.model.converters import as_date, as_date_set, as_dates
from indexspec.model.errors import CalendarError, InputError
from indexspec.model.fields import Id, checked

_ONE_DAY = datetime.timedelta(days=1)
_SATURDAY = 5


@lru_cache(maxsize=512)
def _open_days(year: int, closed: frozenset[datetime.date]) -> tuple[datetime.date, ...]:
    first, last = datetime.date(year, 1, 1), datetime.date(year, 12, 31)
    days = map(datetime.date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
    return tuple([day for day in days if day.weekday() < _SATURDAY and day not in closed])


@frozen(kw_only=True, field_transformer=checked)
class Calendar:
    """Weekdays from `first` to `last`, less the `closed` ones. Any other date is an error."""

    name: Id
    first: datetime.date = field(converter=as_date)
    last: datetime.date = field(converter=as_date)
    closed: frozenset[datetime.date] = field(converter=as_date_set, default=frozenset(), repr=False)
    early_closes: frozenset[datetime.date] = field(
        converter=as_date_set, default=frozenset(), repr=False
    )

    def is_business_day(self, day: datetime.date) -> bool:
        """Whether the market opens, if only for part of the day."""
        if not self.first <= day <= self.last:
            raise self._lacks(day)
        return day.weekday() < _SATURDAY and day not in self.closed

    def following(self, day: datetime.date) -> datetime.date:
        """The day itself if it is a business day, else the next one."""
        return day if self.is_business_day(day) else self.shift(day, 1)

    def preceding(self, day: datetime.date) -> datetime.date:
        """The day itself if it is a business day, else the one before."""
        return day if self.is_business_day(day) else self.shift(day, -1)

    def shift(self, day: datetime.date, count: int) -> datetime.date:
        """The business day `count` business days after `day`, or before it if negative."""
        if count and self.first.year < day.year < self.last.year:
            days = _open_days(day.year, self.closed)
            start = bisect_right(days, day) - 1 if count > 0 else bisect_left(days, day)
            if 0 <= start + count < len(days):
                return days[start + count]
        direction = _ONE_DAY if count > 0 else -_ONE_DAY
        for _ in range(abs(count)):
            day += direction
            while not self.is_business_day(day):
                day += direction
        return day

    def between(self, first: datetime.date, last: datetime.date) -> tuple[datetime.date, ...]:
        """The business days from `first` to `last`, both included."""
        if first <= last and not (self.first <= first and last <= self.last):
            is_inside = self.first <= first <= self.last
            raise self._lacks(self.last + _ONE_DAY if is_inside else first)
        days = _open_days(first.year, self.closed)
        for year in range(first.year + 1, last.year + 1):
            days += _open_days(year, self.closed)
        return days[bisect_left(days, first) : bisect_right(days, last)]

    def count(self, after: datetime.date, until: datetime.date) -> int:
        """The number of business days after one day, up to and including another."""
        return len(self.between(after + _ONE_DAY, until))

    def _lacks(self, day: datetime.date) -> CalendarError:
        cause = f"{day} is outside the {self.name} calendar ({self.first} to {self.last})"
        return CalendarError(cause, remedy="Supply a calendar that covers it")


@frozen(kw_only=True, field_transformer=checked)
class RebalancePeriod:
    """The day on which members are selected, and the days on which shares then change."""

    selection_day: datetime.date = field(converter=as_date)
    days: tuple[datetime.date, ...] = field(converter=as_dates)

    def __attrs_post_init__(self) -> None:
        if not self.days or list(self.days) != sorted(set(self.days)):
            raise InputError("a rebalance period needs one or more distinct days, in order")
        if self.days[0] < self.selection_day:
            raise InputError("a rebalance period cannot begin before its selection day")


@frozen(kw_only=True, field_transformer=checked)
class ScheduledDay:
    """One line of a guideline's yearly schedule."""

    date: datetime.date
    event: str
    clause: str

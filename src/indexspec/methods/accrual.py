"""Day counts and interest. `basis` is the length of the year: 360 for Actual/360."""

import datetime
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter

from indexspec.model.clause import exact, method
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.records import NotionalRate

_DATE = attrgetter("date")


class Fixings:
    """Rates in order of date, for looking up the one in force on a day."""

    def __init__(self, rates: Iterable[NotionalRate]) -> None:
        self._rates = tuple(sorted(rates, key=_DATE))
        self._dates = list(map(_DATE, self._rates))
        for earlier, later in pairwise(self._rates):
            if earlier.date == later.date:
                raise InputError(f"a second rate for {later.date}", later.source, "Keep one")

    def latest(self, day: datetime.date) -> NotionalRate | None:
        """The latest rate dated on or before a day, if there is one."""
        count = bisect_right(self._dates, day)
        return self._rates[count - 1] if count else None

    def last(self, count: int, day: datetime.date) -> tuple[NotionalRate, ...]:
        """The latest `count` rates dated on or before a day, or as many as there are."""
        end = bisect_right(self._dates, day)
        return self._rates[max(end - count, 0) : end]

    def require(self, day: datetime.date) -> NotionalRate:
        """The latest rate dated on or before a day, of which there must be one."""
        if (rate := self.latest(day)) is None:
            raise InsufficientHistoryError(f"there is no rate on or before {day}")
        return rate

    def between(self, first: datetime.date, last: datetime.date) -> tuple[NotionalRate, ...]:
        """The rates dated from `first` to `last`, both included."""
        return self._rates[bisect_left(self._dates, first) : bisect_right(self._dates, last)]


@method
def day_count_fraction(start: datetime.date, end: datetime.date, basis: int) -> Decimal:
    """The calendar days from `start` (included) to `end` (excluded), divided by `basis`."""
    if end < start:
        raise InputError(f"the period ends on {end}, before its start {start}")
    days = (end - start).days
    return Decimal(days) / basis


@method
def simple_interest(
    rate: NotionalRate, start: datetime.date, end: datetime.date, basis: int
) -> Decimal:
    """The interest on 1: rate x days / basis. A negative rate gives negative interest."""
    return rate.fraction * day_count_fraction(start, end, basis)


@lru_cache(maxsize=512)
@exact
def continuous_discount(accrued: Decimal) -> Decimal:
    """e^-accrued. It is slow at 50 digits, and each quarter asks for the same few."""
    return (-accrued).exp()


@method
def compounded(
    rates: Sequence[NotionalRate], start: datetime.date, end: datetime.date, basis: int
) -> Decimal:
    """What 1 grows to from `start` to `end`: the product of (1 + rate x days / basis).

    Each rate earns simple interest from its date to the next rate's, as in the SOFR Index.
    """
    fixings = Fixings(rates)
    rate = fixings.require(start)
    growth, since = Decimal(1), start
    for following in fixings.between(start, end):
        growth *= 1 + simple_interest(rate, since, following.date, basis)
        rate, since = following, following.date
    return growth * (1 + simple_interest(rate, since, end, basis))

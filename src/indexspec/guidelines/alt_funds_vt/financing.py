"""Finding each day's SOFR among the rates on file and those that the state carries."""

import datetime
from collections.abc import Iterator, Sequence

from attrs import evolve

from indexspec.guidelines.alt_funds_vt.level import LONGEST_CLOSURE, available_sofr
from indexspec.guidelines.alt_funds_vt.parameters import AltFundsSpec
from indexspec.guidelines.alt_funds_vt.sofr_calendar import sofr_calendar
from indexspec.guidelines.alt_funds_vt.state import AltFundsState, Journal
from indexspec.methods.accrual import Fixings
from indexspec.methods.calendars import find_calendar
from indexspec.model.data import MarketData
from indexspec.model.errors import InsufficientHistoryError
from indexspec.model.records import NotionalRate

_ONE_DAY = datetime.timedelta(days=1)
_MISSING = (
    "but the rates lack {}, which normally has a SOFR. Add it and any later ones that are "
    "missing, and calculate again"
)
_FILLED = (
    "a holiday whose row only repeats it and so makes it count as published too early. Remove "
    "the rows of days without a SOFR"
)

_Doubt = tuple[str, datetime.date | None, str]
"""A warning's code, the day that tells its episodes apart, and its message."""


class SofrBook:
    """The rate of a day depends only on the last two fixings dated up to it."""

    def __init__(self, spec: AltFundsSpec, data: MarketData) -> None:
        self._fixings, self._readings = Fixings(data.rates), spec.readings
        calendars = (*data.calendars, sofr_calendar())
        self._calendar = find_calendar(spec.accrual.rate_calendar, calendars)

    def carried(
        self, earlier: Sequence[NotionalRate], day: datetime.date
    ) -> tuple[NotionalRate, ...]:
        """The fixings for the state of `day`, which names no file."""
        return tuple(evolve(fixing, source=None) for fixing in self._last_two(earlier, day))

    def available(self, state: AltFundsState) -> NotionalRate | None:
        """The rate as of a state's day. It is looked up a day later, when more may be on file."""
        return available_sofr(state.date, self._last_two(state.fixings, state.date), self._readings)

    def required(
        self, state: AltFundsState, journal: Journal
    ) -> tuple[NotionalRate, frozenset[str]]:
        """That rate, and the episodes of doubt about it. Each is a warning when it begins."""
        rate = self.available(state)
        if rate is None:
            raise InsufficientHistoryError(
                f"the level of {journal.day} needs a SOFR that was available on {state.date}",
                remedy="Give rates.csv every day's SOFR from a week before the start. A rate "
                "counts as published on the next day that has one",
            )
        episodes = set()
        for code, day, message in self._doubts(rate, state):
            episodes.add(episode := f"{code} {day}" if day else code)
            if episode not in state.rate_doubts:
                used = f"the SOFR of {rate.date} is used for {state.date}"
                journal.warn(code, f"{used}, {message}", source=rate.source)
        return rate, frozenset(episodes)

    def _doubts(self, rate: NotionalRate, state: AltFundsState) -> Iterator[_Doubt]:
        day, calendar = state.date, self._calendar
        last = self._last_two(state.fixings, day)[-1]
        if calendar.first + LONGEST_CLOSURE <= rate.date and day <= calendar.last:
            for since, until in ((rate.date, last.date - _ONE_DAY), (last.date, day)):
                if missing := calendar.between(since + _ONE_DAY, until):
                    yield "missing-rate", missing[0], _MISSING.format(missing[0])
            if last.date == day and self._misleads(last, rate):
                yield "filled-rate", day, _FILLED
        if day - rate.date > LONGEST_CLOSURE:
            yield "stale-rate", None, "although it is over a week old"

    def _misleads(self, last: NotionalRate, rate: NotionalRate) -> bool:
        """Whether `last` fills in a holiday, and another rate would be in use without it."""
        if last == rate or last.percent != rate.percent:
            return False
        if self._calendar.is_business_day(last.date):
            return False
        published = self._fixings.latest(self._calendar.shift(last.date, -2))
        return published is not None and published.percent != rate.percent

    def _last_two(self, carried: Sequence[NotionalRate], day: datetime.date) -> list[NotionalRate]:
        last = self._fixings.latest(day)
        before = last and self._fixings.latest(last.date - _ONE_DAY)
        known = {fixing.date: fixing for fixing in (*carried, before, last) if fixing}
        return [known[date] for date in sorted(known)[-2:]]

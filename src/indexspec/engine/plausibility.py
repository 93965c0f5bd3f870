"""Warnings about input that is valid but probably wrong, the same for every guideline."""

import datetime
from collections.abc import Iterator
from typing import Any

from indexspec.engine.jumps import jump, jumps
from indexspec.engine.state import content_of
from indexspec.guidelines.base import Guideline
from indexspec.model.actions import CorporateAction
from indexspec.model.results import Caution, State

_NAMED = 5
_DAY = datetime.timedelta(days=1)


class Plausibility:
    """Finds suspects once, then reports on each day those that concern a held position."""

    def __init__(self, index: Guideline[Any, Any], resume: State | None) -> None:
        self._index = index
        self._resumed = resume is not None
        self._prices = index.data.require_prices()
        self._actions: dict[str, list[CorporateAction]] = {}
        for action in index.data.actions:
            self._actions.setdefault(action.id, []).append(action)
        self._state = content_of(resume, index) if resume else None
        self._first = self._day = resume.date if resume else index.first_day()
        suspects = [*jumps(self._prices, self._actions), *self._moved_ex_dates()]
        if resume and self._prices.dates[0] > resume.date:
            suspects += self._jumps_from_state()
        self._suspects = sorted(
            ((found.date, found) for found in suspects if found.date and found.date > self._first),
            key=lambda suspect: (suspect[0], suspect[1].id, suspect[1].message),
            reverse=True,
        )

    def of_day(self, day: datetime.date, state: object) -> list[Caution]:
        """The warnings of the next calculation day."""
        due = []
        while self._suspects and self._suspects[-1][0] <= day:
            due.append(self._suspects.pop()[1])
        before, self._state, self._day = self._state, state, day
        if not due:
            return due
        baskets = [self._index.holdings(one).shares for one in (before, state) if one is not None]
        return [found for found in due if any(basket.get(found.id) for basket in baskets)]

    def of_run(self, end: datetime.date | None) -> Iterator[Caution]:
        """The warnings that concern the data as a whole, up to the last day calculated."""
        data, calendar = self._index.data, self._index.calendar
        run = (day for day in self._prices.dates if self._first < day <= self._day)
        if closed := [str(day) for day in run if not calendar.is_business_day(day)]:
            message = f"prices on days that are closed in the {calendar.name} calendar: "
            yield Caution(code="prices-on-closed-days", message=message + _some(closed))
        first, last = self._prices.dates[0], self._prices.dates[-1]
        if self._resumed and (gap := self._open_days(self._first, min(first - _DAY, self._day))):
            message = "the state is older than the first prices, with none for "
            yield Caution(code="days-without-prices", message=message + _some(gap))
        if end is not None and self._open_days(last, end):
            message = f"the prices end on {last}, before the end asked for, {end}"
            yield Caution(code="prices-end-early", message=message)
        # A folder of only the new days has no prices for the ids of events long past.
        since = self._first if self._resumed else datetime.date.min
        named = {
            *(row.id for row in data.actions if row.date > since),
            *(row.id for row in data.disruptions if row.id and (row.end or last) > since),
        }
        if unknown := sorted(named - self._prices.columns.keys()):
            message = "actions or disruptions name ids that have no prices: "
            yield Caution(code="unknown-ids", message=message + _some(unknown))

    def _open_days(self, after: datetime.date, until: datetime.date) -> list[str]:
        calendar = self._index.calendar
        until = min(until, calendar.last)
        return list(map(str, calendar.between(after + _DAY, until))) if after < until else []

    def _moved_ex_dates(self) -> Iterator[Caution]:
        days = set(self._index.days_after(self._first)) if self._actions else ()
        for action in self._index.data.actions:
            if action.date > self._first and action.date not in days:
                yield Caution(
                    code="ex-date-moved",
                    message=f"the ex-date of this {action.tag} of {action.id} is not a "
                    "calculation day, so it falls due on the next one",
                    date=action.date,
                    id=action.id,
                    source=action.source,
                )

    def _jumps_from_state(self) -> Iterator[Caution]:
        for id, price in self._index.holdings(self._state).prices.items():
            if price and self._prices.currencies.get(id) in (None, self._index.spec.currency):
                earlier = (self._first, float(price))
                actions = self._actions.get(id, ())
                yield from jump(self._prices, id, self._prices.dates[0], earlier, actions)


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more

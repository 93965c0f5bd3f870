"""Warnings that sum up a run: days and ids that the prices cover, or fail to."""

import datetime
from bisect import bisect_right
from collections.abc import Collection, Iterator

from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.display import some
from indexspec.model.results import Caution

_ONE_DAY = datetime.timedelta(days=1)


def closed_days(
    data: MarketData, calendar: Calendar, after: datetime.date, until: datetime.date
) -> Iterator[Caution]:
    """Prices on days without trading."""
    dates = data.require_prices().dates
    run = dates[bisect_right(dates, after) : bisect_right(dates, until)]
    if run and (closed := sorted(set(run).difference(calendar.between(run[0], run[-1])))):
        message = f"prices on days that are closed in the {calendar.name} calendar: "
        yield Caution(code="prices-on-closed-days", message=message + some(closed))


def skipped_days(
    data: MarketData, calendar: Calendar, resumed: datetime.date, until: datetime.date
) -> Iterator[Caution]:
    """Days between a state and the first prices."""
    first = data.require_prices().dates[0]
    if gap := _open_days(calendar, resumed, min(first - _ONE_DAY, until)):
        message = "the state is older than the first prices, with none for "
        yield Caution(code="days-without-prices", message=message + some(gap))


def early_end(data: MarketData, calendar: Calendar, end: datetime.date) -> Iterator[Caution]:
    """Days between the last prices and the end that was asked for."""
    last = data.require_prices().dates[-1]
    if _open_days(calendar, last, end):
        message = f"the prices end on {last}, before the end asked for, {end}"
        yield Caution(code="prices-end-early", message=message)


def unknown_ids(
    data: MarketData, priced: Collection[str], after: datetime.date, until: datetime.date
) -> Iterator[Caution]:
    """Events of some days that name an id without prices."""
    named = {
        x.id for x in data.disruptions if x.id and x.start <= until and (x.end or until) > after
    }
    if unpriced := {id for id in {x.id for x in data.actions} if id not in priced}:
        named.update(x.id for x in data.actions if x.id in unpriced and after < x.date <= until)
    if unknown := sorted(id for id in named if id not in priced):
        message = "actions or disruptions name ids that have no prices: "
        yield Caution(code="unknown-ids", message=message + some(unknown))


def _open_days(
    calendar: Calendar, after: datetime.date, until: datetime.date
) -> tuple[datetime.date, ...]:
    until = min(until, calendar.last)
    return calendar.between(after + _ONE_DAY, until) if after < until else ()

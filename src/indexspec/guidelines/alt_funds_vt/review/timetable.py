"""The schedule of a year."""

import datetime
from collections.abc import Iterator

from indexspec.guidelines.alt_funds_vt.day.navs import FundMarket
from indexspec.guidelines.alt_funds_vt.days import publication_day
from indexspec.guidelines.common.citing import Cite
from indexspec.model.calendar import ScheduledDay


def publications(market: FundMarket, year: int) -> Iterator[ScheduledDay]:
    """When the level of each weekday is published, if it proves to be a Calculation Day."""
    clause = Cite("1.2.publication").of(market.spec)
    for day in market.calendar.between(datetime.date(year, 1, 1), datetime.date(year, 12, 31)):
        published = publication_day(day, market.spec, market.calendar)
        yield ScheduledDay(date=published, event=f"publication of {day}", clause=clause)

"""The day, the listings and the decisions that serve a selection."""

import datetime
from collections.abc import Mapping, Sequence

from indexspec.guidelines.common import ONE_DAY, Journal
from indexspec.guidelines.defense.review.snapshots import Occasion
from indexspec.model.errors import CalendarError, InputError
from indexspec.model.records import Decision
from ..inputs import Relevance
from ..lookups import Defense7Market
from ..selection import determination_period
from .candidates import Universe


def selection_day(
    market: Defense7Market, day: datetime.date, first: datetime.date
) -> datetime.date:
    """The day itself. The start selects nothing, so it stands for the latest selection."""
    scheduled = market.period(day.year).selection_day
    if day in (first, scheduled):
        return day
    if day != market.spec.start or day < first:
        raise CalendarError(
            f"{day} is not a selection day; that of {day.year} is {scheduled}",
            remedy=f"The base index begins with a selection of its own on {first}",
        )
    latest = scheduled if scheduled < day else market.period(day.year - 1).selection_day
    return max(latest, first)


def decisions_for(market: Defense7Market, occasion: Occasion) -> Sequence[Decision]:
    """The decisions dated so that they serve a selection."""
    first, last = determination_period(occasion.day, occasion.window, market.spec.search)
    return market.decisions.between(first - ONE_DAY, last)


def determinations(
    market: Defense7Market, occasion: Occasion, universe: Universe, journal: Journal
) -> Mapping[str, Relevance]:
    """The latest decision on each company's relevance, under the id of each of its listings."""
    latest: dict[str, Relevance] = {}
    for row in (x for x in decisions_for(market, occasion) if isinstance(x, Relevance)):
        company = universe.company(row.id)
        earlier = latest.get(company, row)
        if earlier.date == row.date and earlier.relevant != row.relevant:
            cause = f"{earlier.id} and {row.id} are one company, determined both ways on {row.date}"
            raise InputError(cause, row.source, "Keep one relevance decision")
        if company in universe.classes:
            latest[company] = row
        elif company not in universe.departed_companies:
            journal.unused(row, "it is not in the universe")
    return {x.id: row for company, row in latest.items() for x in universe.classes[company]}

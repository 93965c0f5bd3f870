"""Interest rates."""

import datetime
from collections.abc import Iterable, Iterator
from decimal import Decimal

from indexspec.audit.generated.market import Market
from indexspec.audit.generated.settings.base import Entry

RATES = "rates"
"""The id of a gap in the interest rates."""


def rate_rows(market: Market, days: Iterable[datetime.date]) -> Iterator[Entry]:
    """Rates that differ from day to day, so that the wrong day's shows; zero in a still story."""
    for day in days:
        if not market.has_gap(RATES, day):
            percent = 0 if market.story.still else 2 + Decimal(day.toordinal() ** 2 % 23) / 10
            yield "rates", {"date": day, "rate": percent}

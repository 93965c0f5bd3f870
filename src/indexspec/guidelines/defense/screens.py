"""What a selection starts from, and the stock screens that both guidelines word alike."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.methods.snapshots import serving_date
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from .ad_hoc import due_date
from .decisions import ShareAdjustment
from .parameters import ScreenRules
from .precedence import stands_for


@clause("motif-defense/selection.as-of", "defense-7-er/selection.as-of")
def snapshot_date(dates: Sequence[datetime.date], day: datetime.date) -> datetime.date | None:
    """The last snapshot up to the selection day. A later one serves only if there is no other."""
    return serving_date(dates, day)


@clause("motif-defense/selection.still-listed", "defense-7-er/selection.still-listed")
def departures(
    exits: Sequence[CorporateAction], adjustments: Sequence[ShareAdjustment], calendar: Calendar
) -> dict[str, datetime.date]:
    """The day from which each security is known to have left, unless the agent set that aside."""
    left: dict[str, datetime.date] = {}
    for action in sorted(exits, key=due_date):
        due = due_date(action)
        decided_on = (calendar.following(x.date) for x in adjustments if stands_for(x, action))
        if not any(on == calendar.following(due) for on in decided_on):
            left.setdefault(action.id, due)
    return left


@clause("motif-defense/selection.still-listed", "defense-7-er/selection.still-listed")
def departed_by(day: datetime.date, left: Mapping[str, datetime.date]) -> dict[str, datetime.date]:
    """The securities that have left on a day or at any time before, whatever closes they have."""
    return {id: since for id, since in left.items() if since <= day}


@clause("motif-defense/selection.addv", "defense-7-er/selection.addv")
def average_daily_dollar_volume(volumes: Sequence[Decimal], prices: Sequence[Decimal]) -> Decimal:
    """ADDV = the mean, over the window's trading days, of volume x last available price."""
    dollar_values = [volume * price for volume, price in zip(volumes, prices, strict=True)]
    return sum(dollar_values, Decimal(0)) / len(dollar_values)


@clause("motif-defense/selection.addv-screen", "defense-7-er/selection.addv-screen")
def passes_addv_screen(addv: Decimal, rules: ScreenRules) -> bool:
    """A stock is dropped if its ADDV is below USD 1 million."""
    return addv >= rules.min_addv


@clause("motif-defense/selection.market-cap", "defense-7-er/selection.market-cap")
def market_capitalization(shares: Decimal, close: Decimal) -> Decimal:
    """Market_Cap = Outstanding_Shares x Close_Price."""
    return shares * close


@clause("motif-defense/selection.market-cap-screen", "defense-7-er/selection.market-cap-screen")
def passes_market_cap_screen(market_cap: Decimal, rules: ScreenRules) -> bool:
    """A company is dropped if its market capitalization is below USD 500 million."""
    return market_cap >= rules.min_market_cap


@clause("motif-defense/selection.price-screen", "defense-7-er/selection.price-screen")
def lowest_close(
    closes: Mapping[datetime.date, Decimal], day: datetime.date, rules: ScreenRules
) -> Decimal:
    """The lowest close of the selection day and the 30 calendar days before it; 0 if none."""
    first = day - datetime.timedelta(days=rules.price_days)
    return min((close for on, close in closes.items() if first <= on <= day), default=Decimal(0))


@clause("motif-defense/selection.price-screen", "defense-7-er/selection.price-screen")
def passes_price_screen(lowest: Decimal, rules: ScreenRules) -> bool:
    """A stock is dropped if it closed below USD 1 at any point in the period."""
    return lowest >= rules.min_price


@clause("motif-defense/selection.revenue-screen", "defense-7-er/selection.revenue-screen")
def passes_revenue_screen(total_revenue: Decimal, rules: ScreenRules) -> bool:
    """A company is dropped if its total revenue of twelve months is below USD 25 million."""
    return total_revenue >= rules.min_revenue


def is_listed_class(name: str, listed: Sequence[str]) -> bool:
    """Whether an industry is listed, whatever its letter case, spacing, or "and" for "&"."""

    def plain(text: str) -> list[str]:
        return text.casefold().replace("&", " and ").replace(",", " ").split()

    return plain(name) in map(plain, listed)

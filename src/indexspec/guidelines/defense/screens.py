"""The stock screens that both guidelines word alike."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.defense.parameters import ScreenRules
from indexspec.model.clause import clause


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

"""Taking a ranked company through the screens."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import Cite
from indexspec.guidelines.defense.review.candidates import Screening
from indexspec.model.errors import InputError
from indexspec.model.results import Verdict
from .. import rules, selection
from ..inputs import Listing
from ..lookups import Defense7Market
from .snapshots import Universe

Stocks = Mapping[str, Screening]

# Hardly any company with revenue is worth this many times it; revenue given in millions seems so.
_HIGHEST_MULTIPLE = 100_000


def market_caps(
    market: Defense7Market, classes: Sequence[Listing], stocks: Stocks, day: datetime.date
) -> dict[str, Decimal]:
    """The market capitalization of each of a company's classes, in the index currency."""
    caps = {row.id: stocks[row.id].market_cap(row.shares, row.date) for row in classes}
    for id in caps:
        if (currency := market.currency(id)) != market.spec.currency:
            caps[id] *= rules.closing_fixing(currency, day, market.data.fx).rate
    return caps


def screened_out(
    market: Defense7Market,
    universe: Universe,
    stocks: Stocks,
    ranking: Sequence[str],
    day: datetime.date,
) -> dict[str, Verdict]:
    """The verdict on each ranked company that a step drops."""
    spec, dropped = market.spec, {}
    addv_days = market.addv_days(day)
    history_days = selection.history_period(day, market.calendar, spec.theme)
    for rank, id in enumerate(ranking, start=1):
        stock, row, classes = stocks[id], universe.listings[id], universe.classes_of(id)
        if verdict := (
            _rank(market, stock, rank)
            or _industry(market, stock, row, classes)
            or stock.liquidity(addv_days)
            or _size(stock, market_caps(market, classes, stocks, day))
            or stock.price()
            or _revenue(stock, row, classes)
            or _trading(market, stock, history_days)
        ):
            dropped[id] = verdict
    return dropped


def _rank(market: Defense7Market, stock: Screening, rank: int) -> Verdict | None:
    stock.figures["relevance_rank"] = Decimal(rank)
    if selection.is_considered(rank, market.spec.search):
        return None
    reason = f"ranked {rank}, outside the first {market.spec.search.ranked}"
    return stock.verdict(Cite("selection.top-ranks"), reason)


def _industry(
    market: Defense7Market, stock: Screening, row: Listing, classes: Sequence[Listing]
) -> Verdict | None:
    theme, group = market.spec.theme, row.industry_group or ""
    _warn_if_classes_differ(stock, classes, "industry_group")
    if selection.passes_trbc_screen(group, theme):
        return None
    stock.warn_of_industry("industry group", group, theme.industry_groups)
    return stock.verdict(Cite("selection.trbc"), f"the industry group '{group}' is not listed")


def _size(stock: Screening, classes: Mapping[str, Decimal]) -> Verdict | None:
    for id in (id for id, market_cap in classes.items() if not market_cap):
        stock.warn("no-prices", f"{id} has no usable close, so it adds no market cap")
    stock.figures["class_market_cap"] = classes[stock.id]
    return stock.size(selection.company_market_cap(classes))


def _revenue(stock: Screening, row: Listing, classes: Sequence[Listing]) -> Verdict | None:
    _warn_if_classes_differ(stock, classes, "total_revenue")
    if row.total_revenue and stock.figures["market_cap"] > _HIGHEST_MULTIPLE * row.total_revenue:
        message = f"the revenue of {row.id}, {row.total_revenue:,f}, is tiny for its market cap"
        stock.warn("inconsistent-figures", f"{message}; check its unit")
    return stock.revenue(row.total_revenue)


def _warn_if_classes_differ(stock: Screening, classes: Sequence[Listing], column: str) -> None:
    if len({getattr(row, column) for row in classes} - {None}) > 1:
        message = f"the share classes of {classes[0].issuer} differ in {column}"
        stock.warn("inconsistent-figures", f"{message}; that of {stock.id} is used")


def _trading(
    market: Defense7Market, stock: Screening, period: Sequence[datetime.date]
) -> Verdict | None:
    prices = market.data.require_prices()
    volumes = {day: prices.volume(stock.id, day) for day in period}
    days = selection.days_traded([volume for volume in volumes.values() if volume is not None])
    passes = selection.passes_history_screen(days, market.spec.screens)
    for day in () if passes else period:
        if volumes[day] is None and prices.close(stock.id, day):
            cause = f"the days that {stock.id} traded depend on its volume of {day}"
            raise InputError(cause, prices.source(stock.id, day), "Give it, as 0 if none")
    return stock.history(days, passes, period[0])

"""The companies of a selection, and their way through the screens."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common import Cite, Journal, grouped
from indexspec.guidelines.defense.review.candidates import Screening
from indexspec.guidelines.defense.review.snapshots import Occasion
from indexspec.model.errors import InputError
from indexspec.model.results import Verdict
from .. import rules, selection
from ..inputs import Listing
from ..lookups import Defense7Market

# Hardly any company with revenue is worth this many times it; revenue given in millions seems so.
_HIGHEST_MULTIPLE = 100_000


class Universe:
    """The `listings` and `stocks` by id, and by company the share `classes` that have not left."""

    def __init__(
        self, market: Defense7Market, occasion: Occasion, rows: Sequence[Listing], journal: Journal
    ) -> None:
        self._market, self._day, departed = market, occasion.day, occasion.departed
        self.listings = {row.id: row for row in rows}
        self.stocks = {row.id: Screening(market, row.id, row, journal) for row in rows}
        self.classes = grouped((x for x in rows if x.id not in departed), lambda x: x.issuer)
        self.departed_companies = set(map(self.company, departed)) - self.classes.keys()

    def company(self, id: str) -> str:
        """The company that an id names, itself or through one of its listings."""
        return self.listings[id].issuer if id in self.listings else id

    def classes_of(self, id: str) -> Sequence[Listing]:
        """The share classes of that company."""
        return self.classes.get(self.company(id), ())

    def market_caps(self, id: str) -> dict[str, Decimal]:
        """The market capitalization of each of those classes, in the index currency."""
        market, caps = self._market, {}
        for row in self.classes_of(id):
            caps[row.id] = self.stocks[row.id].market_cap(row.shares, row.date)
            if (currency := market.currency(row.id)) != market.spec.currency:
                caps[row.id] *= rules.closing_fixing(currency, self._day, market.data.fx).rate
        return caps


def screened_out(
    market: Defense7Market, universe: Universe, id: str, rank: int, day: datetime.date
) -> Verdict | None:
    """The verdict of the first step that drops a ranked company."""
    stock, row, classes = universe.stocks[id], universe.listings[id], universe.classes_of(id)
    stock.figures["relevance_rank"] = Decimal(rank)
    if not selection.is_considered(rank, market.spec.search):
        reason = f"ranked {rank}, outside the first {market.spec.search.ranked}"
        return stock.verdict(Cite("selection.top-ranks"), reason)
    theme, group = market.spec.theme, row.industry_group or ""
    _warn_if_classes_differ(stock, classes, "industry_group")
    if not selection.passes_trbc_screen(group, theme):
        stock.warn_of_industry("industry group", group, theme.industry_groups)
        return stock.verdict(Cite("selection.trbc"), f"the industry group '{group}' is not listed")
    return (
        stock.liquidity(market.addv_days(day))
        or _size(stock, universe.market_caps(id))
        or stock.price()
        or _revenue(stock, row, classes)
        or _trading(market, stock, day)
    )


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


def _trading(market: Defense7Market, stock: Screening, last: datetime.date) -> Verdict | None:
    period = selection.history_period(last, market.calendar, market.spec.theme)
    prices = market.data.require_prices()
    volumes = {day: prices.volume(stock.id, day) for day in period}
    days = selection.days_traded([volume for volume in volumes.values() if volume is not None])
    passes = selection.passes_history_screen(days, market.spec.screens)
    for day in () if passes else period:
        if volumes[day] is None and prices.close(stock.id, day):
            cause = f"the days that {stock.id} traded depend on its volume of {day}"
            raise InputError(cause, prices.source(stock.id, day), "Give it, as 0 if none")
    return stock.history(days, passes, period[0])

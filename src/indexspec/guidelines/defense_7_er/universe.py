"""The listings of one selection day, and taking a ranked company through the screens."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.market import Market
from indexspec.guidelines.defense.disruption_book import DisruptionBook
from indexspec.guidelines.defense.review.candidates import Screening
from indexspec.guidelines.defense_7_er import rules, selection
from indexspec.guidelines.defense_7_er.inputs import Listing
from indexspec.guidelines.defense_7_er.parameters import Defense7Spec
from indexspec.model.errors import InputError
from indexspec.model.results import Verdict


class Universe:
    """`classes` holds each company's listings, and `stocks` the figures of each listing."""

    def __init__(
        self,
        market: Market[Defense7Spec],
        halts: DisruptionBook,
        listings: Sequence[Listing],
        departed: Mapping[str, datetime.date],
        journal: Journal,
    ) -> None:
        spec, day = market.spec, journal.day
        self._market, self._spec, self._day = market, spec, day
        self._listings = {row.id: row for row in listings}
        self.stocks = {row.id: Screening(market, halts, row.id, row, journal) for row in listings}
        self.departed = [x for stock in self.stocks.values() if (x := stock.departure(departed))]
        self._left = {self.company(id) for id in departed}
        self.classes: dict[str, list[Listing]] = {}
        for row in listings:
            if row.id not in departed:
                self.classes.setdefault(row.issuer, []).append(row)
        self._addv_days = selection.addv_window(day, market.calendar, spec)
        self._history_days = selection.history_period(day, market.calendar, spec.theme)

    def company(self, id: str) -> str:
        """The company that an id names, itself or through one of its listings."""
        return self._listings[id].issuer if id in self._listings else id

    def has_left(self, company: str) -> bool:
        """Whether a company's last listing has ended."""
        return company in self._left and company not in self.classes

    def has_shares(self, id: str) -> bool:
        """Whether the shares outstanding of all of a company's classes are given."""
        return all(row.shares for row in self.classes[self.company(id)])

    def market_caps(self, id: str) -> dict[str, Decimal]:
        """The market capitalization of each of a company's classes, in the index currency."""
        return {
            row.id: self.stocks[row.id].market_cap(row.shares, row.date) * self._rate(row.id)
            for row in self.classes[self.company(id)]
        }

    def screen(self, id: str, rank: int) -> Verdict | None:
        """The verdict that drops a company's stock, if any step does."""
        stock, row = self.stocks[id], self._listings[id]
        stock.figures["relevance_rank"] = Decimal(rank)
        if not selection.is_considered(rank, self._spec.search):
            reason = f"ranked {rank}, outside the first {self._spec.search.ranked}"
            return stock.verdict(Cite("selection.top-ranks"), reason)
        return (
            self._trbc(stock, row.industry_group or "")
            or stock.liquidity(self._addv_days)
            or self._size(stock)
            or stock.price()
            or stock.revenue(row.total_revenue)
            or self._trading(stock)
        )

    def _trbc(self, stock: Screening, group: str) -> Verdict | None:
        theme = self._spec.theme
        if selection.passes_trbc_screen(group, theme):
            return None
        stock.warn_of_industry("industry group", group, theme.industry_groups)
        return stock.verdict(Cite("selection.trbc"), f"the industry group '{group}' is not listed")

    def _rate(self, id: str) -> Decimal:
        currency = self._market.currency(id)
        if currency == self._spec.currency:
            return Decimal(1)
        return rules.closing_fixing(currency, self._day, self._market.data.fx).rate

    def _size(self, stock: Screening) -> Verdict | None:
        classes = self.market_caps(stock.id)
        for id in (id for id, market_cap in classes.items() if not market_cap):
            stock.warn("no-prices", f"{id} has no usable close, so it adds no market cap")
        stock.figures["class_market_cap"] = classes[stock.id]
        return stock.size(selection.company_market_cap(classes))

    def _trading(self, stock: Screening) -> Verdict | None:
        prices, period = self._market.data.require_prices(), self._history_days
        volumes = {day: prices.volume(stock.id, day) for day in period}
        days = selection.days_traded([volume for volume in volumes.values() if volume is not None])
        passes = selection.passes_history_screen(days, self._spec.screens)
        for day in () if passes else period:
            if volumes[day] is None and prices.close(stock.id, day):
                cause = f"the days that {stock.id} traded depend on its volume of {day}"
                raise InputError(cause, prices.source(stock.id, day), "Give it, as 0 if none")
        return stock.history(days, passes, period[0])

"""One candidate's figures, and its way through the screens that both guidelines have."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY, Cite, Journal
from indexspec.guidelines.common.restating import last_price, shares_outstanding
from indexspec.model.errors import InputError, InsufficientHistoryError
from indexspec.model.records import Record
from indexspec.model.results import Verdict
from .. import disruption, screens
from ..lookups import DefenseMarket

# Hardly any stock trades twice its market cap a day for a month; shares in thousands seem to.
_HIGHEST_TURNOVER = 2


def addv(market: DefenseMarket, id: str, window: Sequence[datetime.date]) -> Decimal:
    """The ADDV. A day without any prices is no trading day, if the whole market was disrupted."""
    prices = market.data.require_prices()
    trading_days = [day for day in window if day in prices.rows]
    for day in (day for day in window if day not in prices.rows):
        if not trading_days or all(event.id for event in market.halts(day, id)):
            raise InsufficientHistoryError(
                f"the ADDV needs prices and volumes from {window[0]} to {window[-1]}, and there "
                f"are none at all for {day}",
                remedy="Add them, or a row without id to disruptions.csv if nothing traded",
            )
    volumes, closes, on_file = [], [], prices.history(id, window[0], window[-1])
    for day in trading_days:
        volume, close = prices.volume(id, day), on_file.get(day)
        if volume is None and close is not None:
            cause = f"the ADDV needs the volume of {id} on {day}"
            raise InputError(cause, prices.source(id, day), "Give it, as 0 if nothing traded")
        volumes.append(volume or Decimal(0))
        closes.append(close or (volume and last_price(market, id, day)) or Decimal(0))
    return screens.average_daily_dollar_volume(volumes, closes)


class Screening:
    """One candidate on the journal's day. Each screen gives the verdict that drops it, or None.

    `figures` and `notes` gather what was found on the way, and go into its verdict.
    """

    def __init__(self, market: DefenseMarket, id: str, row: Record, journal: Journal) -> None:
        self.id, self.row, self.day = id, row, journal.day
        self._market, self._journal = market, journal
        self._rules, self._prices = market.spec.screens, market.data.require_prices()
        self.figures: dict[str, Decimal] = {}
        self.notes: list[str] = []

    def verdict(self, clause: Cite, reason: str, weight: Decimal | None = None) -> Verdict:
        """The verdict that a clause drops this candidate, or gives it a weight."""
        reason = "; ".join([reason, *self.notes])
        return clause.verdict(self._market.spec, self.id, weight, reason, self.row, self.figures)

    def warn(self, code: str, message: str) -> None:
        """Record a warning about this candidate."""
        self._journal.warn(code, message, self.id, self.row)

    def market_cap(self, shares: Decimal | None, as_of: datetime.date) -> Decimal:
        """Its market cap on the last undisrupted day, from the `shares` of another; 0 if none."""
        market, id, day, shares = self._market, self.id, self.day, self._given(shares, "shares")
        # Only a disrupted stock needs its history searched.
        disrupted = market.disrupted([id], market.closes([id], day), day)
        closes = self._prices.history(id, datetime.date.min if disrupted else day, day)
        events = [evolve(x, start=on, end=on) for on in closes for x in market.halts(on, id)]
        priced_on = disruption.market_cap_day(day, closes, events, market.calendar)
        if priced_on is None:
            return Decimal(0)
        outstanding = shares_outstanding(market, id, shares, as_of, priced_on)
        return screens.market_capitalization(outstanding, closes[priced_on])

    def departure(self, departed: Mapping[str, datetime.date]) -> Verdict | None:
        """What has left the market is out before any screen."""
        if self.id not in departed:
            return None
        reason = f"known since {departed[self.id]} to be no longer listed"
        return self.verdict(Cite("selection.still-listed"), reason)

    def warn_of_industry(self, kind: str, name: str, listed: Sequence[str]) -> None:
        """Warn if the industry for which it is dropped may only be written wrongly."""
        if near := get_close_matches(name.title(), listed, n=1, cutoff=0.75):
            self.warn("near-industry", f"{self.id} is dropped as '{name}' is not '{near[0]}'")
        elif not name or name.isdigit():
            self.warn("no-industry", f"{self.id} is dropped as its {kind} is not named")

    def liquidity(self, window: Sequence[datetime.date]) -> Verdict | None:
        """The ADDV screen, over the guideline's own window."""
        market, id, prices = self._market, self.id, self._prices
        if (currency := market.currency(id)) != market.spec.currency:
            cause = f"{id} is quoted in {currency}, so it is not a US listing"
            raise InputError(cause, self.row.source)
        traded = self.figures["addv"] = addv(market, id, window)
        unknown = (day for day in window if prices.volume(id, day) is None)
        if prices.last_close(id, self.day) is None:
            self.warn("no-prices", f"{id} has no prices, so it fails the ADDV screen")
        elif gaps := [x for x in unknown if not market.halts(x, id) and prices.last_close(id, x)]:
            message = f"{id} has no volume on {len(gaps)} days from {gaps[0]}: its ADDV counts 0"
            self.warn("missing-volume", message)
        if screens.passes_addv_screen(traded, self._rules):
            return None
        return self._below(Cite("selection.addv-screen"), "ADDV", traded, self._rules.min_addv)

    def size(self, market_cap: Decimal) -> Verdict | None:
        """The market capitalization screen."""
        self.figures["market_cap"], least = market_cap, self._rules.min_market_cap
        if self.figures["addv"] > _HIGHEST_TURNOVER * market_cap:
            message = f"{self.id} trades more than its market cap of {market_cap:,.0f} a day"
            self.warn("inconsistent-figures", f"{message}; check the unit of its shares")
        if screens.passes_market_cap_screen(market_cap, self._rules):
            return None
        return self._below(Cite("selection.market-cap-screen"), "market cap", market_cap, least)

    def price(self) -> Verdict | None:
        """The penny-stock screen."""
        day, rules = self.day, self._rules
        closes = self._prices.history(self.id, day - rules.price_days * ONE_DAY, day)
        lowest = self.figures["lowest_close"] = screens.lowest_close(closes, day, rules)
        if screens.passes_price_screen(lowest, rules):
            return None
        return self._below(Cite("selection.price-screen"), "lowest close", lowest, rules.min_price)

    def revenue(self, total: Decimal | None) -> Verdict | None:
        """The revenue screen."""
        total = self.figures["total_revenue"] = self._given(total, "total_revenue")
        if screens.passes_revenue_screen(total, self._rules):
            return None
        least = self._rules.min_revenue
        return self._below(Cite("selection.revenue-screen"), "total revenue", total, least)

    def history(self, days: int, passes: bool, needed_from: datetime.date) -> Verdict | None:
        """The outcome of the guideline's own history screen, unless the data is at fault."""
        self.figures["history_days"], least = Decimal(days), Decimal(self._rules.min_history_days)
        if passes:
            return None
        if (first := self._prices.dates[0]) > needed_from:
            cause = f"the history screen of {self.day} needs prices from {needed_from}"
            raise InsufficientHistoryError(f"{cause}, and they begin on {first}")
        return self._below(Cite("selection.history-screen"), "history days", Decimal(days), least)

    def _given(self, figure: Decimal | None, column: str) -> Decimal:
        """A figure of the universe may be empty only until a screen needs it."""
        if figure is None:
            cause = f"{column} is needed, as {self.id} passes the screens before"
            raise InputError(cause, self.row.source)
        return figure

    def _below(self, clause: Cite, name: str, figure: Decimal, least: Decimal) -> Verdict:
        shown = f"{figure:,.4f}".rstrip("0").rstrip(".")
        return self.verdict(clause, f"{name} {shown} is below {least:,f}")

"""Taking the universe of one Observation Day through the screens, in the guideline's order."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from difflib import get_close_matches

from indexspec.guidelines.defense.base_index import Incumbents
from indexspec.guidelines.defense.market import Market
from indexspec.guidelines.defense.screening import Screening
from indexspec.guidelines.defense.targets import Finalist, weighted_review
from indexspec.guidelines.motif_defense import selection
from indexspec.guidelines.motif_defense.inputs import Candidate, Revenue
from indexspec.guidelines.motif_defense.parameters import MotifSpec
from indexspec.model.errors import InputError
from indexspec.model.records import Filing
from indexspec.model.results import Review, Verdict

# A year and the time allowed for filing: an older report means that a newer one is missing.
_STALE_FILING = datetime.timedelta(days=550)


class Observation:
    """The selection of one day."""

    def __init__(
        self, market: Market, spec: MotifSpec, day: datetime.date, revenue: Sequence[Revenue]
    ) -> None:
        self._market, self._spec, self._day = market, spec, day
        self._keywords = market.keywords(day)
        self._addv_days = selection.addv_window(day, market.calendar, spec.screens)
        self._revenue: dict[str, list[Revenue]] = {}
        for amount in revenue:
            self._revenue.setdefault(amount.id, []).append(amount)
        self._filings: dict[str, list[Filing]] = {}
        for filing in market.data.filings:
            self._filings.setdefault(filing.id, []).append(filing)

    def review(self, candidates: Sequence[Candidate], incumbents: Incumbents) -> Review:
        """Give every candidate its verdict."""
        screenings = [Screening(self._market, self._day, x.id, x.source) for x in candidates]
        outcomes = list(map(self._screen, screenings, candidates))
        warnings = [warning for screening in screenings for warning in screening.warnings]
        return weighted_review(self._market, self._day, outcomes, incumbents, warnings)

    def _screen(self, stock: Screening, row: Candidate) -> Finalist | Verdict:
        return (
            self._gics(stock, row)
            or self._keyword(stock, row)
            or stock.addv(self._addv_days)
            or stock.market_cap(
                self._market.market_cap(
                    row.id, stock.required(row.shares, "shares"), row.date, self._day
                )
            )
            or stock.price()
            or stock.revenue(stock.required(row.total_revenue, "total_revenue"))
            or self._history(stock)
            or self._exposure(stock)
            or stock.finalist(stock.figures["market_cap"], stock.figures["exposure"])
        )

    def _gics(self, stock: Screening, row: Candidate) -> Verdict | None:
        name, listed = row.sub_industry or "", self._spec.theme.sub_industries
        if selection.passes_gics_screen(name, self._spec.theme):
            return None
        if near := get_close_matches(name.title(), listed, n=1, cutoff=0.75):
            stock.warn("near-industry", f"{row.id} is dropped as '{name}' is not '{near[0]}'")
        elif not name or name.isdigit():
            stock.warn("no-industry", f"{row.id} is dropped as its sub-industry is not named")
        return stock.dropped("selection.gics", f"the sub-industry '{name}' is not listed")

    def _keyword(self, stock: Screening, row: Candidate) -> Verdict | None:
        matches = row.keyword_match
        if matches is None:
            hits = selection.keyword_hits(self._filing(stock), self._keywords)
            stock.figures["keyword_hits"], matches = Decimal(hits), hits > 0
        reason = "no keyword in its annual filing"
        return None if matches else stock.dropped("selection.keywords", reason)

    def _filing(self, stock: Screening) -> Filing:
        filings = self._filings.get(stock.id, [])
        filing = selection.latest_annual_filing(filings, self._day, self._spec.theme)
        if filing is None:
            cause = f"{stock.id} has no keyword_match, and no annual filing by {self._day}"
            raise InputError(cause, stock.source, "Give keyword_match, or add it to filings.csv")
        if filing.problem:
            cause = f"the filing of {stock.id} cannot be read: {filing.problem}"
            raise InputError(cause, filing.source, "Replace the file, or give keyword_match")
        if self._day - filing.filed > _STALE_FILING:
            stock.warn("stale-filing", f"the latest filing of {stock.id} is from {filing.filed}")
        return filing

    def _history(self, stock: Screening) -> Verdict | None:
        prices, theme = self._market.data.require_prices(), self._spec.theme
        before_window = self._day - datetime.timedelta(days=theme.history_window)
        earlier = prices.last_close(stock.id, before_window)
        closes = prices.history(stock.id, earlier[0] if earlier else before_window, self._day)
        days = selection.days_of_returns(closes, self._day, theme)
        passes = selection.passes_history_screen(days, self._spec.screens)
        return stock.history(days, passes, self._market.calendar.preceding(before_window))

    def _exposure(self, stock: Screening) -> Verdict | None:
        if stock.id not in self._revenue:
            stock.warn("no-revenue", f"{stock.id} has no row in revenue.csv, so no Theme Revenue")
        amounts = self._revenue.get(stock.id, [])
        theme_revenue = stock.figures["theme_revenue"] = selection.total_theme_revenue(amounts)
        try:
            exposure = selection.theme_exposure(theme_revenue, stock.figures["total_revenue"])
        except InputError as error:
            remedy = "Give both in the same unit, and each amount once"
            raise InputError(f"{stock.id}: {error.cause}", stock.source, remedy) from None
        stock.figures["exposure"] = exposure
        if selection.passes_exposure_screen(exposure, self._spec.theme):
            return None
        reason = f"exposure {exposure:.4%} is below {self._spec.theme.min_exposure:%}"
        return stock.dropped("selection.exposure-screen", reason)

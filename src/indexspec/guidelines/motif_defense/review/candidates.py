"""Taking the universe of one Observation Day through the screens, in the guideline's order."""

import datetime
from collections.abc import Collection, Sequence
from decimal import Decimal

from indexspec.guidelines.common import Cite, Journal, blaming, grouped
from indexspec.guidelines.defense.review.candidates import Screening
from indexspec.guidelines.defense.review.snapshots import Occasion, serving, warn_of_absent_filers
from indexspec.guidelines.defense.review.weights import Finalist, weighted_review
from indexspec.methods.snapshots import Snapshots, no_snapshot
from indexspec.model.errors import InputError
from indexspec.model.records import Filing
from indexspec.model.results import Review, Verdict
from .. import selection
from ..inputs import Candidate, Revenue
from ..lookups import MotifMarket
from ..parameters import ThemeRules

# A year and the time allowed for filing: an older report means that a newer one is missing.
_STALE_FILING = datetime.timedelta(days=550)
# Amounts that add up to no more than this part of the total look like thousands or millions.
_OTHER_UNIT = Decimal("0.001")


def select(
    market: MotifMarket, occasion: Occasion, universe: Sequence[Candidate], journal: Journal
) -> Review:
    """Screen each candidate, and weight those that pass."""
    day, theme, departed = journal.day, market.spec.theme, occasion.departed
    revenue = serving("revenue", Snapshots(market.data.rows(Revenue)), occasion.window, journal)
    if not revenue:
        raise no_snapshot(("revenue",), f"the selection of {day}", occasion.window)
    keywords, addv_days = market.keywords(day), market.addv_days(day)
    amounts = grouped(revenue, lambda x: x.id)
    filings = grouped(market.data.filings, lambda x: x.id)
    latest = {id: selection.latest_annual_filing(filings[id], day, theme) for id in filings}
    absent = {*amounts, *filings} - {row.id for row in universe} - departed.keys()
    of_theme = [id for id in absent if id in amounts or _matches(latest[id], keywords, day)]
    warn_of_absent_filers(of_theme, journal)
    outcomes: list[Finalist | Verdict] = []
    for row in universe:
        stock = Screening(market, row.id, row, journal)
        outcomes.append(
            stock.departure(departed)
            or _gics(stock, row.sub_industry or "", theme)
            or _keyword(stock, row.keyword_match, latest.get(row.id), keywords)
            or stock.liquidity(addv_days)
            or stock.size(stock.market_cap(row.shares, row.date))
            or stock.price()
            or stock.revenue(row.total_revenue)
            or _history(market, stock)
            or _exposure(stock, amounts.get(row.id, []), theme)
            or Finalist(stock, stock.figures["market_cap"], stock.figures["exposure"])
        )
    return weighted_review(market, occasion, outcomes, journal)


def _matches(filing: Filing | None, keywords: Collection[str], day: datetime.date) -> bool:
    if filing is None or day - filing.filed > _STALE_FILING:
        return False
    return selection.keyword_hits(filing, keywords) > 0


def _gics(stock: Screening, name: str, theme: ThemeRules) -> Verdict | None:
    if selection.passes_gics_screen(name, theme):
        return None
    stock.warn_of_industry("GICS sub-industry", name, theme.sub_industries)
    return stock.verdict(Cite("selection.gics"), f"the sub-industry '{name}' is not listed")


def _keyword(
    stock: Screening, matches: bool | None, filing: Filing | None, keywords: Collection[str]
) -> Verdict | None:
    id, day, source = stock.id, stock.day, stock.row.source
    if matches is None:
        if filing is None:
            cause = f"{id} has no keyword_match, and no annual filing by {day}"
            raise InputError(cause, source, "Give keyword_match, or add it to filings.csv")
        if filing.problem:
            cause = f"the filing of {id} cannot be read: {filing.problem}"
            raise InputError(cause, filing.source, "Replace the file, or give keyword_match")
        if day - filing.filed > _STALE_FILING:
            stock.warn("stale-filing", f"the latest filing of {id} is from {filing.filed}")
        hits = selection.keyword_hits(filing, keywords)
        stock.figures["keyword_hits"], matches = Decimal(hits), hits > 0
        stock.notes.append(f"searched its {filing.form} of {filing.filed}")
    reason = "no keyword in its annual filing"
    return None if matches else stock.verdict(Cite("selection.keywords"), reason)


def _history(market: MotifMarket, stock: Screening) -> Verdict | None:
    day, prices, theme = stock.day, market.data.require_prices(), market.spec.theme
    before_window = day - datetime.timedelta(days=theme.history_window)
    earlier = prices.last_close(stock.id, before_window)
    closes = prices.history(stock.id, earlier[0] if earlier else before_window, day)
    days = selection.days_of_returns(closes, day, theme)
    passes = selection.passes_history_screen(days, market.spec.screens)
    return stock.history(days, passes, market.calendar.preceding(before_window))


def _exposure(stock: Screening, amounts: Sequence[Revenue], theme: ThemeRules) -> Verdict | None:
    total, reported = stock.figures["total_revenue"], sum(row.amount for row in amounts)
    if not amounts:
        stock.warn("no-revenue", f"{stock.id} has no row in revenue.csv, so no Theme Revenue")
    elif reported > total or 0 < reported <= total * _OTHER_UNIT:
        message = f"the amounts of {stock.id} add up to {reported}, and its total is {total}"
        stock.warn("inconsistent-figures", message)
    theme_revenue = stock.figures["theme_revenue"] = selection.total_theme_revenue(amounts)
    if amounts:
        shown = ", ".join(sorted(f"{row.customers} {row.amount:,f}" for row in amounts))
        stock.notes.append(f"revenue as of {amounts[0].date}: {shown}")
    with blaming(stock.row):
        exposure = stock.figures["exposure"] = selection.theme_exposure(theme_revenue, total)
    if selection.passes_exposure_screen(exposure, theme):
        return None
    reason = f"exposure {exposure:.4%} is below {theme.min_exposure:%}"
    return stock.verdict(Cite("selection.exposure-screen"), reason)

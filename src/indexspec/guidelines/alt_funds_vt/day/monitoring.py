"""Accounting for the funds' assets, the decisions and market disruptions. No level changes here."""

import datetime
from bisect import bisect_right
from collections.abc import Collection, Sequence

from indexspec.guidelines.common import Cite, blaming
from ..assets import FundAssets
from ..decisions import DeterminedVolatility, FundDisruption, IndexHoliday, Substitution
from ..disruption import has_grounds, is_fund_nav_event, occurrence_day
from ..lookups import FundMarket, Today
from ..state import AltFundsState


def small_funds(today: Today, state: AltFundsState, ids: Collection[str]) -> frozenset[str]:
    """The funds in a Fund NAV Event. One that begins is recorded, and awaits a decision."""
    market, small = today.market, set(state.small_funds).intersection(ids)
    for id in filter(market.assets.get, ids):
        known = _published(market, id, today.day)
        # An entrant is judged by its latest assets alone.
        seen = len(_published(market, id, state.date)) if id in state.navs else -1
        for row in known[seen:]:
            if not _is_small(market, row):
                small.discard(id)
            elif id not in small:
                small.add(id)
                _report(today, row)
    return frozenset(small)


def account(today: Today, state: AltFundsState, ids: Collection[str]) -> None:
    """Close a day for the funds of the state and today's `ids`: nothing passes without a word."""
    market = today.market
    for row in today.decisions:
        match row:
            case FundDisruption() if row.id in (*state.navs, *ids):
                _determine(today, row)
            case IndexHoliday() if market.calendar.between(row.date, row.last_day):
                detail = f"{row.date} to {row.last_day}"
                today.note(row.tag, Cite("4.6.publication-days"), "", row, detail)
            case Substitution():
                detail = f"replaced by {row.other}"
                today.note(row.tag, Cite("4.6.substitution"), row.id, row, detail)
                _check_grounds(today, row)
            case DeterminedVolatility() if today.day <= row.last_day:
                today.use(row)  # the Basket's first day has no volatility, but the next ones do
                _check_grounds(today, row)
        today.account_for((row,), "it concerns no fund of the basket, or no calculation day")
    for id, rows in market.assets.items():
        is_new = state.date < rows[0].date <= today.day
        if is_new and id not in market.data.require_prices().columns:
            message = f"assets are given for {id}, which has no NAVs: is the id misspelt?"
            today.warn("unknown-ids", message, id, rows[0])
    for event in market.disruptions(today.day):
        is_new = state.date < event.start or event.id not in (None, *state.navs)
        if is_new and event.id in (None, *ids):
            message = (
                f"a {event.kind} is on file, but the guideline leaves market disruptions to a "
                "separate policy: without a decision, the NAVs are used as given"
            )
            today.warn("market-disruption", message, event.id or "", event)


def _determine(today: Today, row: FundDisruption) -> None:
    occurred = occurrence_day(row)
    finding = f"confirmed as of {occurred}" if occurred else "not confirmed"
    clause = Cite(f"4.6.{row.disruption.replace('_', '-')}")
    today.note(row.tag, clause, row.id, row, f"{row.disruption} {finding}")
    if occurred and row.disruption == "fund_nav_event":
        known = _published(today.market, row.id, occurred)
        if known and not _is_small(today.market, known[-1]):
            message = (
                f"a fund_nav_event of {row.id} is confirmed, but its assets of "
                f"{known[-1].date} are not below the limit"
            )
            today.warn("fund-nav-event-unfounded", message, row.id, row)


def _check_grounds(today: Today, row: Substitution | DeterminedVolatility) -> None:
    if not has_grounds(row, today.market.data.rows(FundDisruption)):
        message = f"this {row.tag} is applied, but follows no confirmed fund_disruption"
        today.warn("amendment-without-event", message, getattr(row, "id", ""), row)


def _published(market: FundMarket, id: str, day: datetime.date) -> Sequence[FundAssets]:
    rows = market.assets.get(id, [])
    return rows[: bisect_right(rows, day, key=lambda row: row.date)]


def _is_small(market: FundMarket, row: FundAssets) -> bool:
    with blaming(row):
        rate = market.rate(row.currency or market.spec.currency, row.date)
    return is_fund_nav_event(row.amount, rate, market.spec)


def _report(today: Today, row: FundAssets) -> None:
    spec, clause = today.spec, Cite("4.6.fund-nav-event")
    detail = (
        f"{row.id} published assets of {row.currency or spec.currency} {row.amount:,f} on "
        f"{row.date}, less than {spec.currency} {spec.min_fund_assets:,f}"
    )
    today.note("fund_nav_event", clause, row.id, row, detail, quantity="assets", after=row.amount)
    message = f"{detail}. The index goes on unchanged unless the administrator amends it"
    today.warn("fund-nav-event", message, row.id, row)

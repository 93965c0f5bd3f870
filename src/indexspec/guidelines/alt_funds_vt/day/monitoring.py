"""Accounting for every decision and market disruption that falls due. No level changes here."""

import datetime
from collections.abc import Collection

from indexspec.guidelines.common import Cite, Journal
from .. import decisions
from ..disruption import has_grounds, occurrence_day
from ..state import AltFundsState
from . import fund_assets
from .navs import FundMarket

_EVENTS = {
    "fund_nav_event": Cite("4.6.fund-nav-event"),
    "adviser_resignation_event": Cite("4.6.adviser-resignation-event"),
    "fund_insolvency": Cite("4.6.fund-insolvency"),
    "fund_insolvency_event": Cite("4.6.fund-insolvency-event"),
    "fund_limitation_event": Cite("4.6.fund-limitation-event"),
    "fund_modification": Cite("4.6.fund-modification"),
    "regulatory_action": Cite("4.6.regulatory-action"),
    "reporting_disruption": Cite("4.6.reporting-disruption"),
    "strategy_breach": Cite("4.6.strategy-breach"),
    "nationalization": Cite("4.6.nationalization"),
    "change_in_law": Cite("4.6.change-in-law"),
    "fund_trading_disruption": Cite("4.6.fund-trading-disruption"),
    "increased_cost_of_trading": Cite("4.6.increased-cost-of-trading"),
    "fund_valuation_disruption": Cite("4.6.fund-valuation-disruption"),
    "fund_settlement_disruption": Cite("4.6.fund-settlement-disruption"),
    "fund_service_provider_cessation": Cite("4.6.fund-service-provider-cessation"),
    "fund_administrator_disruption": Cite("4.6.fund-administrator-disruption"),
    "related_agreement_termination": Cite("4.6.related-agreement-termination"),
}


def account(
    market: FundMarket,
    assets: fund_assets.Assets,
    state: AltFundsState | None,
    after: Collection[str],
    journal: Journal,
) -> None:
    """Close a day for the funds held before and `after` it: nothing passes without a word."""
    since, before = (state.date, state.navs) if state else (datetime.date.min, ())
    for row in market.decisions.between(since, journal.day):
        match row:
            case decisions.FundDisruption() if row.id in (*before, *after):
                _determine(market, assets, row, journal)
            case decisions.IndexHoliday() if market.calendar.between(row.date, row.last_day):
                detail = f"{row.date} to {row.last_day}"
                journal.note(row.tag, Cite("4.6.publication-days"), "", row, detail)
            case decisions.Substitution():
                detail = f"replaced by {row.other}"
                journal.note(row.tag, Cite("4.6.substitution"), row.id, row, detail)
                _check_grounds(market, row, journal)
            case decisions.DeterminedVolatility() if journal.day <= row.last_day:
                journal.use(row)  # the Basket's first day has no volatility, but the next ones do
                _check_grounds(market, row, journal)
        journal.account_for((row,), "it concerns no fund of the basket, or no calculation day")
    fund_assets.check_ids(market, assets, since, journal)
    for event in market.disruptions(journal.day):
        is_new = since < event.start or event.id not in (None, *before)
        if is_new and event.id in (None, *after):
            message = (
                f"a {event.kind} is on file, but the guideline leaves market disruptions to a "
                "separate policy: without a decision, the NAVs are used as given"
            )
            journal.warn("market-disruption", message, event.id or "", event)


def _determine(
    market: FundMarket, assets: fund_assets.Assets, row: decisions.FundDisruption, journal: Journal
) -> None:
    occurred = occurrence_day(row)
    finding = f"confirmed as of {occurred}" if occurred else "not confirmed"
    detail = f"{row.disruption} {finding}"
    journal.note(row.tag, _EVENTS[row.disruption], row.id, row, detail)
    if occurred and row.disruption == "fund_nav_event":
        fund_assets.check_confirmed(market, assets, row, occurred, journal)


def _check_grounds(
    market: FundMarket,
    row: decisions.Substitution | decisions.DeterminedVolatility,
    journal: Journal,
) -> None:
    if not has_grounds(row, market.data.rows(decisions.FundDisruption)):
        message = f"this {row.tag} is applied, but follows no confirmed fund_disruption"
        journal.warn("amendment-without-event", message, getattr(row, "id", ""), row)

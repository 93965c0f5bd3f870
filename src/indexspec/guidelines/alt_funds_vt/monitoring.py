"""Accounting for every decision and market disruption that falls due."""

from collections.abc import Collection

from indexspec.guidelines.alt_funds_vt.assets import AssetBook
from indexspec.guidelines.alt_funds_vt.decisions import (
    DeterminedVolatility,
    FundDisruption,
    IndexHoliday,
    Substitution,
    Termination,
)
from indexspec.guidelines.alt_funds_vt.disruption import has_grounds, occurrence_day
from indexspec.guidelines.alt_funds_vt.state import Journal
from indexspec.guidelines.decision_book import DecisionBook
from indexspec.model.calendar import Calendar
from indexspec.model.data import MarketData
from indexspec.model.records import Decision


class Monitor:
    """Records and warns; nothing here changes a level."""

    def __init__(self, data: MarketData, calendar: Calendar, assets: AssetBook) -> None:
        self._calendar, self._assets = calendar, assets
        self._determinations = data.rows(FundDisruption)
        self._decisions = DecisionBook(data.decisions).rows
        self._disruptions = sorted(data.disruptions, key=repr)

    def account(self, before: Collection[str], after: Collection[str], journal: Journal) -> None:
        """Close a day for the funds held before and after it: no decision passes without a word."""
        ids = {*before, *after}
        is_terminated = any(isinstance(one, Termination) for one in journal.applied)
        for decision in self._decisions:
            if journal.is_due(decision.date):
                self._take_note(decision, ids, journal)
            elif is_terminated and decision.date > journal.day and decision not in journal.applied:
                _warn_unused(decision, "it follows the last level", journal)
        self._assets.check_ids(journal)
        for disruption in self._disruptions:
            is_new = journal.since < disruption.start or disruption.id not in (None, *before)
            if is_new and disruption.covers(journal.day) and disruption.id in (None, *after):
                message = (
                    f"a {disruption.kind} is on file, but the guideline leaves market disruptions "
                    "to a separate policy: without a decision, the NAVs are used as given"
                )
                journal.warn("market-disruption", message, disruption.id or "", disruption.source)

    def _take_note(self, decision: Decision, ids: Collection[str], journal: Journal) -> None:
        if isinstance(decision, FundDisruption) and decision.id in ids:
            self._determine(decision, journal)
        elif isinstance(decision, IndexHoliday):
            first, last = decision.date, decision.last_day
            if self._calendar.between(first, last):
                journal.apply(decision, "4.6.publication-days", outcome=f"{first} to {last}")
        elif isinstance(decision, Substitution):
            journal.apply(decision, "4.6.substitution", outcome=f"replaced by {decision.other}")
        # The Basket's first day has no volatility to replace, but the days after it do.
        goes_on = isinstance(decision, DeterminedVolatility) and journal.day < decision.last_day
        if decision not in journal.applied and not goes_on:
            why = "it concerns no fund of the basket, or no calculation day"
            _warn_unused(decision, why, journal)
        elif isinstance(decision, Substitution | DeterminedVolatility) and not has_grounds(
            decision, self._determinations
        ):
            message = f"this {decision.tag} is applied, but follows no confirmed fund_disruption"
            id = getattr(decision, "id", "")
            journal.warn("amendment-without-event", message, id, decision.source)

    def _determine(self, decision: FundDisruption, journal: Journal) -> None:
        occurred = occurrence_day(decision)
        finding = f"confirmed as of {occurred}" if occurred else "not confirmed"
        clause = f"4.6.{decision.disruption.replace('_', '-')}"
        journal.apply(decision, clause, outcome=f"{decision.disruption} {finding}")
        if occurred and decision.disruption == "fund_nav_event":
            self._assets.check_confirmed(decision, occurred, journal)


def _warn_unused(decision: Decision, why: str, journal: Journal) -> None:
    message = f"the {decision.tag} of {decision.date} has no effect: {why}"
    journal.warn("decision-unused", message, getattr(decision, "id", ""), decision.source)

"""Watching the funds for disruptions, and accounting for every decision that falls due."""

import datetime
from bisect import bisect_right
from collections.abc import Collection
from decimal import Decimal
from operator import attrgetter

from indexspec.guidelines.alt_funds_vt.decisions import (
    DeterminedVolatility,
    FundDisruption,
    IndexHoliday,
    Substitution,
)
from indexspec.guidelines.alt_funds_vt.disruption import (
    has_grounds,
    is_fund_nav_event,
    occurrence_day,
)
from indexspec.guidelines.alt_funds_vt.inputs import FundAssets
from indexspec.guidelines.alt_funds_vt.parameters import AltFundsSpec
from indexspec.guidelines.alt_funds_vt.state import AltFundsState, Journal
from indexspec.methods.exchange_rates import RateBook
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.records import Decision

_DATE = attrgetter("date")


class Monitor:
    """Records and warns; nothing here changes a level."""

    def __init__(self, spec: AltFundsSpec, data: MarketData) -> None:
        self._spec, self._data = spec, data
        self._determinations = data.rows(FundDisruption)
        self._decisions = sorted(data.decisions, key=lambda row: (row.date, repr(row)))
        self._disruptions = sorted(data.disruptions, key=repr)
        self._fx = RateBook(data.fx)
        self._assets: dict[str, list[FundAssets]] = {}
        for row in sorted(data.rows(FundAssets), key=_DATE):
            self._assets.setdefault(row.id, []).append(row)

    def small_funds(
        self, ids: Collection[str], previous: AltFundsState | None, journal: Journal
    ) -> frozenset[str]:
        """The funds in a Fund NAV Event. One that begins is recorded, and awaits a decision."""
        small = set(previous.small_funds if previous else ()) & set(ids)
        for id in ids:
            latest = self._latest_assets(id, journal.day)
            is_new = previous is None or id not in previous.navs
            for row in self._assets.get(id, ()):
                if not (row is latest if is_new else journal.is_due(row.date)):
                    continue
                if not self._is_small(row):
                    small.discard(id)
                elif id not in small:
                    small.add(id)
                    self._report_small(row, journal)
        return frozenset(small)

    def account(self, ids: Collection[str], journal: Journal) -> None:
        """Close a day for the funds held before or after it: no decision passes without a word."""
        for decision in self._decisions:
            if journal.is_due(decision.date):
                self._take_note(decision, ids, journal)
        for id, (row, *_) in sorted(self._assets.items()):
            if journal.is_due(row.date) and id not in self._data.require_prices().columns:
                message = f"assets are given for {id}, which has no NAVs: is the id misspelt?"
                journal.warn("unknown-ids", message, id, row.source)
        for disruption in self._disruptions:
            begins = journal.since < disruption.start and disruption.covers(journal.day)
            if begins and (disruption.id is None or disruption.id in ids):
                message = (
                    f"a {disruption.kind} is on file, but the guideline leaves market disruptions "
                    "to a separate policy: without a decision, the NAVs are used as given"
                )
                journal.warn("market-disruption", message, disruption.id or "", disruption.source)

    def _take_note(self, decision: Decision, ids: Collection[str], journal: Journal) -> None:
        id = getattr(decision, "id", "")
        if isinstance(decision, FundDisruption) and id in ids:
            self._determine(decision, journal)
        elif isinstance(decision, IndexHoliday):
            days = f"{decision.date} to {decision.until or decision.date}"
            journal.apply(decision, "4.6.publication-days", outcome=days)
        elif isinstance(decision, Substitution):
            journal.apply(decision, "4.6.substitution", outcome=f"replaced by {decision.other}")
        if decision not in journal.applied:
            message = (
                f"the {decision.tag} of {decision.date} has no effect: it concerns no fund of the "
                "basket, or no calculation day"
            )
            journal.warn("unused-decision", message, id, decision.source)
        elif isinstance(decision, Substitution | DeterminedVolatility) and not has_grounds(
            decision, self._determinations
        ):
            message = f"this {decision.tag} is applied, but follows no confirmed fund_disruption"
            journal.warn("amendment-without-event", message, id, decision.source)

    def _determine(self, decision: FundDisruption, journal: Journal) -> None:
        occurred = occurrence_day(decision)
        finding = f"confirmed as of {occurred}" if occurred else "not confirmed"
        clause = f"4.6.{decision.disruption.replace('_', '-')}"
        journal.apply(decision, clause, outcome=f"{decision.disruption} {finding}")
        if occurred and decision.disruption == "fund_nav_event":
            row = self._latest_assets(decision.id, occurred)
            if row and not self._is_small(row):
                message = (
                    f"a fund_nav_event of {decision.id} is confirmed, but its assets of "
                    f"{row.date} are not below the limit"
                )
                journal.warn("fund-nav-event-unfounded", message, decision.id, decision.source)

    def _report_small(self, row: FundAssets, journal: Journal) -> None:
        currency = self._spec.currency
        detail = (
            f"{row.id} published assets of {row.currency or currency} {row.amount:,f} on "
            f"{row.date}, less than {currency} {self._spec.min_fund_assets:,f}"
        )
        journal.record(
            "fund_nav_event",
            "4.6.fund-nav-event",
            id=row.id,
            quantity="assets",
            after=row.amount,
            detail=detail,
            source=row.source,
        )
        message = f"{detail}. The index goes on unchanged unless the administrator amends it"
        journal.warn("fund-nav-event", message, row.id, row.source)

    def _latest_assets(self, id: str, day: datetime.date) -> FundAssets | None:
        rows = self._assets.get(id, [])
        count = bisect_right(rows, day, key=_DATE)
        return rows[count - 1] if count else None

    def _is_small(self, row: FundAssets) -> bool:
        return is_fund_nav_event(row.amount, self._exchange_rate(row), self._spec)

    def _exchange_rate(self, row: FundAssets) -> Decimal:
        if row.currency is None or row.currency == self._spec.currency:
            return Decimal(1)
        try:
            return self._fx.latest(row.currency, row.date).rate
        except InputError as error:
            raise InputError(error.cause, row.source, error.remedy) from None

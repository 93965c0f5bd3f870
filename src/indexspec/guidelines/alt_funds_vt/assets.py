"""The rows of `assets.csv`, and the Fund NAV Events that they show."""

import datetime
from bisect import bisect_right
from collections.abc import Collection
from decimal import Decimal
from operator import attrgetter

from attrs import frozen

from indexspec.guidelines.alt_funds_vt.decisions import FundDisruption
from indexspec.guidelines.alt_funds_vt.disruption import is_fund_nav_event
from indexspec.guidelines.alt_funds_vt.parameters import AltFundsSpec
from indexspec.guidelines.alt_funds_vt.state import AltFundsState, Journal
from indexspec.methods.exchange_rates import RateBook
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.fields import Id, NonNegative, checked
from indexspec.model.records import Record

_DATE = attrgetter("date")


@frozen(kw_only=True, field_transformer=checked)
class FundAssets(Record):
    """A fund's assets under management as published on `date`, by default in the index currency."""

    unique = ("date", "id")

    date: datetime.date
    id: Id
    amount: NonNegative
    currency: Id | None = None


class AssetBook:
    """Tests the funds' assets against the limit; nothing here changes a level."""

    def __init__(self, spec: AltFundsSpec, data: MarketData) -> None:
        self._spec, self._data = spec, data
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

    def check_ids(self, journal: Journal) -> None:
        """Warn of assets that belong to no known fund, when their first row falls due."""
        for id, (row, *_) in sorted(self._assets.items()):
            if journal.is_due(row.date) and id not in self._data.require_prices().columns:
                message = f"assets are given for {id}, which has no NAVs: is the id misspelt?"
                journal.warn("unknown-ids", message, id, row.source)

    def check_confirmed(
        self, decision: FundDisruption, occurred: datetime.date, journal: Journal
    ) -> None:
        """Warn if the assets on file contradict a confirmed Fund NAV Event."""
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

"""Testing the funds' assets for a Fund NAV Event. Nothing here changes a level."""

import datetime
from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from operator import attrgetter

from indexspec.guidelines.common import Cite, Journal, blaming, grouped
from ..assets import FundAssets
from ..decisions import FundDisruption
from ..disruption import is_fund_nav_event
from ..state import AltFundsState
from .navs import FundMarket

Assets = Mapping[str, Sequence[FundAssets]]

_DATE = attrgetter("date")


def by_fund(rows: Iterable[FundAssets]) -> Assets:
    """Each fund's published assets, by date."""
    return grouped(sorted(rows, key=attrgetter("id", "date")), lambda row: row.id)


def small_funds(
    market: FundMarket,
    assets: Assets,
    ids: Collection[str],
    state: AltFundsState | None,
    journal: Journal,
) -> frozenset[str]:
    """The funds in a Fund NAV Event. One that begins is recorded, and awaits a decision."""
    small = set(state.small_funds if state else ()).intersection(ids)
    for id in filter(assets.get, ids):
        known = _published_by(assets[id], journal.day)
        due = known[-1:]  # an entrant is judged by its latest assets alone
        if state and id in state.navs:
            due = known[bisect_right(known, state.date, key=_DATE) :]
        for row in due:
            if not _is_small(market, row):
                small.discard(id)
            elif id not in small:
                small.add(id)
                _report(market, row, journal)
    return frozenset(small)


def check_ids(market: FundMarket, assets: Assets, since: datetime.date, journal: Journal) -> None:
    """Warn of assets that belong to no known fund, when their first row falls due."""
    for id, rows in assets.items():
        if since < rows[0].date <= journal.day and id not in market.data.require_prices().columns:
            message = f"assets are given for {id}, which has no NAVs: is the id misspelt?"
            journal.warn("unknown-ids", message, id, rows[0])


def check_confirmed(
    market: FundMarket,
    assets: Assets,
    decision: FundDisruption,
    occurred: datetime.date,
    journal: Journal,
) -> None:
    """Warn if the assets on file contradict a confirmed Fund NAV Event."""
    known = _published_by(assets.get(decision.id, ()), occurred)
    if known and not _is_small(market, known[-1]):
        message = (
            f"a fund_nav_event of {decision.id} is confirmed, but its assets of "
            f"{known[-1].date} are not below the limit"
        )
        journal.warn("fund-nav-event-unfounded", message, decision.id, decision)


def _published_by(rows: Sequence[FundAssets], day: datetime.date) -> Sequence[FundAssets]:
    return rows[: bisect_right(rows, day, key=_DATE)]


def _is_small(market: FundMarket, row: FundAssets) -> bool:
    with blaming(row):
        rate = market.rate(row.currency or market.spec.currency, row.date)
    return is_fund_nav_event(row.amount, rate, market.spec)


def _report(market: FundMarket, row: FundAssets, journal: Journal) -> None:
    spec, clause = market.spec, Cite("4.6.fund-nav-event")
    detail = (
        f"{row.id} published assets of {row.currency or spec.currency} {row.amount:,f} on "
        f"{row.date}, less than {spec.currency} {spec.min_fund_assets:,f}"
    )
    journal.note("fund_nav_event", clause, row.id, row, detail, quantity="assets", after=row.amount)
    message = f"{detail}. The index goes on unchanged unless the administrator amends it"
    journal.warn("fund-nav-event", message, row.id, row)

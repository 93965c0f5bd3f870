"""The figures behind a security's three scores: given in the universe, or else calculated."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY
from indexspec.guidelines.common.restating import per_share, restated_dividend
from indexspec.model.actions import CorporateAction, Dividend, Rights
from .. import dividends, fundamentals
from ..decisions import DividendConfirmation
from ..inputs import Candidate, Fundamentals
from ..lookups import ArmadaMarket, named
from ..parameters import SelectionRules
from . import checks
from .candidates import company
from .snapshots import Snapshot

_ONE_YEAR = datetime.timedelta(days=365)


class Evidence(NamedTuple):
    """Figures by their column's name, None where data is missing, and where they come from."""

    figures: Mapping[str, Decimal | None]
    sources: Sequence[str]


def dps_columns(rules: SelectionRules) -> list[str]:
    """The names of the dividends per share of each year, the latest first."""
    return ["dps", *(f"dps_{n + 1}y" for n in range(rules.growth_years))]


def gather(snapshot: Snapshot, eligible: Sequence[Candidate]) -> dict[str, Evidence]:
    """The figures of each eligible security, for a share as of its row's date."""
    market, evidence, lacking = snapshot.market, {}, []
    cutoff = fundamentals.fundamentals_day(snapshot.days.selection, market.spec.schedule)
    begins = min((x.date for x in market.data.actions if isinstance(x, Dividend)), default=cutoff)
    for row in eligible:
        checks.check_size(snapshot, row)
        filed = _from_filings(snapshot, row, cutoff)
        paid = _from_dividends(snapshot, row, begins, cutoff)
        figures = {**filed.figures, **paid.figures}
        evidence[row.id] = Evidence(figures, (*filed.sources, *paid.sources))
        has_none = "payments" in figures and not any(paid.figures.values())
        is_too_young = row.listed and cutoff - row.listed < _ONE_YEAR  # to have its figures yet
        if (None in figures.values() or has_none) and not is_too_young:
            lacking.append(row.id)
    if lacking:
        message = f"flagged as ineligible for missing data: {named(lacking)}"
        snapshot.journal.warn("no-fundamentals", message)
    return evidence


def _from_filings(snapshot: Snapshot, row: Candidate, cutoff: datetime.date) -> Evidence:
    """Net debt, EBITDA and FFO."""
    market, given = snapshot.market, {name: getattr(row, name) for name in fundamentals.FIGURES}
    if not (wanted := [name for name, figure in given.items() if figure is None]):
        return Evidence(given, ())
    filings = market.filings.get(row.id) or market.filings.get(company(row), [])
    known = [filing for filing in filings if filing.filed <= cutoff]
    if row.id in market.beyond_cash:
        restate = partial(per_share, market, row.id, day=row.date, applies=partial(_counts, market))
        known = [
            evolve(x, ffo_per_share=x.ffo_per_share and restate(x.ffo_per_share, x.filed))
            for x in known
        ]
    filed = fundamentals.trailing_figures(known, cutoff)
    used = fundamentals.trailing_filings(known, cutoff)
    behind = {name: used[name] for name in wanted if used[name]}
    checks.check_filings(row.id, known, behind, cutoff, snapshot.journal)
    sources = [
        f"{name} from the filings for {', '.join(map(_period, reversed(rows)))}"
        for name, rows in behind.items()
    ]
    return Evidence(given | {name: getattr(filed, name) for name in wanted}, sources)


def _from_dividends(
    snapshot: Snapshot, row: Candidate, records_begin: datetime.date, cutoff: datetime.date
) -> Evidence:
    """Each year's regular dividends, and their number."""
    market, journal, rules = snapshot.market, snapshot.journal, snapshot.market.spec.selection
    figures: dict[str, Decimal | None] = {x: getattr(row, x, None) for x in dps_columns(rules)}
    if None not in figures.values():
        return Evidence(figures, ())
    years = dict(zip(figures, fundamentals.dividend_years(cutoff, rules), strict=True))
    begins = min(eve for eve, _ in years.values())
    rows = [x for x in market.actions_of(row.id) if isinstance(x, Dividend)]
    dates = sorted({day for x in rows if (day := x.paid or x.date) <= cutoff})
    recent = [x for x in rows if begins < (x.paid or x.date) <= cutoff]
    paid, unknown = _payments(market, row, recent, cutoff)
    totals = dict(zip(years, fundamentals.yearly_dividends(paid, cutoff, rules), strict=True))
    shown = {day: "?" if day in unknown else f"{paid[day]:.4f}" for day in (*paid, *unknown)}
    counts, sources, cut_short = {}, [], []
    for name, (eve, last) in years.items():
        if figures[name] is None:
            days = [day for day in dates if eve < day <= last]
            counts[name] = Decimal(len(days))
            listed = ", ".join(f"{shown[day]} on {day}" for day in days)
            sources.append(f"{name} from {listed or 'no payment'}")
            if fundamentals.is_cut_short(eve, dates, records_begin, row.listed):
                cut_short.append(name)
            elif unknown.isdisjoint(days):
                figures[name] = totals[name]
    if cut_short:
        message = f"the dividends of {row.id} on file begin on {dates[0]}, too late for its "
        journal.warn("short-dividend-history", message + ", ".join(cut_short), row.id, row)
    else:
        checks.check_payments(row, [counts.get(name) for name in years], journal)
    for x in market.actions_of(row.id):
        if isinstance(x, Rights) and begins < x.date <= row.date and not _counts(market, x):
            message = f"no close precedes these rights, so dividends of {x.id} are not restated"
            journal.warn("unrestated-dividends", message, x.id, x)
    payments = {name.replace("dps", "payments"): count for name, count in counts.items()}
    return Evidence(figures | payments, sources)


def _payments(
    market: ArmadaMarket, row: Candidate, rows: Sequence[Dividend], cutoff: datetime.date
) -> tuple[dict[datetime.date, Decimal], set[datetime.date]]:
    """The restated amounts by their day of payment, and the days with an unknown amount."""
    decided = market.decided(DividendConfirmation, until=cutoff)
    confirmed = {x.ex_date: x.amount for x in decided if x.id == row.id and not x.special}
    paid: dict[datetime.date, Decimal] = {}
    unknown = set()
    for one in rows:
        day = one.paid or one.date
        if (amount := confirmed.get(one.date, dividends.available_amount(one, cutoff))) is None:
            unknown.add(day)
            continue
        if row.id in market.beyond_cash:
            amount = restated_dividend(market, one, amount, row.date, partial(_counts, market))
        paid[day] = paid.get(day, Decimal(0)) + amount
    return paid, unknown


def _counts(market: ArmadaMarket, action: CorporateAction) -> bool:
    """Dividends go back further than prices need to, and rights cannot be valued without one."""
    if isinstance(action, Rights) and action.amount is not None:
        return market.last_close(action.id, action.date - ONE_DAY) is not None
    return market.is_valued(action)


def _period(filing: Fundamentals) -> str:
    return f"{filing.period_end}{' (annual)' if filing.period == 'annual' else ''}"

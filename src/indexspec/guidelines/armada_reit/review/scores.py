"""The figures behind a security's three scores: given in the universe, or else calculated."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from attrs import asdict, evolve

from indexspec.guidelines.common import ONE_DAY, Journal
from indexspec.guidelines.common.restating import per_share, restated_dividend
from indexspec.methods.snapshots import Window
from indexspec.model.actions import CorporateAction, Dividend, Rights
from .. import dividends, fundamentals, lookups
from ..decisions import DividendConfirmation
from ..inputs import Candidate, Fundamentals
from ..lookups import ArmadaMarket
from . import checks


class Evidence(NamedTuple):
    """Figures by their column's name, None where data is missing, and where they come from."""

    figures: Mapping[str, Decimal | None]
    sources: Sequence[str]


def dps_columns(market: ArmadaMarket) -> list[str]:
    """The names of the dividends per share of each year, the latest first."""
    return ["dps", *(f"dps_{n + 1}y" for n in range(market.spec.selection.growth_years))]


def from_filings(
    market: ArmadaMarket,
    row: Candidate,
    filings: Sequence[Fundamentals],
    cutoff: datetime.date,
    journal: Journal,
) -> Evidence:
    """Net debt, EBITDA, and FFO for a share as of the row's date."""
    given = {name: getattr(row, name) for name in fundamentals.FIGURES}
    if not (wanted := [name for name, figure in given.items() if figure is None]):
        return Evidence(given, ())
    restate = partial(per_share, market, row.id, day=row.date, applies=partial(_counts, market))
    known = [
        evolve(x, ffo_per_share=x.ffo_per_share and restate(x.ffo_per_share, x.filed))
        for x in filings
        if x.filed <= cutoff
    ]
    filed = asdict(fundamentals.trailing_figures(known, cutoff))
    used = fundamentals.trailing_filings(known, cutoff)
    behind = {name: used[name] for name in wanted if used[name]}
    checks.check_filings(row.id, known, behind, cutoff, journal)
    sources = [
        f"{name} from the filings for {', '.join(map(_period, reversed(rows)))}"
        for name, rows in behind.items()
    ]
    return Evidence(given | {name: filed[name] for name in wanted}, sources)


def from_dividends(
    market: ArmadaMarket,
    row: Candidate,
    records_begin: datetime.date,
    cutoff: datetime.date,
    journal: Journal,
) -> Evidence:
    """Each year's regular dividends for a share as of the row's date, and their number."""
    figures: dict[str, Decimal | None] = {x: getattr(row, x, None) for x in dps_columns(market)}
    if None not in figures.values():
        return Evidence(figures, ())
    rules = market.spec.selection
    years = dict(zip(figures, fundamentals.dividend_years(cutoff, rules), strict=True))
    begins = min(eve for eve, _ in years.values())
    rows = [x for x in market.actions_of(row.id) if isinstance(x, Dividend)]
    dates = sorted({day for x in rows if (day := x.paid or x.date) <= cutoff})
    paid, unknown = _payments(market, row, rows, (begins, cutoff))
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
    market: ArmadaMarket, row: Candidate, rows: Sequence[Dividend], period: Window
) -> tuple[dict[datetime.date, Decimal], set[datetime.date]]:
    """The restated amounts by their day of payment, and the days with an unknown amount."""
    eve, cutoff = period
    decided = market.decided(DividendConfirmation, until=cutoff)
    confirmed = {x.ex_date: x.amount for x in decided if x.id == row.id and not x.special}
    paid: dict[datetime.date, Decimal] = {}
    unknown = set()
    for one in rows:
        if not eve < (day := one.paid or one.date) <= cutoff:
            continue
        if (amount := confirmed.get(one.date, dividends.available_amount(one, cutoff))) is None:
            unknown.add(day)
        else:
            amount = restated_dividend(market, one, amount, row.date, partial(_counts, market))
            paid[day] = paid.get(day, Decimal(0)) + amount
    return paid, unknown


def _counts(market: ArmadaMarket, action: CorporateAction) -> bool:
    """Dividends go back further than prices need to, and rights cannot be valued without one."""
    if isinstance(action, Rights) and action.amount is not None:
        return market.last_close(action.id, action.date - ONE_DAY) is not None
    return lookups.is_valued(market, action)


def _period(filing: Fundamentals) -> str:
    return f"{filing.period_end}{' (annual)' if filing.period == 'annual' else ''}"

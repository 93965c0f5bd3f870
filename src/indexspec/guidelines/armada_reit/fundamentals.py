"""Section 2.2: the collection of fundamental data."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from statistics import median_low
from typing import Any

from attrs import evolve, frozen
from dateutil.relativedelta import relativedelta

from indexspec.model.clause import clause
from .inputs import Fundamentals
from .parameters import ScheduleRules, SelectionRules

FLOWS = ("ebitda", "ffo_per_share")
FIGURES = ("net_debt", *FLOWS)
_QUARTERS = 4
# Four quarters in a row end within about 275 days; with one missing they span a year.
_LONGEST_SPAN = datetime.timedelta(days=320)
_HALF_QUARTER = datetime.timedelta(days=45)
# By this much a regular payment comes earlier or later from one time to the next.
_DRIFT = datetime.timedelta(days=10)


@frozen(kw_only=True)
class Trailing:
    """The figures of the trailing twelve months; None where they are missing."""

    net_debt: Decimal | None
    ebitda: Decimal | None
    ffo_per_share: Decimal | None


@clause("armada-reit/2.2.cutoff")
def fundamentals_day(selection: datetime.date, rules: ScheduleRules) -> datetime.date:
    """The last 15th of a month up to the selection day."""
    months_back = 0 if selection.day >= rules.fundamentals_day else 1
    return selection - relativedelta(months=months_back, day=rules.fundamentals_day)


@clause("armada-reit/2.2.dividends")
def dividend_years(
    cutoff: datetime.date, rules: SelectionRules
) -> list[tuple[datetime.date, datetime.date]]:
    """The eve and the last day of each of four years to the cutoff, the latest first."""
    ends = [cutoff - relativedelta(years=back) for back in range(rules.growth_years + 2)]
    return [(eve, last) for last, eve in pairwise(ends)]


@clause("armada-reit/2.2.dividends")
def yearly_dividends(
    dividends: Mapping[datetime.date, Decimal], cutoff: datetime.date, rules: SelectionRules
) -> list[Decimal]:
    """The regular dividends per share in each of those years."""
    return [
        sum((amount for day, amount in dividends.items() if eve < day <= last), Decimal(0))
        for eve, last in dividend_years(cutoff, rules)
    ]


@clause("armada-reit/2.2.dividends")
def is_cut_short(
    eve: datetime.date,
    payments: Sequence[datetime.date],
    records_begin: datetime.date,
    listed: datetime.date | None,
) -> bool:
    """Whether the dividends of the year after `eve` are missing data, rather than unpaid.

    They are if the records begin too late for a payment that was due by the security's own rhythm.
    """
    if not payments or records_begin <= eve or (listed and listed > eve):
        return False
    gaps = [later - earlier for earlier, later in pairwise(payments)]
    rhythm = median_low(gaps or [datetime.timedelta(days=365)])
    return payments[0] - rhythm - _DRIFT > eve


@clause("armada-reit/2.2.quarterly-filings")
def known_filings(
    filings: Sequence[Fundamentals], period: str, cutoff: datetime.date
) -> list[Fundamentals]:
    """Each period's figures, the latest period first. An amendment changes only what it states."""
    by_end: dict[datetime.date, Fundamentals] = {}
    for row in sorted(filings, key=lambda row: row.filed):
        if row.period == period and row.filed <= cutoff:
            earlier = by_end.get(row.period_end)
            kept = {name: getattr(earlier, name) for name in _lacking(row) if earlier}
            by_end[row.period_end] = evolve(row, **kept) if kept else row
    return [by_end[end] for end in sorted(by_end, reverse=True)]


@clause("armada-reit/2.2.quarterly-filings")
def fourth_quarter(year: Fundamentals, quarters: Sequence[Fundamentals]) -> Fundamentals:
    """An annual filing as its last quarter: its net debt, and its flows less three quarters'."""
    lead = (_HALF_QUARTER, _LONGEST_SPAN)
    three = [one for one in quarters if lead[0] < year.period_end - one.period_end < lead[1]]
    flows: dict[str, Any] = {}
    for name in FLOWS:
        whole, part = getattr(year, name), _total(name, three)
        is_known = len(three) == _QUARTERS - 1 and None not in (whole, part)
        flows[name] = whole - part if is_known else None
    return evolve(year, **flows)


@clause("armada-reit/2.2.quarterly-filings", "armada-reit/2.2.annual-filing")
def trailing_filings(
    filings: Sequence[Fundamentals], cutoff: datetime.date
) -> dict[str, list[Fundamentals]]:
    """The filings behind each figure: the last four quarters, else the last annual one, or none.

    Of four quarters, the latest alone gives the net debt.
    """
    filed = known_filings(filings, "quarterly", cutoff)
    years = known_filings(filings, "annual", cutoff)
    fourths = [fourth_quarter(year, filed) for year in years if not last_quarter(year, filed)]
    quarters = sorted([*filed, *fourths], key=lambda row: row.period_end, reverse=True)[:_QUARTERS]
    ends = [quarter.period_end for quarter in quarters]
    if len(ends) < _QUARTERS or ends[0] - ends[-1] >= _LONGEST_SPAN:
        quarters = []
    preferred = {"net_debt": quarters[:1], **dict.fromkeys(FLOWS, quarters)}
    return {
        name: next((rows for rows in (best, years[:1]) if _total(name, rows) is not None), [])
        for name, best in preferred.items()
    }


@clause("armada-reit/2.2.quarterly-filings", "armada-reit/2.2.annual-filing")
def trailing_figures(filings: Sequence[Fundamentals], cutoff: datetime.date) -> Trailing:
    """Each figure, summed over the filings behind it."""
    behind = trailing_filings(filings, cutoff)
    return Trailing(**{name: _total(name, rows) for name, rows in behind.items()})


def last_quarter(year: Fundamentals, quarters: Sequence[Fundamentals]) -> Fundamentals | None:
    """The quarterly filing that ends with a year, if there is one."""
    return next((x for x in quarters if abs(year.period_end - x.period_end) <= _HALF_QUARTER), None)


def _lacking(filing: Fundamentals) -> list[str]:
    return [name for name in FIGURES if getattr(filing, name) is None]


def _total(figure: str, filings: Sequence[Fundamentals]) -> Decimal | None:
    values = [getattr(filing, figure) for filing in filings]
    return sum(values, Decimal(0)) if values and None not in values else None

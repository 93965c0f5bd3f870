"""Section 2.2: the collection of fundamental data."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import frozen
from dateutil.relativedelta import relativedelta

from indexspec.guidelines.armada_reit.inputs import Fundamentals
from indexspec.guidelines.armada_reit.parameters import ScheduleRules, SelectionRules
from indexspec.model.clause import clause

_QUARTERS = 4
# Four quarters in a row end within about 275 days; with one missing they span a year.
_LONGEST_SPAN = datetime.timedelta(days=320)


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
def yearly_dividends(
    dividends: Mapping[datetime.date, Decimal], cutoff: datetime.date, rules: SelectionRules
) -> list[Decimal]:
    """The regular dividends per share in each of four years to the cutoff, the latest first."""
    totals = []
    for back in range(rules.growth_years + 1):
        after, until = (cutoff - relativedelta(years=years) for years in (back + 1, back))
        paid = (amount for day, amount in dividends.items() if after < day <= until)
        totals.append(sum(paid, Decimal(0)))
    return totals


@clause("armada-reit/2.2.quarterly-filings", "armada-reit/2.2.annual-filing")
def trailing_figures(filings: Sequence[Fundamentals], cutoff: datetime.date) -> Trailing:
    """Flows summed over the last four quarters and net debt at their end, else the last year's."""
    quarters = _latest(filings, "quarterly", cutoff)[:_QUARTERS]
    annual = _latest(filings, "annual", cutoff)[:1]
    usable = (
        len(quarters) == _QUARTERS
        and quarters[0].period_end - quarters[-1].period_end < _LONGEST_SPAN
        and all(year.period_end <= quarters[0].period_end for year in annual)
    )
    recent = quarters if usable else []
    return Trailing(
        net_debt=_total("net_debt", recent[:1], annual),
        ebitda=_total("ebitda", recent, annual),
        ffo_per_share=_total("ffo_per_share", recent, annual),
    )


def _latest(
    filings: Sequence[Fundamentals], period: str, cutoff: datetime.date
) -> list[Fundamentals]:
    """The last version of each period's filing, the latest period first."""
    known = (row for row in filings if row.period == period and row.filed <= cutoff)
    by_end = {row.period_end: row for row in sorted(known, key=lambda row: row.filed)}
    return [by_end[end] for end in sorted(by_end, reverse=True)]


def _total(figure: str, *choices: Sequence[Fundamentals]) -> Decimal | None:
    for filings in choices:
        values = [getattr(filing, figure) for filing in filings]
        if values and None not in values:
            return sum(values, Decimal(0))
    return None

"""Section 1.2: how trading is measured."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from indexspec.guidelines.common import ONE_DAY
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from .parameters import ArmadaReadings, FastTrackRules, LiquidityRules

_QUARTER = 3


@clause("armada-reit/1.2.1.measures")
def adtv_windows(
    day: datetime.date, calendar: Calendar, rules: LiquidityRules
) -> list[tuple[datetime.date, datetime.date]]:
    """The first and last date of the three months up to each quarter, the current one first."""
    ends = range(0, rules.quarters * _QUARTER, _QUARTER)
    return [_months(day, end, rules.adtv_months, calendar) for end in ends]


@clause("armada-reit/1.2.1.measures")
def volume_windows(
    day: datetime.date, calendar: Calendar, rules: LiquidityRules
) -> list[list[tuple[datetime.date, datetime.date]]]:
    """The first and last date of each of the six months up to each quarter, the latest first."""
    ends = range(0, rules.quarters * _QUARTER, _QUARTER)
    return [
        [_months(day, end + month, 1, calendar) for month in range(rules.volume_months)]
        for end in ends
    ]


@clause("armada-reit/1.2.1.measures")
def traded_value(prices: Sequence[Decimal], volumes: Sequence[Decimal]) -> Decimal:
    """The sum of each day's close in the index currency x its volume."""
    return sum((price * volume for price, volume in zip(prices, volumes, strict=True)), Decimal(0))


@clause("armada-reit/1.2.1.measures")
def average_traded_value(traded_value: Decimal, days: int) -> Decimal:
    """ADTV = the sum of close x volume / business days; zero before the listing."""
    return traded_value / days if days else Decimal(0)


@clause("armada-reit/1.2.1.measures")
def shares_per_month(volumes: Sequence[Decimal], readings: ArmadaReadings) -> Decimal:
    """The shares traded in the weakest of the six months, or on average."""
    if readings.monthly_shares == "average":
        return sum(volumes, Decimal(0)) / len(volumes)
    return min(volumes)


@clause("armada-reit/1.2.1.composite")
def composite_volume(by_listing: Sequence[Decimal]) -> Decimal:
    """The trading of a share class on all its US exchanges together."""
    return sum(by_listing, Decimal(0))


@clause("armada-reit/1.2.2.tests")
def shares_per_22_days(volume: Decimal, days: int, rules: FastTrackRules) -> Decimal:
    """The shares traded since listing x 22 / the business days since then."""
    return volume * rules.days_per_month / days


def _months(
    day: datetime.date, back: int, length: int, calendar: Calendar
) -> tuple[datetime.date, datetime.date]:
    # From a month's last business day these are calendar months, however that month ends.
    ends_month = calendar.shift(day, 1).month != day.month
    end = day - relativedelta(months=back, day=31 if ends_month else None)
    before = day - relativedelta(months=back + length, day=31 if ends_month else None)
    return before + ONE_DAY, min(end, day)

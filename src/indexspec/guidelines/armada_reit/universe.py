"""Sections 1.1 to 1.3: the index, investable and eligible universes.

A test gives the reason why a security fails it, or None if it passes.
"""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from dateutil.relativedelta import relativedelta

from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from .inputs import ReitType, SecurityType
from .parameters import (
    ArmadaSpec,
    FastTrackRules,
    MemberRules,
    NewcomerRules,
    Thresholds,
    UniverseRules,
)
from .schedule import previous_month


@clause("armada-reit/1.1.1")
def reit_failure(reit_type: ReitType) -> str | None:
    """Only an equity REIT passes."""
    return None if reit_type == "equity" else f"not an equity REIT: {reit_type}"


@clause("armada-reit/1.1.2")
def security_failure(security_type: SecurityType, open_market: bool) -> str | None:
    """Only common or similar securities from a market open to foreign investors pass."""
    if security_type not in ("common", "similar"):
        return f"not a common security: {security_type}"
    return None if open_market else "its market is not freely investable"


@clause("armada-reit/1.1.3")
def exchange_failure(exchange: str, rules: UniverseRules) -> str | None:
    """Only a listing on a US exchange passes."""
    listed = exchange.casefold() in map(str.casefold, rules.exchanges)
    return None if listed else f"not on a US exchange: {exchange}"


@clause("armada-reit/1.2.1.newcomer-size")
def newcomer_size_failure(
    free_float: Decimal, market_cap: Decimal, rules: NewcomerRules
) -> str | None:
    """Free float >= 10% and full market cap > USD 300m."""
    return _size_failure(free_float, market_cap, rules)


@clause("armada-reit/1.2.1.newcomer-liquidity")
def newcomer_liquidity_failure(
    adtv: Sequence[Decimal], monthly_shares: Sequence[Decimal], rules: NewcomerRules
) -> str | None:
    """ADTV >= USD 1m and shares a month >= 250,000, in each of the three quarters."""
    return _liquidity_failure(min(adtv), min(monthly_shares), rules)


@clause("armada-reit/1.2.1.member-size")
def member_size_failure(free_float: Decimal, market_cap: Decimal, rules: MemberRules) -> str | None:
    """Free float >= 5% and full market cap > USD 100m."""
    return _size_failure(free_float, market_cap, rules)


@clause("armada-reit/1.2.1.member-liquidity")
def member_liquidity_failure(
    adtv: Sequence[Decimal], monthly_shares: Sequence[Decimal], rules: MemberRules
) -> str | None:
    """ADTV >= USD 0.2m in two quarters; and in one, ADTV >= USD 0.6m or 200,000 shares a month."""
    quarters_reached = sum(one >= rules.min_adtv for one in adtv)
    if quarters_reached < rules.adtv_quarters:
        return f"ADTV reaches {rules.min_adtv} in only {quarters_reached} of the quarters"
    if max(adtv) >= rules.high_adtv or max(monthly_shares) >= rules.min_monthly_shares:
        return None
    return "neither ADTV nor shares a month reach the higher threshold in any quarter"


@clause("armada-reit/1.2.2.window")
def is_fast_track(
    listed: datetime.date, year: int, month: int, calendar: Calendar, spec: ArmadaSpec
) -> bool:
    """Whether the review of that month is the first by whose deadline the security traded.

    For a March review the deadline is January's last business day.
    """
    lead = relativedelta(months=spec.fast_track.months_before, day=31)
    previous_review = previous_month(year, month, spec.schedule)
    deadline = calendar.preceding(datetime.date(year, month, 1) - lead)
    previous_deadline = calendar.preceding(datetime.date(*previous_review, 1) - lead)
    return previous_deadline < listed <= deadline


@clause("armada-reit/1.2.2.window")
def listing_failure(listed: datetime.date | None, first_quarter_end: datetime.date) -> str | None:
    """Off the fast track, a newcomer must have been listed in each of the three quarters."""
    if listed and listed > first_quarter_end:
        return f"listed on {listed}: too recent, and not on the fast track"
    return None


@clause("armada-reit/1.2.2.tests")
def fast_track_failure(
    free_float: Decimal,
    market_cap: Decimal,
    adtv: Decimal,
    monthly_shares: Decimal,
    rules: FastTrackRules,
) -> str | None:
    """The newcomers' thresholds, met once over the days since listing."""
    size = _size_failure(free_float, market_cap, rules)
    return size or _liquidity_failure(adtv, monthly_shares, rules)


@clause("armada-reit/1.3.1.largest", "armada-reit/1.3.1.switch", "armada-reit/1.3.1.exception")
def eligible_class(
    float_caps: Mapping[str, Decimal],
    current: str | None,
    decided: str | None,
    rules: UniverseRules,
) -> str:
    """The largest investable class, but the current one unless that is exceeded by 25%."""
    if decided is not None:
        return decided
    largest = max(sorted(float_caps), key=float_caps.__getitem__)
    if current is None:
        return largest
    needed = float_caps[current] * (1 + rules.share_class_margin)
    return largest if float_caps[largest] >= needed else current


@clause("armada-reit/1.3.2.most-liquid", "armada-reit/1.3.2.exception")
def pricing_source(adtv: Mapping[str, Decimal], decided: str | None) -> str:
    """The US listing with the highest ADTV, unless the Index Owner assigns another."""
    return decided or max(sorted(adtv), key=adtv.__getitem__)


def _size_failure(free_float: Decimal, market_cap: Decimal, rules: Thresholds) -> str | None:
    if free_float < rules.min_free_float:
        return f"free float below {rules.min_free_float}"
    if market_cap <= rules.market_cap_above:
        return f"market cap not above {rules.market_cap_above}"
    return None


def _liquidity_failure(adtv: Decimal, monthly_shares: Decimal, rules: Thresholds) -> str | None:
    if adtv < rules.min_adtv:
        return f"ADTV below {rules.min_adtv}"
    if monthly_shares < rules.min_monthly_shares:
        return f"shares a month below {rules.min_monthly_shares}"
    return None

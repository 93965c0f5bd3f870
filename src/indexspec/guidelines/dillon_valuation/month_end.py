"""After the close of a month's last Business Day: the ETP is held to its limit."""

from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.dillon_valuation import level, schedule, weighting
from indexspec.guidelines.dillon_valuation.ledger import Ledger


def limit_etp(ledger: Ledger, calculated: bool) -> None:
    """Check the ETP if the month ends today, or ended during a disruption that is now over."""
    day, standing = ledger.day, ledger.standing
    month_end = schedule.last_business_day(day.year, day.month, ledger.market.calendar)
    if day == month_end or standing.limit_due:
        ledger.standing = evolve(standing, limit_due=not calculated)
        if calculated and standing.etp:
            _sell_excess(ledger, standing.etp)


def _sell_excess(ledger: Ledger, etp: str) -> None:
    spec, shares, prices = ledger.market.spec, ledger.shares, ledger.all_prices()
    rules, value = spec.selection, level.index_value(shares, prices)
    weight = level.percentage_weight(shares[etp], prices[etp], value) if value else Decimal(0)
    if not weighting.exceeds_etp_limit(weight, rules):
        return
    limited = weighting.shares_at_etp_limit(shares, prices, etp, rules) if weight < 1 else {}
    if limited and level.rounded_shares(limited[etp], spec) == shares[etp]:
        return  # a weight set at the limit is above it only by the rounding of its shares
    sells = limited and spec.readings.etp_excess == "sold"
    message = f"the ETP {etp} closes the month at {weight:.4%}, above {rules.etp_limit:%}"
    ledger.warn("etp-above-limit", message + (", and is sold down" if sells else ""), etp)
    if sells:
        ledger.rescale("etp_limit", "2.1.etp-limit", limited)
        ledger.rebalanced = True

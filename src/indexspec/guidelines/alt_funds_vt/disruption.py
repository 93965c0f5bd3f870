"""Section 4.6: disruption events of a fund, and the amendments that may follow."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from .decisions import DeterminedNav, DeterminedVolatility, FundDisruption, Substitution
from .parameters import AltFundsReadings, AltFundsSpec, Fund


@clause("alt-funds-vt/4.6.fund-nav-event")
def is_fund_nav_event(assets: Decimal, exchange_rate: Decimal, spec: AltFundsSpec) -> bool:
    """Whether the assets under management are less than USD 150 million or its equivalent."""
    equivalent = assets * exchange_rate
    return equivalent < spec.min_fund_assets


@clause("alt-funds-vt/4.6.confirmation")
def occurrence_day(determination: FundDisruption) -> datetime.date | None:
    """The day of a confirmed event, by default that of the determination; None if unconfirmed."""
    return (determination.occurred or determination.date) if determination.confirmed else None


@clause("alt-funds-vt/4.6.grounds", "alt-funds-vt/3.2")
def has_grounds(
    amendment: Substitution | DeterminedVolatility, determinations: Sequence[FundDisruption]
) -> bool:
    """Whether an event was confirmed by the day of an amendment, for the very fund it replaces."""
    confirmed = [one.id for one in determinations if one.confirmed and one.date <= amendment.date]
    return amendment.id in confirmed if isinstance(amendment, Substitution) else bool(confirmed)


@clause("alt-funds-vt/4.6.substitution")
def substituted(funds: Sequence[Fund], decision: Substitution) -> tuple[Fund, ...]:
    """The Basket with the substitute in the affected fund's place and at its Fixed Weight."""
    weights = {fund.id: fund.weight for fund in funds}
    if decision.id not in weights or decision.other in weights:
        raise InputError(
            f"{decision.other} cannot replace {decision.id} on {decision.date}",
            decision.source,
            f"id must be in the basket and other outside it. It holds {', '.join(weights)}",
        )
    successor = Fund(id=decision.other, weight=weights[decision.id], nav_places=decision.nav_places)
    return tuple(successor if fund.id == decision.id else fund for fund in funds)


@clause("alt-funds-vt/4.6.substitution")
def exchange_day(
    calculation_day: datetime.date, last_nav_day: datetime.date, readings: AltFundsReadings
) -> datetime.date:
    """The day at whose NAVs two funds are exchanged: the last Calculation Day before the decision.

    Read otherwise, it is the last day before the decision on which the affected fund has a NAV.
    """
    return last_nav_day if readings.exchange_day == "last_nav" else calculation_day


@clause("alt-funds-vt/4.6.substitution")
def inherited_nav(substitute_nav: Decimal, affected_growth: Decimal) -> Decimal:
    """NAV(t-1) of a substitute, so that its ratio takes in the affected fund's last growth."""
    return substitute_nav / affected_growth


@clause("alt-funds-vt/4.6.volatility")
def amended_volatility(decision: DeterminedVolatility) -> Decimal:
    """The realised volatility that the administrator determined."""
    return decision.volatility


@clause("alt-funds-vt/4.6.other-amendments")
def amended_nav(decision: DeterminedNav) -> Decimal:
    """The NAV that the administrator determined."""
    return decision.price

"""The guideline's rules, applied to components: units of the funds at their NAVs."""

from collections.abc import Sequence
from decimal import Decimal

from indexspec.guidelines.common import ONE_DAY
from indexspec.guidelines.common.operating import (
    Action,
    Date,
    Figure,
    action_on,
    components_of,
    ex_date,
    figures_of,
    require,
    require_spec,
)
from indexspec.methods.accrual import simple_interest
from indexspec.model.clause import clause
from indexspec.model.converters import as_date, as_decimal
from indexspec.model.errors import InputError
from indexspec.model.records import NotionalRate
from indexspec.model.results import Component
from .basket import basket_units
from .day.actions import Basis, adjusted_navs
from .lookups import FundMarket, Today
from .parameters import AltFundsSpec


@clause("alt-funds-vt/4.1.basket")
def value_of(components: Sequence[Component]) -> Decimal:
    """B = the sum of units x NAV."""
    units, navs = figures_of(components)
    return sum((count * navs[id] for id, count in units.items()), Decimal(0))


@clause("alt-funds-vt/2.3")
def rebalance(spec: AltFundsSpec, components: Sequence[Component]) -> tuple[Component, ...]:
    """The components after any close: back at the Fixed Weights."""
    require_spec(spec, AltFundsSpec)
    (_, navs), funds = figures_of(components), spec.basket.funds
    if missing := [fund.id for fund in funds if not navs.get(fund.id)]:
        raise InputError(f"no component gives the NAV of {', '.join(missing)}")
    return components_of(basket_units(value_of(components), funds, navs), navs)


@clause("alt-funds-vt/4.3.cash")
def apply_action(
    spec: AltFundsSpec, components: Sequence[Component], action: Action
) -> tuple[Component, ...]:
    """The components at the NAVs that section 4.3 restates, each worth what it was."""
    require_spec(spec, AltFundsSpec)
    units, navs = figures_of(components)
    action = action_on(navs, action)
    bases = {id: Basis(navs[id], action.date - ONE_DAY) for id in units if navs[id]}
    with ex_date(Today, FundMarket, spec, action) as today:
        after = adjusted_navs(today, bases, action.date)
    return components_of({id: units[id] * navs[id] / after[id] for id in after}, after)


@clause("alt-funds-vt/4.1.day-count")
def accrue(
    spec: AltFundsSpec, amount: Figure, rate: NotionalRate, start: Date, end: Date
) -> Decimal:
    """An amount with its financing from one Calculation Day to the next: rate x ACT / 360."""
    require_spec(spec, AltFundsSpec)
    require(rate, NotionalRate, "a NotionalRate")
    financing = simple_interest(rate, as_date(start), as_date(end), spec.accrual.day_count_basis)
    return as_decimal(amount) * (1 + financing)

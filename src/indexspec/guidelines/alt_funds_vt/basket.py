"""Sections 2 and 4.1: the Basket."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import reduce

from indexspec.methods.rounding import rounded
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from .decisions import Substitution
from .disruption import substituted
from .parameters import AltFundsReadings, BasketRules, Fund


@clause("alt-funds-vt/2.2.components")
def initial_funds(rules: BasketRules) -> tuple[Fund, ...]:
    """The funds of the static Basket, each with its Fixed Weight and NAV Rounding."""
    return rules.funds


@clause("alt-funds-vt/2.2.components", "alt-funds-vt/3.2")
def index_components(rules: BasketRules, substitutions: Sequence[Substitution]) -> tuple[Fund, ...]:
    """The funds after the substitutions so far, which alone change the Basket."""
    in_order = sorted(substitutions, key=lambda decision: (decision.date, decision.id))
    return reduce(substituted, in_order, initial_funds(rules))


@clause("alt-funds-vt/2.2.nav-rounding")
def rounded_nav(nav: Decimal, fund: Fund, readings: AltFundsReadings) -> Decimal:
    """The NAV, rounded to the fund's NAV Rounding."""
    used = rounded(nav, fund.nav_places, readings.rounding)
    if not used:
        raise InputError(f"the NAV {nav} of {fund.id} is zero at {fund.nav_places} decimals")
    return used


@clause("alt-funds-vt/4.1.basket-start")
def initial_basket(rules: BasketRules) -> Decimal:
    """B on the Basket Start Date: 100."""
    return rules.base_level


@clause("alt-funds-vt/4.1.basket")
def basket_level(
    previous_basket: Decimal,
    funds: Sequence[Fund],
    navs: Mapping[str, Decimal],
    previous_navs: Mapping[str, Decimal],
) -> Decimal:
    """B(t) = B(t-1) x sum of w(i) x NAV(i, t) / NAV(i, t-1)."""
    nav_ratios = {fund.id: navs[fund.id] / previous_navs[fund.id] for fund in funds}
    growth = sum(fund.weight * nav_ratios[fund.id] for fund in funds)
    return previous_basket * growth


@clause("alt-funds-vt/2.3")
def basket_units(
    basket: Decimal, funds: Sequence[Fund], navs: Mapping[str, Decimal]
) -> Mapping[str, Decimal]:
    """The units that restore each Fixed Weight at a close: w(i) x B(t) / NAV(i, t)."""
    return {fund.id: fund.weight * basket / navs[fund.id] for fund in funds}

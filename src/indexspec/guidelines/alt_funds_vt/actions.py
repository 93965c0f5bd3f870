"""Section 4.3: the previous NAV, restated so that a corporate action alone moves nothing."""

from collections.abc import Sequence
from decimal import Decimal

from indexspec.methods.ex_dates import ends_listing, total_cash
from indexspec.model.actions import (
    CapitalReduction,
    CashAcquisition,
    CashDividend,
    CorporateAction,
    Delisting,
    Insolvency,
    Merger,
    Nationalization,
    ParValueConversion,
    Rights,
    ShareChange,
    Spinoff,
    Split,
    StockDistribution,
    StockDividend,
    TakeoverBid,
    TreasuryDividend,
)
from indexspec.model.clause import clause
from indexspec.model.errors import DecisionRequiredError, InputError
from .decisions import NavAdjustment
from .parameters import AltFundsReadings

_Extraordinary = Merger | CashAcquisition | TakeoverBid | Delisting | Insolvency | Nationalization


@clause("alt-funds-vt/4.3.cash")
def nav_after_cash(nav: Decimal, dividends: Sequence[CashDividend]) -> Decimal:
    """NAV - the gross cash paid per unit."""
    cash = total_cash(dividends, nav)
    return nav - cash


@clause("alt-funds-vt/4.3.split")
def nav_after_split(nav: Decimal, action: Split | CapitalReduction | ParValueConversion) -> Decimal:
    """NAV x units before / units after."""
    if isinstance(action, ParValueConversion):
        return nav * action.new_par / action.former_par
    return nav * action.held / action.new


@clause("alt-funds-vt/4.3.stock-distribution")
def nav_after_new_units(nav: Decimal, action: StockDividend | TreasuryDividend) -> Decimal:
    """(NAV x held + dividend disadvantage x new) / (held + new)."""
    disadvantage = action.disadvantage if isinstance(action, StockDividend) else None
    return (nav * action.held + (disadvantage or 0) * action.new) / (action.held + action.new)


@clause("alt-funds-vt/4.3.capital-increase")
def nav_after_rights(nav: Decimal, action: Rights) -> Decimal:
    """(NAV x held + cost x new) / (held + new), unless a new unit costs more than the NAV."""
    cost = _amount(action, "the subscription price") + (action.disadvantage or 0)
    ex_rights = (nav * action.held + cost * action.new) / (action.held + action.new)
    return min(nav, ex_rights)


@clause("alt-funds-vt/4.3.other-company")
def nav_after_spinoff(nav: Decimal, action: Spinoff | StockDistribution) -> Decimal:
    """NAV - the price of the other company's share x new / held."""
    distributed = _amount(action, f"the price of {action.other}") * action.new / action.held
    if distributed >= nav:
        raise InputError(
            f"the {action.tag} of {action.id} on {action.date} is worth {distributed:.4f}, "
            f"which is not below the previous NAV of {nav:.4f}",
            action.source,
            "Check amount, new and held",
        )
    return nav - distributed


@clause("alt-funds-vt/4.3.repurchase")
def nav_after_share_change(nav: Decimal, action: ShareChange) -> Decimal:
    """A fund issues and redeems units at its NAV, which therefore stands."""
    return nav


@clause("alt-funds-vt/4.3.extraordinary")
def nav_after_extraordinary(nav: Decimal, action: CorporateAction) -> Decimal:
    """A fund that absorbs another or is relisted goes on, less any cash paid to its holders.

    All else needs a decision.
    """
    cash = (action.amount or 0) if isinstance(action, Merger) else 0
    if _goes_on(action) and cash < nav:
        return nav - cash
    raise DecisionRequiredError(
        f"the guideline gives no treatment for the {action.tag} of {action.id} on {action.date}",
        action.source,
        f"Add a substitution or a nav_adjustment of {action.id}, dated {action.date}, to "
        "decisions.csv",
    )


@clause("alt-funds-vt/4.3.deviation")
def nav_as_decided(nav: Decimal, decision: NavAdjustment) -> Decimal:
    """NAV x the factor that the administrator determined."""
    return nav * decision.factor


@clause("alt-funds-vt/4.3.deviation")
def replaced_actions(
    of_its_date: Sequence[CorporateAction], readings: AltFundsReadings
) -> Sequence[CorporateAction]:
    """A factor stands for all of them; read otherwise, for any without a standard treatment."""
    untreated = [action for action in of_its_date if _needs_decision(action)]
    return untreated if untreated and readings.nav_adjustment != "all_actions" else of_its_date


def _needs_decision(action: CorporateAction) -> bool:
    if isinstance(action, CashDividend | Rights | Spinoff | StockDistribution):
        return action.amount is None
    return isinstance(action, _Extraordinary) and not _goes_on(action)


def _goes_on(action: CorporateAction) -> bool:
    return isinstance(action, Merger | Delisting) and not ends_listing(action)


def _amount(action: Rights | Spinoff | StockDistribution, meaning: str) -> Decimal:
    if action.amount is None:
        raise DecisionRequiredError(
            f"the {action.tag} of {action.id} on {action.date} has no amount",
            action.source,
            f"Give {meaning} as amount, or add a nav_adjustment to decisions.csv",
        )
    return action.amount

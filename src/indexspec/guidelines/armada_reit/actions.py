"""Section 6.4: adjusted prices and shares. Holders receive `new` (B) for every `held` (A)."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from attrs import evolve, frozen

from indexspec.methods.entitlements import one_share
from indexspec.methods.ex_dates import share_ratio
from indexspec.model.actions import (
    CorporateAction,
    Rights,
    Spinoff,
    StockDistribution,
    StockDividend,
)
from indexspec.model.clause import clause
from indexspec.model.errors import InputError

Handout = Spinoff | StockDistribution


@frozen(kw_only=True)
class Adjusted:
    """The price and the number of shares after an action."""

    price: Decimal
    shares: Decimal


@clause("armada-reit/6.4.cash-dividend", "armada-reit/6.4.special-dividend")
def after_cash_dividend(price: Decimal, dividend: Decimal, tax: Decimal) -> Decimal:
    """p - dividend x (1 - withholding tax)."""
    net_dividend = dividend * (1 - tax)
    return price - net_dividend


@clause("armada-reit/6.4.split", "armada-reit/5.1.ex-date")
def after_split(price: Decimal, shares: Decimal, new: Decimal, held: Decimal) -> Adjusted:
    """p x A / B and q x B / A."""
    return Adjusted(price=price * held / new, shares=shares * new / held)


@clause("armada-reit/6.4.rights", "armada-reit/5.1.ex-date")
def after_rights(
    price: Decimal,
    shares: Decimal,
    new: Decimal,
    held: Decimal,
    subscription: Decimal | None,
    close: Decimal | None = None,
) -> Adjusted:
    """(p x A + subscription x B) / (A + B) and q x (A + B) / A, if subscribed below the close.

    The close is p, unless the day's dividends have come off that.
    """
    if subscription is None or subscription >= (close or price):
        return Adjusted(price=price, shares=shares)
    return Adjusted(
        price=(price * held + subscription * new) / (held + new),
        shares=shares * (held + new) / held,
    )


@clause("armada-reit/6.4.rights")
def close_for_rights(close: Decimal, earlier: Sequence[CorporateAction]) -> Decimal:
    """The previous close, per share after the splits and stock dividends among earlier actions."""
    return one_share(close, list(filter(share_ratio, earlier))).price


@clause("armada-reit/6.4.rights", "armada-reit/6.4.stock-dividend")
def without_disadvantage(action: CorporateAction) -> CorporateAction:
    """The formulas have no term for a dividend that new shares lack."""
    if isinstance(action, Rights | StockDividend):
        return evolve(action, disadvantage=None)
    return action


@clause("armada-reit/6.4.stock-dividend", "armada-reit/5.1.ex-date")
def after_stock_dividend(
    price: Decimal, shares: Decimal, new: Decimal, held: Decimal, tax: Decimal
) -> Adjusted:
    """p x A / (A + B) and q x (A + B) / A, where B is net of any withholding tax."""
    net_new = new * (1 - tax)
    return Adjusted(price=price * held / (held + net_new), shares=shares * (held + net_new) / held)


@clause("armada-reit/6.4.treasury-dividend")
def after_treasury_dividend(price: Decimal, new: Decimal, held: Decimal, tax: Decimal) -> Decimal:
    """As a cash dividend of p x B / (A + B)."""
    dividend = price * new / (held + new)
    return after_cash_dividend(price, dividend, tax)


@clause("armada-reit/6.4.other-company", "armada-reit/6.4.spinoff")
def next_handout(waiting: Sequence[Handout], held: Collection[str]) -> Handout | None:
    """A component's own handouts come before those of its shares, which are then without them."""
    ready = [action for action in waiting if action.id in held]
    payers = {action.id for action in ready}
    return min(ready, key=lambda action: action.other in payers, default=None)


@clause("armada-reit/6.4.other-company", "armada-reit/6.4.spinoff")
def entitled_part(
    close: Decimal, earlier: Sequence[CorporateAction], later: Sequence[CorporateAction]
) -> Decimal:
    """The part of a payer's shares that was there for a handout: not those of later rights."""
    before = [action for action in earlier if share_ratio(action) or isinstance(action, Rights)]
    after = [action for action in later if share_ratio(action) or isinstance(action, Rights)]
    then = one_share(close, before, rights_test="close").shares
    return then / one_share(close, [*before, *after], rights_test="close").shares


@clause("armada-reit/6.4.other-company")
def distributed_shares(new: Decimal, held: Decimal, tax: Decimal) -> Decimal:
    """The other company's shares for one share held: B x (1 - withholding tax) / A."""
    return new * (1 - tax) / held


@clause("armada-reit/6.4.other-company")
def after_distribution(price: Decimal, received: Decimal, their_price: Decimal) -> Decimal:
    """p - the shares received x their price, so that the divisor need not change."""
    value = received * their_price
    if value >= price:
        cause = f"shares worth {value:.4f} are not below the previous close of {price:.4f}"
        raise InputError(cause, remedy="Check new, held and amount")
    return price - value

"""What a day's corporate actions do to one share.

Whatever moves a price or a count across an ex-date asks `one_share`. The guidelines' own formulas
for a held position stay as their clauses, and a property test holds them to it.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Literal

from attrs import evolve, frozen

from indexspec.methods.ex_dates import ends_listing, share_ratio, total_cash
from indexspec.model.actions import (
    CashDividend,
    CorporateAction,
    Merger,
    Rights,
    Spinoff,
    StockDistribution,
    StockDividend,
    TreasuryDividend,
)
from indexspec.model.clause import method
from indexspec.model.errors import InputError
from indexspec.model.frozenmap import FrozenMap

RightsTest = Literal["ex_price", "close"]

_ZERO, _ONE = Decimal(0), Decimal(1)


@frozen(kw_only=True)
class Entitlement:
    """What the holder of one share has after some actions, before tax.

    That is `shares` of the same security, each at the theoretical `price`, shares of `others`, and
    `cash`. New shares cost `paid`, which includes any dividend that they lack. An earlier amount
    per share is divided by `dilution` to compare with a later one.
    """

    price: Decimal
    shares: Decimal = _ONE
    others: Mapping[str, Decimal] = FrozenMap()
    cash: Decimal = _ZERO
    paid: Decimal = _ZERO
    dilution: Decimal = _ONE


@method
def one_share(
    price: Decimal,
    actions: Sequence[CorporateAction],
    other_prices: Mapping[str, Decimal] = FrozenMap(),
    rights_test: RightsTest = "ex_price",
) -> Entitlement:
    """From a security's previous price and its actions of one day, in order, to what results.

    `other_prices` are those of distributed securities, in this one's currency; without one, the
    action's `amount` serves. Rights are taken up if they cost less than the price after the day's
    earlier actions or, with `rights_test="close"`, less than the previous close after splits.
    """
    holder = Entitlement(price=price)
    for action in actions:
        limit = price / holder.dilution if rights_test == "close" else holder.price
        holder = _after(holder, action, other_prices, limit)
    return holder


def _after(
    holder: Entitlement,
    action: CorporateAction,
    other_prices: Mapping[str, Decimal],
    rights_limit: Decimal,
) -> Entitlement:
    if isinstance(action, CashDividend):
        return _paid_out(holder, total_cash((action,), holder.price))
    match action:
        case Merger(amount=Decimal()) if action.retained:
            return _paid_out(holder, total_cash((action,), holder.price))
        case StockDividend(disadvantage=Decimal() as cost) if cost:
            return _subscribed(holder, action.new, action.held, min(cost, holder.price))
        case TreasuryDividend():
            return _renumbered(holder, action.held + action.new, action.held)
        case Rights(amount=Decimal() as subscription):
            cost = subscription + (action.disadvantage or _ZERO)
            if cost < rights_limit:
                return _subscribed(holder, action.new, action.held, cost)
        case Spinoff() | StockDistribution():
            return _distributed(holder, action, other_prices.get(action.other, action.amount))
    if ratio := share_ratio(action):
        return _renumbered(holder, *ratio)
    return _left(holder, action) if ends_listing(action) else holder


def _paid_out(holder: Entitlement, amount: Decimal) -> Entitlement:
    return evolve(holder, price=holder.price - amount, cash=holder.cash + holder.shares * amount)


def _renumbered(holder: Entitlement, after: Decimal, before: Decimal) -> Entitlement:
    return evolve(
        holder,
        price=holder.price * before / after,
        shares=holder.shares * after / before,
        dilution=holder.dilution * after / before,
    )


def _subscribed(holder: Entitlement, new: Decimal, held: Decimal, cost: Decimal) -> Entitlement:
    if not cost:
        return _renumbered(holder, held + new, held)
    ex_price = (holder.price * held + cost * new) / (held + new)
    return evolve(
        holder,
        price=ex_price,
        shares=holder.shares * (held + new) / held,
        paid=holder.paid + holder.shares * cost * new / held,
        dilution=holder.dilution * holder.price / ex_price,
    )


def _distributed(
    holder: Entitlement, action: Spinoff | StockDistribution, their_price: Decimal | None
) -> Entitlement:
    if their_price is None:
        cause = f"{action.other}, which {action.id} hands out on {action.date}, has no price"
        raise InputError(cause, action.source, "Give its price as the amount, or add its close")
    value = their_price * action.new / action.held
    if value and value >= holder.price:
        raise InputError(
            f"the shares of {action.other} that {action.id} hands out on {action.date} are worth "
            f"{value:.4f}, which is not below its own price of {holder.price:.4f}",
            action.source,
            "Check new, held and amount",
        )
    others = _with(holder.others, action.other, holder.shares * action.new / action.held)
    return evolve(holder, price=holder.price - value, others=others)


def _left(holder: Entitlement, action: CorporateAction) -> Entitlement:
    """The terms of an exit. One that states none is worth the last price."""
    amount: Decimal | None = getattr(action, "amount", None)
    others, otherwise = holder.others, holder.price
    if isinstance(action, Merger) and action.other and action.new and action.held:
        others = _with(others, action.other, holder.shares * action.new / action.held)
        otherwise = _ZERO
    cash = holder.shares * (otherwise if amount is None else amount)
    return evolve(holder, shares=_ZERO, others=others, cash=holder.cash + cash)


def _with(others: Mapping[str, Decimal], id: str, shares: Decimal) -> Mapping[str, Decimal]:
    return FrozenMap({**others, id: others.get(id, _ZERO) + shares})

"""Moving a price, a share count or an amount per share across the ex-dates between two days.

`applies` picks the actions that count, where a guideline leaves some out. A dividend of unknown
amount moves nothing here: an index that takes it refuses it, or warns.
"""

import datetime
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from operator import attrgetter

from indexspec.methods.entitlements import Entitlement, one_share
from indexspec.methods.ex_dates import share_ratio
from indexspec.model.actions import (
    CashDividend,
    CorporateAction,
    Merger,
    Rights,
    ShareChange,
    Spinoff,
    StockDistribution,
    StockDividend,
    TreasuryDividend,
)
from indexspec.model.errors import InsufficientHistoryError
from indexspec.model.spec import Spec
from .market import ONE_DAY, Market

Applies = Callable[[CorporateAction], bool]

_UNCHANGED = Entitlement(price=Decimal(1))


def _always(_: CorporateAction) -> bool:
    return True


def _is_unknown(action: CorporateAction) -> bool:
    return isinstance(action, CashDividend) and action.amount is None


def entitlement(
    market: Market[Spec],
    price: Decimal,
    actions: Sequence[CorporateAction],
    applies: Applies = _always,
) -> Entitlement:
    """`one_share` for one security and day, with the price of whatever it hands out."""
    handed_out = (x for x in actions if isinstance(x, Spinoff | StockDistribution))
    found = {x.other: distributed_price(market, x, applies) for x in handed_out}
    prices = {id: their_price for id, their_price in found.items() if their_price is not None}
    return one_share(price, [x for x in actions if not _is_unknown(x)], prices, market.rights_test)


def distributed_price(
    market: Market[Spec], action: Spinoff | StockDistribution, applies: Applies = _always
) -> Decimal | None:
    """One share handed out, in the payer's currency: `amount`, its last price, or its first."""
    if action.amount is not None:
        return action.amount
    eve, other = action.date - ONE_DAY, action.other
    if price := last_price(market, other, eve, applies):
        price = _ex_price(market, price, action, lambda x: x is not action and applies(x))
    price = price or market.close(other, action.date)
    theirs, ours = market.currency(other), market.currency(action.id)
    if price is None or theirs == ours:
        return price
    return price * market.rate(theirs, eve) / market.rate(ours, eve)


def _ex_price(
    market: Market[Spec], price: Decimal, action: Spinoff | StockDistribution, applies: Applies
) -> Decimal | None:
    """The terms are in the other company's shares as they trade on the ex-date.

    Only a spun-off company brings along what it hands out itself on that day.
    """
    own = [x for x in market.actions_of(action.other) if x.date == action.date and applies(x)]
    handouts = [x for x in own if isinstance(x, Spinoff | StockDistribution)]
    if isinstance(action, Spinoff):
        own = [x for x in own if x not in handouts]
    elif any(distributed_price(market, x, applies) is None for x in handouts):
        return None
    return entitlement(market, price, own, applies).price


def carried_price(
    market: Market[Spec],
    id: str,
    price: Decimal,
    as_of: datetime.date,
    day: datetime.date,
    applies: Applies = _always,
) -> Decimal:
    """The theoretical price on `day` of a security that last stood at `price` on `as_of`."""
    for actions in _by_day(market, id, as_of, day, applies):
        price = entitlement(market, price, actions, applies).price
    return price


def last_price(
    market: Market[Spec], id: str, day: datetime.date, applies: Applies = _always
) -> Decimal | None:
    """The latest close up to a day, carried through the actions since, in its own currency."""
    last = market.last_close(id, day)
    return last and carried_price(market, id, last[1], last[0], day, applies)


def shares_outstanding(
    market: Market[Spec],
    id: str,
    shares: Decimal,
    as_of: datetime.date,
    day: datetime.date,
    applies: Applies = _always,
) -> Decimal:
    """A company's share count of `as_of`, as it stands on a later or an earlier day.

    A share change that gives only the new count cannot be taken back, and is left in.
    """
    forward = as_of <= day
    for actions in _by_day(market, id, min(as_of, day), max(as_of, day), applies):
        issues = [x for x in actions if not isinstance(x, TreasuryDividend)]
        growth = _renumbering(market, issues, applies).shares
        changes = [x for x in actions if isinstance(x, ShareChange)]
        for change in changes:
            growth *= change.new / change.held if change.new and change.held else 1
        if not any(change.from_merger for change in changes):
            for merger in (x for x in actions if isinstance(x, Merger)):
                growth /= merger.retained or 1
        shares = shares * growth if forward else shares / growth
        if forward:
            shares = next((change.amount for change in changes if change.amount), shares)
    return shares


def per_share(
    market: Market[Spec],
    id: str,
    amount: Decimal,
    as_of: datetime.date,
    day: datetime.date,
    applies: Applies = _always,
) -> Decimal:
    """An amount per share of `as_of`, restated to a share of a later or an earlier day."""
    for actions in _by_day(market, id, min(as_of, day), max(as_of, day), applies):
        dilution = _renumbering(market, actions, applies).dilution
        amount = amount / dilution if as_of <= day else amount * dilution
    return amount


def restated_dividend(
    market: Market[Spec],
    dividend: CashDividend,
    amount: Decimal,
    day: datetime.date,
    applies: Applies = _always,
) -> Decimal:
    """A past dividend's `amount` per share of a later day, under either order of actions."""
    eve = dividend.date - ONE_DAY
    (same_day,) = _by_day(market, dividend.id, eve, dividend.date, _always)
    earlier = list(filter(applies, same_day[: same_day.index(dividend)]))
    amount *= _renumbering(market, earlier, applies).dilution
    return per_share(market, dividend.id, amount, eve, day, applies)


def _by_day(
    market: Market[Spec], id: str, after: datetime.date, until: datetime.date, applies: Applies
) -> Iterator[list[CorporateAction]]:
    between = (x for x in market.actions_of(id) if after < x.date <= until and applies(x))
    return (list(actions) for _, actions in groupby(between, attrgetter("date")))


def _renumbering(
    market: Market[Spec], actions: Sequence[CorporateAction], applies: Applies
) -> Entitlement:
    """One day's effect on the number of shares. Only new shares that cost something need prices."""
    costly = next(filter(_has_cost, actions), None)
    if costly is None:
        free = [x for x in actions if share_ratio(x) or isinstance(x, TreasuryDividend)]
        return one_share(Decimal(1), free) if free else _UNCHANGED
    eve = costly.date - ONE_DAY
    price = last_price(market, costly.id, eve, applies)
    if price is None:
        cause = f"the {costly.tag} of {costly.id} on {costly.date} needs a close up to {eve}"
        raise InsufficientHistoryError(cause, costly.source, "Add that close to the prices")
    last = max(n for n, x in enumerate(actions) if isinstance(x, Rights) or share_ratio(x))
    later = [x for x in actions[last + 1 :] if isinstance(x, TreasuryDividend)]
    return entitlement(market, price, [*actions[: last + 1], *later], applies)


def _has_cost(action: CorporateAction) -> bool:
    if isinstance(action, Rights):
        return action.amount is not None
    return isinstance(action, StockDividend) and bool(action.disadvantage)

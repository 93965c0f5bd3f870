"""What each position contributed to the day's move. It is no part of any guideline."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from math import prod
from typing import NamedTuple

from indexspec.audit.explain.parts import Contribution
from indexspec.audit.explain.replay import Replay
from indexspec.engine.loop import Bound
from indexspec.methods.entitlements import one_share
from indexspec.methods.ex_dates import share_ratio
from indexspec.model.actions import CorporateAction, Rights, Spinoff, StockDistribution
from indexspec.model.results import Event, Holdings, Reweighting

_NONE, _ONE = Decimal(0), Decimal(1)
_PRICES = ("price", "previous_nav")
_REINVESTED = ("dividend", "special_dividend", "spinoff", "rights", "share_adjustment")
# What rounding 500 numbers of shares to six places can lose: a fifth of a basis point.
_CLOSE_ENOUGH = Decimal("0.00002")


class _Move(NamedTuple):
    """From `previous` to `price`. One earlier share, at `cost`, is now `units` and has `gain`."""

    previous: Decimal
    price: Decimal
    cost: Decimal
    units: Decimal
    gain: Decimal


def attribution(day: Replay, index: Bound) -> tuple[tuple[Contribution, ...], bool]:
    """Every position, the largest contribution first; and whether they add up to the move."""
    before = day.previous_holdings or Holdings(date=day.since, shares={}, prices={})
    now = {x.id: x for x in day.holdings.components}
    ids = sorted({*before.shares, *now})
    moves = dict(_moves(day, before, ids, index)) if day.previous_holdings else {}
    # A guideline may trade before the open or after the close. The day's real move tells which.
    candidates = [_parts(values, moves) for values in _opening_values(day, before, moves)]
    parts, complete = candidates[0], False
    for move, margin in _real_moves(day, before, index):
        closest = min(candidates, key=lambda x: abs(sum(x.values()) - move))
        if not complete and abs(sum(closest.values()) - move) <= margin:
            parts, complete = closest, True
    found = (
        Contribution(
            id=id,
            previous_shares=before.shares.get(id, _NONE),
            shares=now[id].shares if id in now else _NONE,
            previous_price=moves[id].previous if id in moves else before.prices.get(id),
            price=moves[id].price if id in moves else day.holdings.prices.get(id),
            weight=now[id].weight if id in now else _NONE,
            move=moves[id].gain if id in parts else None,
            basket_bp=parts[id] * 10_000 if id in parts else None,
        )
        for id in ids
    )
    return tuple(sorted(found, key=lambda x: (-abs(x.basket_bp or _NONE), -x.weight))), complete


def _parts(values: Mapping[str, Decimal], moves: Mapping[str, _Move]) -> dict[str, Decimal]:
    total = sum(values.values()) or _ONE
    return {id: value / total * moves[id].gain for id, value in values.items()}


def _opening_values(
    day: Replay, before: Holdings, moves: Mapping[str, _Move]
) -> Iterator[dict[str, Decimal]]:
    """The baskets that may have been held through the day, valued at the previous close."""
    now = day.holdings.shares
    for shares in (now, *(x.before for x in day.step.changes if isinstance(x, Reweighting))):
        yield {id: shares[id] / x.units * x.cost for id, x in moves.items() if id in shares}
    earlier = {id: count * before.prices[id] for id, count in before.shares.items()}
    yield {id: value for id, value in earlier.items() if id in moves}
    leaving, entering = list(earlier.keys() - now.keys()), list(now.keys() - earlier.keys())
    if len(leaving) == len(entering) == 1:  # one took the other's place
        earlier[entering[0]] = earlier.pop(leaving[0])
        yield {id: value for id, value in earlier.items() if id in moves}


def _real_moves(day: Replay, before: Holdings, index: Bound) -> Iterator[tuple[Decimal, Decimal]]:
    """The move of the basket's value and, for an index with a divisor, that of the level."""
    old, new = (
        sum(count * x.prices[id] for id, count in x.shares.items()) for x in (before, day.holdings)
    )
    if old and not _new_divisor(day):
        yield Decimal(new) / old - 1, _CLOSE_ENOUGH
    if day.previous_level and day.previous_level.value and day.level.value is not None:
        previous = day.previous_level.value
        yield day.level.value / previous - 1, _ONE.scaleb(-index.spec.level_places) / previous


def _moves(
    day: Replay, before: Holdings, ids: list[str], index: Bound
) -> Iterator[tuple[str, _Move]]:
    prices, currency, date = index.data.require_prices(), index.spec.currency, day.level.date
    due = [action for action in index.data.actions if day.since < action.date <= date]
    events = [x for x in day.step.changes if isinstance(x, Event)]
    spun_off = {x.id for x in events if x.kind in (Spinoff.tag, StockDistribution.tag)}
    for id in ids:
        quoted = prices.currencies.get(id, currency) == currency
        previous = before.prices.get(id) or (prices.close(id, day.since) if quoted else None)
        price = day.holdings.prices.get(id, prices.close(id, date) if quoted else None)
        if previous and price is not None and (id in before.shares or id not in spun_off):
            own = [action for action in due if action.id == id]
            units, extra = _entitlement(own, [x for x in events if x.id == id], spun_off, day)
            # Under a divisor, new shares from rights are paid for with money from outside.
            paid = (x.amount or 0 for x in own if isinstance(x, Rights) and _new_divisor(day))
            cost = previous + sum(paid) * (units - 1)
            yield id, _Move(previous, price, cost, units, units * (price + extra) / cost - 1)


def _new_divisor(day: Replay) -> bool:
    return any(isinstance(x, Event) and x.quantity == "divisor" for x in day.step.changes)


def _entitlement(
    actions: list[CorporateAction], events: list[Event], spun_off: set[str], day: Replay
) -> tuple[Decimal, Decimal]:
    """The shares that one share has become, and the value of what was spun off from each."""
    ratios = [(x, x.after / x.before) for x in events if x.before and x.after]
    kinds = {"nav_adjustment", *(action.tag for action in actions)}
    # A guideline either adjusts the previous price, or gives the index more shares.
    if adjusted := [ratio for x, ratio in ratios if x.quantity in _PRICES and x.kind in kinds]:
        return 1 / prod(adjusted, start=_ONE), _NONE
    reinvested = (ratio for x, ratio in ratios if x.quantity == "shares" and x.kind in _REINVESTED)
    received = (
        day.holdings.prices.get(x.other, _NONE) * x.new / x.held
        for x in actions
        if isinstance(x, Spinoff | StockDistribution) and x.other in spun_off
    )
    split = one_share(_ONE, [x for x in actions if share_ratio(x)]).shares
    return prod(reinvested, start=split), sum(received, _NONE)

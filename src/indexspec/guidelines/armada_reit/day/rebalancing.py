"""Putting a review into effect, at the closes of its implementation day."""

from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY, Cite, Journal
from indexspec.guidelines.common.restating import per_share
from indexspec.model.actions import CashAcquisition, Merger
from indexspec.model.records import Decision
from .. import deletions, lookups, share_changes
from ..decisions import Eligibility, Replacement
from ..lookups import ArmadaMarket
from ..review.weights import Composition, Departed
from ..state import Position
from . import replacements
from .basket import Basket, Cause


def implement(
    market: ArmadaMarket, former: Basket, new: Composition, kind: str, journal: Journal
) -> Basket:
    """Replace the components and the selection list, and make up for those that left meanwhile."""
    kept = deletions.outlasting(former.positions, former.prices, former.spun_off, market.spec)
    staying = {id: former.positions[id] for id in kept}
    spun_off = {id: n for id, n in former.spun_off.items() if id in staying.keys() - new.components}
    basket = evolve(former, positions=staying | new.components, spun_off=spun_off)
    basket = take_list(market, basket, new, former)
    for id in new.components:
        basket = basket.ready_to_buy(market, id, None)
    journal.reweight(kind, Cite("2.1.implementation"), former.shares, basket.shares)
    unsucceeded = []
    for gone in sorted(new.departed, key=lambda one: (one.date, -one.value)):
        count, basket = len(basket.positions), _succeed(market, basket, gone, former, journal)
        if len(basket.positions) == count:
            unsucceeded.append(gone)
    # The latest to leave is the one that takes the number below the minimum.
    for gone in sorted(unsucceeded, key=lambda one: (one.date, one.value), reverse=True):
        basket = _make_up_for(market, basket, gone, former, journal)
    if replacements.is_short(market, basket):
        journal.warn("below-minimum", f"the review leaves only {len(basket.positions)} components")
    return basket


def take_list(market: ArmadaMarket, basket: Basket, new: Composition, former: Basket) -> Basket:
    """The basket with a review's selection list, and a price for each security on it."""
    held = basket.positions
    lines = {id: _uncapped(line) for id, line in new.components.items() if id not in held}
    lines |= {id: line for id, line in new.reserves.items() if id not in held}
    prices = dict(basket.prices)
    for id in (*new.components, *lines):
        known = former.prices[id] if former.follows(id) else None
        prices[id] = known or lookups.entry_price(market, id, basket.date)
    reserves = {id: x if prices[id] else evolve(x, untraded=True) for id, x in lines.items()}
    return evolve(basket, reserves=reserves, prices=prices, ranking=new.ranking)


def _succeed(
    market: ArmadaMarket, basket: Basket, gone: Departed, former: Basket, journal: Journal
) -> Basket:
    """An outside survivor enters if it is eligible, and is off the list if it is not."""
    row = gone.row
    if not (isinstance(row, Merger) and (id := row.other) and row.new) or id in basket.positions:
        return basket
    for decided in _decisions_on(market, gone):
        if isinstance(decided, Eligibility) and decided.id == id:
            journal.use(decided)
            basket = _offer(basket, former, id) if decided.eligible else basket.without(id)
    if (line := basket.reserves.get(id)) is None:
        return basket
    terms = evolve(row, new=per_share(market, id, row.new, basket.date, row.date))
    factor = share_changes.survivor_cap_factor(None, gone.position, line, terms, market.spec)
    cause = Cause("successor", Cite("5.2.eligible-survivor"), row)
    basket = basket.ready_to_buy(market, id, row)
    return basket.enter(id, evolve(line, cap_factor=factor), cause, journal)


def _offer(basket: Basket, former: Basket, id: str) -> Basket:
    """A decision's security is a reserve again, as the index knew it before the review."""
    if basket.follows(id) or not former.follows(id):
        return basket
    return basket.holding(id, _uncapped(former.line(id)))


def _uncapped(line: Position) -> Position:
    return evolve(line, cap_factor=Decimal(1))


def _make_up_for(
    market: ArmadaMarket, basket: Basket, gone: Departed, former: Basket, journal: Journal
) -> Basket:
    row, since = gone.row, market.calendar.shift(journal.day, -1)
    journal.note("left_out", Cite("2.1.implementation"), row.id, row, f"{row.tag} on {row.date}")
    decided = [*market.decisions.between(since, journal.day), *_decisions_on(market, gone)]
    for one in decided:
        if isinstance(one, Replacement):
            basket = _offer(basket, former, one.id)
    merged = isinstance(row, Merger | CashAcquisition) and row.other in basket.positions
    deletion = replacements.Deletion(row.id, gone.value, row, merged)
    return replacements.replace(market, basket, deletion, decided, journal)


def _decisions_on(market: ArmadaMarket, gone: Departed) -> tuple[Decision, ...]:
    """Those of the day on which the security left."""
    eve = market.calendar.preceding(gone.date - ONE_DAY)
    return market.decisions.between(eve, market.calendar.following(gone.date))

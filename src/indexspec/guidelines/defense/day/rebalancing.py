"""New shares before the open: a change of ETF, or a rebalancing day."""

import datetime
from collections.abc import Collection

from attrs import evolve

from indexspec.guidelines.common import Cite
from indexspec.model.actions import Insolvency
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.errors import InputError
from indexspec.model.results import Review
from .. import level, rebalancing, weighting
from ..decisions import EtfSuccessor
from ..lookups import DefenseMarket, Today
from ..precedence import LISTED
from ..state import Rebalancing
from .basket import Basket


def replace_etf(today: Today, basket: Basket, row: EtfSuccessor) -> Basket:
    """Move any position in the ETF, and its place in a running rebalance, to its successor."""
    old, new, clause = basket.etf, row.id, Cite("weighting.successor-etf")
    if old == new:
        today.unused(row, "it is already the Underlying ETF")
    elif old in basket.shares:
        basket = _with_buying_price(today, basket, new)
        prices = basket.prices
        shares = weighting.successor_etf_shares(basket.shares[old], prices[old], prices[new])
        basket = basket.convert(old, {new: shares}, clause, row, today)
    else:
        today.note(row.tag, clause, new, row)
    period = basket.rebalancing and evolve(
        basket.rebalancing,
        starting=weighting.weights_for_successor(basket.rebalancing.starting, [old], new),
        targets=weighting.weights_for_successor(basket.rebalancing.targets, [old], new),
    )
    return evolve(basket, etf=new, rebalancing=period)


def begin(market: DefenseMarket, basket: Basket, period: RebalancePeriod, review: Review) -> Basket:
    """A rebalancing period begins, from the members' weights at the last close to the targets."""
    day, funds = period.days[0], market.etfs(period.days[0])
    current = level.current_weights(basket.shares, basket.prices)
    begun = Rebalancing(
        days=period.days,
        starting=rebalancing.weights_without(current, sorted(basket.on_notice)),
        targets=weighting.weights_for_successor(review.weights, funds, funds[-1]),
    )
    return evolve(basket, rebalancing=begun, departed=market.departed(day, basket.departed))


def rebalance(today: Today, basket: Basket, leaving: Collection[str]) -> Basket:
    """One step toward the targets. `leaving` stocks are on their way out, so not traded."""
    day, held, period = today.day, basket.shares.keys(), basket.rebalancing
    assert period
    gone = basket.removed | ({*leaving, *basket.departed} - held)
    objective = rebalancing.objective_without(
        period.starting, period.targets, gone, period.days.index(day) + 1, len(period.days)
    )
    exempt = {*period.frozen, *basket.on_notice, *(held & leaving)}
    tradable = {*objective, *held} - exempt
    disrupted = today.market.disrupted(tradable, today.market.closes(tradable, day), day)
    # A stock that a committee priced at zero cannot be bought, whatever happens today.
    disrupted |= {id for id in held - exempt if not basket.prices[id]}
    for id in sorted(disrupted):
        today.note("frozen", Cite("disruption.held-shares"), id)
        if id not in held:
            message = f"{id} is disrupted or has no close, so it does not enter in this rebalance"
            today.warn("entrant-frozen", message, id)
    frozen = exempt | disrupted
    for id in sorted(objective.keys() - held - frozen):
        if objective[id] and not held <= frozen:  # else nothing can be sold to pay for it
            basket = _with_buying_price(today, basket, id)
    shares = rebalancing.rebalanced_shares(basket.shares, basket.prices, objective, sorted(frozen))
    clause = Cite("disruption.other-weights") if frozen else Cite("rebalance.shares")
    today.reweight("rebalance", clause, basket.shares, shares)
    period = evolve(period, frozen=rebalancing.frozen_stocks(period.frozen, disrupted))
    return evolve(basket, shares=shares, rebalancing=period)


def warn_of_unlisted_events(
    today: Today, entrants: Collection[str], selected_on: datetime.date, until: datetime.date
) -> None:
    """Report those that entrants had since their selection, and an insolvency at any time."""
    for action in (action for id in sorted(entrants) for action in today.market.actions_of(id)):
        matters = action.date >= selected_on or isinstance(action, Insolvency)
        if matters and action.date <= until and not isinstance(action, LISTED):
            message = f"{action.id} is bought despite its {action.tag} of {action.date}"
            today.warn("bought-despite-event", message, action.id, action)


def _with_buying_price(today: Today, basket: Basket, id: str) -> Basket:
    price = basket.price(today.market, id)
    if not price:
        cause = f"{id} is to be bought on {today.day} at its previous close, and has none"
        raise InputError(cause, remedy=f"Add its close of {basket.date}")
    if id not in basket.shares and today.market.close(id, basket.date) is None:
        today.warn("stale-price", f"{id} is bought at a close from before {basket.date}", id)
    return basket.at_price(id, price)

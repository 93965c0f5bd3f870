"""New shares before the open: a rebalancing day, or a change of ETF."""

from collections.abc import Collection

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal
from indexspec.model.calendar import RebalancePeriod
from indexspec.model.errors import InputError
from indexspec.model.results import Review
from .. import level, rebalancing, weighting
from ..decisions import EtfSuccessor
from ..lookups import DefenseMarket
from ..state import BaseState, Rebalancing
from .basket import Basket
from .opening import warn_of_unlisted_events


def begin(
    market: DefenseMarket, basket: Basket, period: RebalancePeriod, review: Review
) -> Rebalancing:
    """A rebalancing period, from the members' weights at the last close."""
    current = level.current_weights(basket.shares, basket.prices)
    funds = market.etfs(period.days[0])
    return Rebalancing(
        days=period.days,
        starting=rebalancing.weights_without(current, sorted(basket.on_notice)),
        targets=weighting.weights_for_successor(review.weights, funds, funds[-1]),
    )


def rebalance(
    market: DefenseMarket,
    before: BaseState,
    basket: Basket,
    leaving: Collection[str],
    journal: Journal,
) -> tuple[BaseState, Basket]:
    """One step toward the targets. `leaving` stocks are on their way out, so not traded."""
    if (period := before.rebalancing) is None:
        return before, basket
    day, held = journal.day, basket.shares.keys()
    gone = before.removed | ({*leaving, *before.departed} - held)
    targets = rebalancing.weights_without(period.targets, gone)
    starting = rebalancing.weights_without(period.starting, gone)
    objective = rebalancing.objective_weights(
        starting or targets, targets or starting, period.days.index(day) + 1, len(period.days)
    )
    exempt = {*period.frozen, *basket.on_notice, *(held & leaving)}
    tradable = {*objective, *held} - exempt
    disrupted = market.disrupted(tradable, market.closes(tradable, day), day)
    # A stock that a committee priced at zero cannot be bought, whatever happens today.
    disrupted |= {id for id in held - exempt if not basket.prices[id]}
    for id in sorted(disrupted):
        journal.note("frozen", Cite("disruption.held-shares"), id)
        if id not in held:
            message = f"{id} is disrupted or has no close, so it does not enter in this rebalance"
            journal.warn("entrant-frozen", message, id)
    frozen = exempt | disrupted
    for id in sorted(objective.keys() - held - frozen):
        if objective[id] and not held <= frozen:  # else nothing can be sold to pay for it
            basket = _with_buying_price(market, basket, id, journal)
    shares = rebalancing.rebalanced_shares(basket.shares, basket.prices, objective, sorted(frozen))
    clause = Cite("disruption.other-weights") if frozen else Cite("rebalance.shares")
    journal.reweight("rebalance", clause, basket.shares, shares)
    selected_on = market.calendar.shift(period.days[0], -market.spec.schedule.lag)
    entrants = shares.keys() - before.shares.keys()
    warn_of_unlisted_events(market, entrants, selected_on, before.date, journal)
    period = evolve(period, frozen=rebalancing.frozen_stocks(period.frozen, disrupted))
    return evolve(before, rebalancing=period), evolve(basket, shares=shares, rebalanced=True)


def replace_etf(
    market: DefenseMarket, state: BaseState, basket: Basket, row: EtfSuccessor, journal: Journal
) -> tuple[BaseState, Basket]:
    """Move any position in the ETF, and its place in a running rebalance, to its successor."""
    old, new, clause = state.etf, row.id, Cite("weighting.successor-etf")
    if old == new:
        journal.unused(row, "it is already the Underlying ETF")
    elif old in basket.shares:
        basket = _with_buying_price(market, basket, new, journal)
        prices = basket.prices
        shares = weighting.successor_etf_shares(basket.shares[old], prices[old], prices[new])
        basket = basket.convert(old, {new: shares}, clause, row, journal)
    else:
        journal.note(row.tag, clause, new, row)
    period = state.rebalancing and evolve(
        state.rebalancing,
        starting=weighting.weights_for_successor(state.rebalancing.starting, [old], new),
        targets=weighting.weights_for_successor(state.rebalancing.targets, [old], new),
    )
    return evolve(state, etf=new, rebalancing=period), basket


def _with_buying_price(market: DefenseMarket, basket: Basket, id: str, journal: Journal) -> Basket:
    price = basket.price(market, id)
    if not price:
        cause = f"{id} is to be bought on {journal.day} at its previous close, and has none"
        raise InputError(cause, remedy=f"Add its close of {basket.date}")
    if id not in basket.shares and market.close(id, basket.date) is None:
        journal.warn("stale-price", f"{id} is bought at a close from before {basket.date}", id)
    return basket.priced(id, price)

"""Putting a review into effect, at the closes of its implementation day."""

from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY, Cite
from indexspec.guidelines.common.restating import per_share
from indexspec.model.actions import CashAcquisition, Merger
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Decision
from .. import deletions, share_changes
from ..decisions import Eligibility, Replacement
from ..lookups import ArmadaMarket
from ..review.weights import Composition, Departed
from ..state import ArmadaState, Position
from . import closing, replacements
from .today import Today, shares_of


def implement(today: Today, former: ArmadaState, new: Composition, kind: str) -> ArmadaState:
    """Replace the components and the selection list, and make up for those that left meanwhile."""
    kept = deletions.outlasting(former.positions, former.prices, former.spun_off, today.spec)
    staying = {id: former.positions[id] for id in kept}
    spun_off = {id: n for id, n in former.spun_off.items() if id in staying.keys() - new.components}
    held, history = staying | new.components, deletions.lasting_events(former.history)
    state = evolve(former, positions=held, spun_off=spun_off, history=history)
    state = take_list(today.market, state, new)
    for id in new.components:
        state = today.ready_to_buy(state, id, None)
    today.reweight(kind, Cite("2.1.implementation"), shares_of(former), shares_of(state))
    unsucceeded = []
    for gone in sorted(new.departed, key=lambda one: one.date):
        count, state = len(state.positions), _succeed(today, state, gone, former)
        if len(state.positions) == count:
            unsucceeded.append(gone)
    # The latest to leave is the one that takes the number below the minimum.
    for gone in sorted(unsucceeded, key=lambda one: one.date, reverse=True):
        state = _make_up_for(today, state, gone, former)
    if replacements.is_short(state, today.spec):
        message = f"the review leaves only {len(state.positions)} components"
        today.warn("below-minimum", message)
    return closing.take_rates(today, state, today.market.closes(state.positions, today.day))


def take_list(market: ArmadaMarket, state: ArmadaState, new: Composition) -> ArmadaState:
    """The state with a review's selection list, and a price for each security on it."""
    held = state.positions
    lines = {id: _uncapped(line) for id, line in new.components.items() if id not in held}
    lines |= {id: line for id, line in new.reserves.items() if id not in held}
    prices = dict(state.prices)
    for id in (*new.components, *lines):
        prices[id] = prices.get(id) or market.entry_price(id, state.date)
    reserves = {id: x if prices[id] else evolve(x, untraded=True) for id, x in lines.items()}
    return evolve(state, reserves=reserves, prices=FrozenMap(prices), ranking=new.ranking)


def _succeed(today: Today, state: ArmadaState, gone: Departed, former: ArmadaState) -> ArmadaState:
    """An outside survivor enters if it is eligible, and is off the list if it is not."""
    row = gone.row
    if not (isinstance(row, Merger) and (id := row.other) and row.new) or id in state.positions:
        return state
    for decided in _decisions_on(today.market, gone):
        if isinstance(decided, Eligibility) and decided.id == id:
            today.use(decided)
            state = _offer(state, former, id) if decided.eligible else state.without(id)
    if (line := state.reserves.get(id)) is None:
        return state
    terms = evolve(row, new=per_share(today.market, id, row.new, state.date, row.date))
    factor = share_changes.survivor_cap_factor(None, gone.position, line, terms, today.spec)
    state, line = today.ready_to_buy(state, id, row), evolve(line, cap_factor=factor)
    return today.enter(state, id, line, Cite("5.2.eligible-survivor"), row, "successor")


def _make_up_for(
    today: Today, state: ArmadaState, gone: Departed, former: ArmadaState
) -> ArmadaState:
    row, clause = gone.row, Cite("2.1.implementation")
    today.note("left_out", clause, row.id, row, f"{row.tag} on {row.date}")
    # The new list has taken in the day's actions. The decisions of the day it left hold too.
    decided = (*today.decisions, *_decisions_on(today.market, gone))
    for choice in (one for one in decided if isinstance(one, Replacement)):
        state = _offer(state, former, choice.id)
    merged = isinstance(row, Merger | CashAcquisition) and row.other in state.positions
    deletion = replacements.Deletion(row.id, gone.value, row, merged)
    return replacements.replace(today, state, deletion, decided, due=())


def _offer(state: ArmadaState, former: ArmadaState, id: str) -> ArmadaState:
    """A decision's security is a reserve again, as the index knew it before the review."""
    if id in state.lines or id not in former.lines:
        return state
    return state.holding(id, _uncapped(former.lines[id]))


def _uncapped(line: Position) -> Position:
    return evolve(line, cap_factor=Decimal(1))


def _decisions_on(market: ArmadaMarket, gone: Departed) -> tuple[Decision, ...]:
    """Those of the day on which the security left."""
    eve = market.calendar.preceding(gone.date - ONE_DAY)
    return market.decisions.between(eve, market.calendar.following(gone.date))

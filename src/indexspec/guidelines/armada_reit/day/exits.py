"""Mergers, takeovers and delistings."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Cite, blaming
from indexspec.methods.ex_dates import ends_listing, total_cash
from indexspec.model.actions import (
    CorporateAction,
    Insolvency,
    Merger,
    Nationalization,
    ShareChange,
    TakeoverBid,
)
from indexspec.model.errors import InputError
from .. import deletions, maintenance, share_changes
from ..actions import after_cash_dividend
from ..decisions import Eligibility, NoAdjustment
from ..deletions import Exit
from ..lookups import no_rule
from ..state import ArmadaState
from . import replacements
from .replacements import Deletion
from .today import Today, market_value

Unlisted = TakeoverBid | Insolvency | Nationalization
_FOR_STOCK = {
    "absorbed": Cite("5.2.two-components"),
    "succeeded": Cite("5.2.eligible-survivor"),
    "deleted": Cite("5.2.ineligible-survivor"),
}


def apply_exits(today: Today, state: ArmadaState, due: Sequence[CorporateAction]) -> ArmadaState:
    """The exits of one ex-date, the largest component first, and then their replacements."""
    exits = [action for action in due if isinstance(action, Exit)]
    sizes = {x.id: market_value(state, x.id) for x in exits if x.id in state.positions}
    deleted: list[Deletion] = []
    for action in deletions.order_of_exits(exits, sizes):
        with blaming(action):
            if isinstance(action, Merger) and action.retained:
                state = _grow(today, state, action, action.retained)
            elif action.id not in state.positions:
                state = _pass_by(today, state, action)
            elif ends_listing(action):
                state, deletion = _take_out(today, state, action)
                deleted += filter(None, [deletion])
            else:
                detail = "it stays listed in the US"
                today.note("relisting", Cite("1.1.3"), action.id, action, detail)
    for unlisted in due:
        if isinstance(unlisted, Unlisted):
            state = _await_decision(today, state, unlisted)
    return replacements.fill(today, state, deleted)


def warn_of_weights(today: Today, state: ArmadaState, due: Iterable[CorporateAction]) -> None:
    """Warn of each component that a merger leaves above the maximum weight."""
    survivors: dict[str | None, CorporateAction] = {}
    for action in due:
        if isinstance(action, Merger) and (action.retained or action.new):
            survivors[action.id if action.retained else action.other] = action
        elif isinstance(action, ShareChange) and action.from_merger:
            survivors[action.id] = action
    for id in sorted(state.positions.keys() & survivors.keys()):
        weight, cap = market_value(state, id) / market_value(state), today.spec.weighting.cap
        if weight > cap:
            message = (
                f"a merger leaves {id} at {weight:.1%}, above the cap of {cap:.1%}, until a review "
                "weights it anew: see the reading merger_weight"
            )
            today.warn("merger-above-cap", message, id, survivors[id])


def _take_out(
    today: Today, state: ArmadaState, action: Exit
) -> tuple[ArmadaState, Deletion | None]:
    """A component leaves. It is no deletion if a successor takes its place."""
    id, buyer, price = action.id, getattr(action, "other", None) or "", state.prices[action.id]
    held = buyer in state.positions
    deletion = Deletion(id, market_value(state, id), action, merged=held)
    if not price:
        message = f"{id} leaves before it has a price, so the index loses its value"
        today.warn("zero-price", message, id, action)
    terms = action if isinstance(action, Merger) and deletions.has_stock_terms(action) else None
    if terms is None and action.amount not in (None, price):
        message = (
            f"{id} leaves at its previous close of {price:.4f}, not at the amount of "
            f"{action.amount}: a removal decision can set another price"
        )
        today.warn("amount-not-used", message, id, action)
    if terms and not held:
        state = _judge_survivor(today, state, terms, buyer)
    outcome = maintenance.merger_outcome(terms is not None, held, buyer in state.reserves)
    if terms and outcome != "deleted":
        state = _issue(today, state, terms, buyer, Cite("5.2.terms"))
    otherwise = Cite("6.4.addition-deletion") if action.tag == "delisting" else Cite("5.2.cash")
    clause = _FOR_STOCK[outcome] if terms else otherwise
    state = today.drop(state, id, clause, action)
    if outcome != "succeeded":
        return state, deletion
    return today.enter(state, buyer, state.reserves[buyer], clause, action, "successor"), None


def _pass_by(today: Today, state: ArmadaState, action: Exit) -> ArmadaState:
    """A security outside the index leaves, and its buyer may issue shares for it."""
    if isinstance(action, Merger) and deletions.has_stock_terms(action) and (buyer := action.other):
        is_known = share_changes.is_counted_elsewhere(action, today.market.actions_of(buyer))
        if action.new and action.id in state.reserves and buyer in state.lines:
            state = _issue(today, state, action, buyer, Cite("5.1.mergers"))
        elif buyer in state.positions and not is_known:
            message = (
                f"the shares that {buyer} issues for {action.id} are unknown, and wait for "
                "the review: give them as a share_change with from_merger"
            )
            today.warn("merger-shares-unknown", message, buyer, action)
    return state.without(action.id) if ends_listing(action) else state


def _judge_survivor(today: Today, state: ArmadaState, action: Merger, buyer: str) -> ArmadaState:
    """The state, in which an outside survivor is a reserve only if it is eligible."""
    if decided := [row for row in today.decided(Eligibility) if row.id == buyer]:
        row, clause = decided[-1], Cite("5.2.eligible-survivor")
        today.note(row.tag, clause, buyer, row, str(row.eligible).lower())
        return state if row.eligible else state.without(buyer)
    if buyer not in state.reserves:
        message = (
            f"{buyer or 'the buyer'} is on no selection list, so it does not succeed "
            f"{action.id}: an eligibility decision can say otherwise"
        )
        today.warn("survivor-not-eligible", message, action.id, action)
    return state


def _issue(today: Today, state: ArmadaState, row: Merger, buyer: str, clause: Cite) -> ArmadaState:
    """The survivor's shares, float and cap factor after a merger for stock."""
    own, target, spec = state.lines[buyer], state.lines[row.id], today.spec
    line = share_changes.after_merger(own, target, row, today.market.actions_of(buyer), spec)
    if row.id in state.positions:
        held = state.positions.get(buyer)
        factor = share_changes.survivor_cap_factor(held, target, line, row, spec)
        line = evolve(line, cap_factor=factor)
    if buyer in state.positions or row.id in state.positions:
        state = today.ready_to_buy(state, buyer, row)
    return state if line == own else today.resize(state, buyer, line, clause, row)


def _grow(today: Today, state: ArmadaState, action: Merger, retained: Decimal) -> ArmadaState:
    """A survivor's own row gives the part of all shares that its former ones now make."""
    id, target, market = action.id, action.other or "", today.market
    has_own_row = any(x.date == action.date and ends_listing(x) for x in market.actions_of(target))
    if target in state.positions and not has_own_row:
        cause = f"it takes over the component {target}, which has no row of its own"
        raise InputError(cause, remedy=f"Enter a merger with id {target}, other {id}, new and held")
    if id not in state.lines:
        return state
    if id in state.positions:
        state = today.ready_to_buy(state, id, action)
    if action.amount and (price := state.prices[id]):
        price = after_cash_dividend(price, total_cash([action], price), Decimal(0))
        state = today.reprice(state, id, price, Cite("6.4.merger"), action)
    if share_changes.is_counted_elsewhere(action, market.actions_of(id)):
        return state
    line = share_changes.after_takeover(state.lines[id], retained)
    return today.resize(state, id, line, Cite("5.1.mergers"), action)


def _await_decision(today: Today, state: ArmadaState, action: Unlisted) -> ArmadaState:
    for row in today.decided(NoAdjustment):
        if row.id == action.id:
            today.note(row.tag, Cite("5.6.discretion"), row.id, row, action.tag)
            return state
    if action.id in state.positions:
        raise no_rule(action.tag, action.id, action.date, today.day, action.source)
    return state.without(action.id) if action.tag in deletions.WITHOUT_RULE else state

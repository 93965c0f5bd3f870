"""Mergers, takeovers and delistings."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal, blaming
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
from .. import deletions, lookups, maintenance, share_changes
from ..actions import after_cash_dividend
from ..decisions import Eligibility, NoAdjustment
from ..deletions import Exit
from ..lookups import ArmadaMarket
from . import replacements
from .basket import Basket, Cause
from .replacements import Deletion

Unlisted = TakeoverBid | Insolvency | Nationalization
_FOR_STOCK = {
    "absorbed": Cite("5.2.two-components"),
    "succeeded": Cite("5.2.eligible-survivor"),
    "deleted": Cite("5.2.ineligible-survivor"),
}


def apply_exits(
    market: ArmadaMarket, basket: Basket, due: Sequence[CorporateAction], journal: Journal
) -> Basket:
    """The exits of one ex-date, the largest component first, and then their replacements."""
    exits = [action for action in due if isinstance(action, Exit)]
    sizes = {x.id: basket.value(x.id) for x in exits if x.id in basket.positions}
    deleted: list[Deletion] = []
    for action in deletions.order_of_exits(exits, sizes):
        with blaming(action):
            if isinstance(action, Merger) and action.retained:
                basket = _grow(market, basket, action, action.retained, journal)
            elif action.id not in basket.positions:
                basket = _pass_by(market, basket, action, journal)
            elif ends_listing(action):
                basket, deletion = _take_out(market, basket, action, journal)
                deleted += filter(None, [deletion])
            else:
                detail = "it stays listed in the US"
                journal.note("relisting", Cite("1.1.3"), action.id, action, detail)
    for unlisted in due:
        if isinstance(unlisted, Unlisted):
            basket = _await_decision(market, basket, unlisted, journal)
    return replacements.fill(market, basket, deleted, journal)


def warn_of_weights(
    market: ArmadaMarket, basket: Basket, due: Iterable[CorporateAction], journal: Journal
) -> None:
    """Warn of each component that a merger leaves above the maximum weight."""
    survivors: dict[str | None, CorporateAction] = {}
    for action in due:
        if isinstance(action, Merger) and (action.retained or action.new):
            survivors[action.id if action.retained else action.other] = action
        elif isinstance(action, ShareChange) and action.from_merger:
            survivors[action.id] = action
    for id in sorted(basket.positions.keys() & survivors.keys()):
        weight, cap = basket.value(id) / basket.value(), market.spec.weighting.cap
        if weight > cap:
            message = (
                f"a merger leaves {id} at {weight:.1%}, above the cap of {cap:.1%}, until a review "
                "weights it anew: see the reading merger_weight"
            )
            journal.warn("merger-above-cap", message, id, survivors[id])


def _take_out(
    market: ArmadaMarket, basket: Basket, action: Exit, journal: Journal
) -> tuple[Basket, Deletion | None]:
    """A component leaves. It is no deletion if a successor takes its place."""
    id, buyer = action.id, getattr(action, "other", None) or ""
    held = buyer in basket.positions
    deletion = Deletion(id, basket.value(id), action, merged=held)
    if not basket.prices[id]:
        message = f"{id} leaves before it has a price, so the index loses its value"
        journal.warn("zero-price", message, id, action)
    terms = action if isinstance(action, Merger) and deletions.has_stock_terms(action) else None
    if terms is None:
        _check_amount(action, basket.prices[id], journal)
    elif not held:
        basket = _judge_survivor(market, basket, terms, buyer, journal)
    outcome = maintenance.merger_outcome(terms is not None, held, buyer in basket.reserves)
    if terms and outcome != "deleted":
        basket = _issue(market, basket, terms, buyer, Cite("5.2.terms"), journal)
    otherwise = Cite("6.4.addition-deletion") if action.tag == "delisting" else Cite("5.2.cash")
    clause = _FOR_STOCK[outcome] if terms else otherwise
    basket = basket.drop(id, Cause(action.tag, clause, action), journal)
    if outcome != "succeeded":
        return basket, deletion
    cause = Cause("successor", clause, action)
    return basket.enter(buyer, basket.reserves[buyer], cause, journal), None


def _pass_by(market: ArmadaMarket, basket: Basket, action: Exit, journal: Journal) -> Basket:
    """A security outside the index leaves, and its buyer may issue shares for it."""
    if isinstance(action, Merger) and action.new and (buyer := action.other):
        is_known = share_changes.is_counted_elsewhere(action, market.actions_of(buyer))
        if action.id in basket.reserves and basket.follows(buyer):
            basket = _issue(market, basket, action, buyer, Cite("5.1.mergers"), journal)
        elif buyer in basket.positions and not is_known:
            message = (
                f"the shares that {buyer} issues for {action.id} are unknown, and wait for "
                "the review: give them as a share_change with from_merger"
            )
            journal.warn("merger-shares-unknown", message, buyer, action)
    return basket.without(action.id) if ends_listing(action) else basket


def _judge_survivor(
    market: ArmadaMarket, basket: Basket, action: Merger, buyer: str, journal: Journal
) -> Basket:
    """The basket, in which an outside survivor is a reserve only if it is eligible."""
    decided = [x for x in market.decided(Eligibility, basket.date, journal.day) if x.id == buyer]
    if decided:
        cause = Cause(Eligibility.tag, Cite("5.2.eligible-survivor"), decided[-1])
        cause.note(journal, buyer, str(decided[-1].eligible).lower())
        return basket if decided[-1].eligible else basket.without(buyer)
    if buyer not in basket.reserves:
        message = (
            f"{buyer or 'the buyer'} is on no selection list, so it does not succeed "
            f"{action.id}: an eligibility decision can say otherwise"
        )
        journal.warn("survivor-not-eligible", message, action.id, action)
    return basket


def _issue(
    market: ArmadaMarket, basket: Basket, action: Merger, buyer: str, clause: Cite, journal: Journal
) -> Basket:
    """The survivor's shares, float and cap factor after a merger for stock."""
    own, target, spec = basket.line(buyer), basket.line(action.id), market.spec
    line = share_changes.after_merger(own, target, action, market.actions_of(buyer), spec)
    if action.id in basket.positions:
        held = basket.positions.get(buyer)
        factor = share_changes.survivor_cap_factor(held, target, line, action, spec)
        line = evolve(line, cap_factor=factor)
    if buyer in basket.positions or action.id in basket.positions:
        basket = basket.ready_to_buy(market, buyer, action)
    if line == own:
        return basket
    return basket.resize(buyer, line, Cause(action.tag, clause, action), journal)


def _grow(
    market: ArmadaMarket, basket: Basket, action: Merger, retained: Decimal, journal: Journal
) -> Basket:
    """A survivor's own row gives the part of all shares that its former ones now make."""
    id, target = action.id, action.other or ""
    has_own_row = any(x.date == action.date and ends_listing(x) for x in market.actions_of(target))
    if target in basket.positions and not has_own_row:
        cause = f"it takes over the component {target}, which has no row of its own"
        raise InputError(cause, remedy=f"Enter a merger with id {target}, other {id}, new and held")
    if not basket.follows(id):
        return basket
    if id in basket.positions:
        basket = basket.ready_to_buy(market, id, action)
    if action.amount and (price := basket.prices[id]):
        price = after_cash_dividend(price, total_cash([action], price), Decimal(0))
        basket = basket.reprice(id, price, Cause(action.tag, Cite("6.4.merger"), action), journal)
    if share_changes.is_counted_elsewhere(action, market.actions_of(id)):
        return basket
    line = share_changes.after_takeover(basket.line(id), retained)
    return basket.resize(id, line, Cause(action.tag, Cite("5.1.mergers"), action), journal)


def _await_decision(
    market: ArmadaMarket, basket: Basket, action: Unlisted, journal: Journal
) -> Basket:
    for row in market.decided(NoAdjustment, basket.date, journal.day):
        if row.id == action.id:
            journal.note(row.tag, Cite("5.6.discretion"), row.id, row, action.tag)
            return basket
    if action.id in basket.positions:
        raise lookups.no_rule(action.tag, action.id, action.date, journal.day, action.source)
    return basket.without(action.id) if action.tag in deletions.WITHOUT_RULE else basket


def _check_amount(action: Exit, price: Decimal, journal: Journal) -> None:
    if action.amount not in (None, price):
        message = (
            f"{action.id} leaves at its previous close of {price:.4f}, not at the amount of "
            f"{action.amount}: a removal decision can set another price"
        )
        journal.warn("amount-not-used", message, action.id, action)

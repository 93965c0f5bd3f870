"""Before the open: Extraordinary Events are recognised, and components removed."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Cite
from indexspec.methods.ex_dates import known_on
from indexspec.model.actions import CorporateAction, Insolvency
from indexspec.model.errors import DecisionRequiredError
from indexspec.model.frozenmap import FrozenMap
from .. import extraordinary, level
from ..decisions import Removal, ShareAdjustment
from ..extraordinary import Exit
from ..lookups import Today
from ..parameters import DillonSpec
from ..state import DillonState, Standing

_FIXED = "its price is fixed until the next adjustment"
_DEFINITIONS = {
    "takeover_bid": Cite("4.2.takeover-bid"),
    "delisting": Cite("4.2.delisting"),
    "nationalization": Cite("4.2.nationalization"),
    "insolvency": Cite("4.2.insolvency"),
}


def events_among(actions: Sequence[CorporateAction], spec: DillonSpec) -> list[Exit]:
    """The actions that meet the definition of an Extraordinary Event."""
    exits = (x for x in actions if isinstance(x, Exit))
    return [x for x in exits if extraordinary.is_extraordinary_event(x, spec.events)]


def remember(standing: Standing, events: Sequence[Exit]) -> Standing:
    """Keep the status that events give to any security, held or not."""
    ended = dict(standing.ended)
    for event in filter(extraordinary.ends_company, events):
        ended[event.id] = min(known_on(event), ended.get(event.id, datetime.date.max))
    insolvent = standing.insolvent.union(x.id for x in events if isinstance(x, Insolvency))
    affected = standing.affected.union(x.id for x in events)
    return evolve(standing, ended=ended, insolvent=insolvent, affected=affected)


def release_fixed_prices(
    today: Today, state: DillonState, due: Sequence[CorporateAction]
) -> DillonState:
    """A further event may end a fixed price. The components that stay fixed miss their actions."""
    standing, released = state.standing, set()
    adjusted = {row.id for row in today.decided(ShareAdjustment)}
    for event in events_among([x for x in due if x.id in standing.fixed], today.spec):
        id, close = event.id, today.market.close(event.id, today.day)
        price = level.trading_price(close, state.prices[id], today.spec)
        if not isinstance(event, Insolvency) and price != state.prices[id]:
            message = f"{id} is fixed at {state.prices[id]}, and has a second event at {price}"
            today.warn("second-event", message, id, event)
        if isinstance(event, Insolvency) or extraordinary.is_fixed_anew(close, today.spec):
            released.add(id)
            if id in standing.unadjusted - adjusted:
                raise DecisionRequiredError(
                    f"{id} returns to its market price on {today.day}, but its shares were not "
                    "adjusted for actions while its price was fixed",
                    event.source,
                    "Add a share_adjustment of that date to decisions.csv; factor 1 for no change",
                )
    fixed, cite = standing.fixed - released, Cite("4.2.fixed-price")
    missed = [x for x in due if x.id in fixed and not isinstance(x, Exit)]
    for x in missed:
        today.note("not_applied", cite, x.id, x, f"{x.tag}: {_FIXED}", quantity="shares")
    unadjusted = (standing.unadjusted - released).union(x.id for x in missed)
    return state.with_standing(fixed=fixed, unadjusted=unadjusted)


def recognise(
    today: Today, state: DillonState, due: Sequence[CorporateAction]
) -> tuple[DillonState, Mapping[str, Exit]]:
    """Fix the prices of affected components, or return those that the reading removes."""
    events, affected = events_among(due, today.spec), {}
    state = evolve(state, standing=remember(state.standing, events))
    removes = today.spec.readings.extraordinary_event == "removed"
    for x in (x for x in due if isinstance(x, Exit) and x.id in state.shares):
        if x not in events:
            detail = f"this {x.tag} is not an Extraordinary Event"
        elif x.id in state.standing.insolvent:
            detail = "stays at its market price, or at zero on a day without one"
        else:
            detail, affected[x.id] = "is removed" if removes else _FIXED, x
        is_full_bid = x.tag == "takeover_bid" and extraordinary.ends_company(x)
        cite = Cite("4.2.merger") if is_full_bid else _DEFINITIONS.get(x.tag, Cite("4.2.merger"))
        kind = x.tag if x in events else "not_applied"
        today.note(kind, cite, x.id, x, detail, quantity="shares")
        close = None if removes and x.id in affected else today.market.close(x.id, today.day)
        if x in events and x.amount not in (None, close or state.prices[x.id]):
            message = (
                f"the amount of {x.amount} of this {x.tag} is not used, as 4.2 takes the market "
                "price; a trading_price or removal decision can set another"
            )
            today.warn("amount-not-used", message, x.id, x)
    if removes:
        return state, affected
    return state.with_standing(fixed=state.standing.fixed.union(affected)), {}


def remove(today: Today, state: DillonState, events: Mapping[str, Exit]) -> DillonState:
    """Take components out at the previous prices and rates, and reinvest in the others."""
    spec, held, standing, cite = today.spec, state.shares, state.standing, Cite("2.6.removal")
    decided = {x.id: x for x in today.decided(Removal) if x.id in held}
    if not (leaving := sorted({*events, *decided})):
        return state
    prices = dict(state.prices.items())
    for id in leaving:
        row = decided.get(id) or events[id]
        if isinstance(row, Removal) and row.price is not None:
            prices[id] = level.trading_price(None, row.price, spec)
        at, none = f"at {prices[id]:.{spec.price_places}f}", Decimal(0)
        today.note("removal", cite, id, row, at, quantity="shares", before=held[id], after=none)
    converted = level.in_index_currency(prices, standing.currencies, state.rates)
    unrounded = extraordinary.shares_after_removal(held, converted, leaving)
    shares = FrozenMap({id: level.rounded_shares(x, spec) for id, x in unrounded.items()})
    today.reweight("reinvestment", cite, {id: held[id] for id in shares}, shares)
    return evolve(state, shares=shares).with_standing(
        etp=standing.etp if standing.etp in shares else None,
        fixed=standing.fixed.difference(leaving),
        unadjusted=standing.unadjusted.difference(leaving),
        removed=standing.removed.union(leaving),
    )

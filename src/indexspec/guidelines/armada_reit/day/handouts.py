"""Spin-offs, and dividends in the shares of another company."""

from collections.abc import Mapping
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Cite, blaming
from indexspec.guidelines.common.operating import Figures
from indexspec.guidelines.common.restating import distributed_price, entitlement
from indexspec.methods.chains import in_chain_order
from indexspec.methods.ex_dates import ends_listing
from indexspec.model.actions import Spinoff, StockDistribution
from indexspec.model.errors import InputError
from .. import actions, maintenance, share_changes
from ..actions import Handout
from ..decisions import Eligibility
from ..level import index_shares
from ..lookups import ArmadaMarket
from ..state import ArmadaState, less
from . import payments, replacements
from .today import Today, market_value


def expire_spinoffs(today: Today, state: ArmadaState) -> ArmadaState:
    """Keep the spun-off companies that qualify, and delete the others when their days are up."""
    deleted = []
    for id in sorted(state.spun_off):
        state = _qualify(today, state, id)
        if maintenance.spun_off_leaves(state.spun_off.get(id, 0), today.spec.maintenance):
            deleted.append(replacements.Deletion(id, market_value(state, id), None))
            state = today.drop(state, id, Cite("5.3.deletion"), None, "removal")
    return replacements.fill(today, state, deleted)


def hand_out(today: Today, state: ArmadaState, closes: Figures) -> ArmadaState:
    """The last step before the open, as shares enter and leave at `closes` that include these."""
    waiting = [action for action in today.actions if isinstance(action, Handout)]
    while waiting and (action := actions.next_handout(waiting, state.positions)):
        waiting.remove(action)
        own = [one for one in today.actions if one.id == action.id]
        place, close = own.index(action), closes.get(action.id)
        new = action.new * (actions.entitled_part(close, own[:place], own[place:]) if close else 1)
        with blaming(action):
            _require_listing(today, action)
            if isinstance(action, StockDistribution) or action.other in state.positions:
                state = _distribute(today, state, action, new)
                if action.other in closes or today.market.last_close(action.other, state.date):
                    # Shares that are already listed come without what they hand out today.
                    waiting = [one for one in waiting if one.id != action.other]
            else:
                state = _spin_off(today, state, action, new)
                # A parent that is itself handed out today needs its price without the spin-off.
                is_needed = state.prices[action.id] and any(x.other == action.id for x in waiting)
                if is_needed and (price := distributed_price(today.market, action)):
                    state = state.priced(action.other, price)
                    state = _separate(today, state, action.other, action.id, action)
    return state


def price_spinoffs(today: Today, state: ArmadaState, closes: Figures) -> ArmadaState:
    """Price the companies that stand at zero, and take that off a parent's carried price."""
    due, held = [x for x in today.actions if isinstance(x, Handout)], state.positions.keys()
    if not (due or state.within_parent):
        return state
    spinoffs = in_chain_order([x for x in due if isinstance(x, Spinoff)])
    unpriced = [x for x in spinoffs if {x.id, x.other} <= held and not state.prices[x.other]]
    parents = maintenance.including_parents(unpriced, state.prices, state.within_parent)
    rows, traded = {row.other: row for row in unpriced}, closes.keys() & held
    for action in due:
        if isinstance(action, StockDistribution) and not {action.id, action.other} <= traded:
            _require_separate(state, action, parents)
    parents = {id: parent for id, parent in parents.items() if id in held and parent not in traded}
    for id in sorted({*rows, *parents}):
        indicative = rows[id].amount if id in rows else None
        state = state.priced(id, maintenance.spun_off_price(closes.get(id), indicative))
        if state.prices[id] and id in parents:
            state = _separate(today, state, id, parents.pop(id), rows.get(id))
    return evolve(state, within_parent=parents)


def _spin_off(today: Today, state: ArmadaState, action: Spinoff, new: Decimal) -> ArmadaState:
    id = action.other
    child = maintenance.spun_off_position(state.positions[action.id], new, action.held)
    state = evolve(state.priced(id, Decimal(0)), spun_off={**state.spun_off, id: 0})
    return _qualify(today, today.enter(state, id, child, Cite("5.3.addition"), action), id)


def _qualify(today: Today, state: ArmadaState, id: str) -> ArmadaState:
    for row in today.decided(Eligibility):
        if row.id == id:
            outcome = "stays" if row.eligible else "leaves"
            today.note(row.tag, Cite("5.3.deletion"), id, row, outcome)
            state = evolve(state, spun_off=less(state.spun_off, id)) if row.eligible else state
    return state


def _separate(
    today: Today, state: ArmadaState, id: str, parent: str, row: Spinoff | None
) -> ArmadaState:
    """A spun-off company's first price comes off that of the parent, which included it."""
    if parent not in state.positions:
        message = (
            f"the level may be overstated: {id} now has a price, and the last price of {parent} "
            "included it. Give the spinoff an indicative price as amount"
        )
        today.warn("spinoff-counted-twice", message, id)
        return state
    received = index_shares(state.positions[id]) / index_shares(state.positions[parent])
    try:
        price = _ex_price(state, parent, id, received)
    except InputError as error:
        source = row.source if row else None
        raise InputError(f"{parent} spun off {id}: {error.cause}", source, error.remedy) from None
    return today.reprice(state, parent, price, Cite("5.3.price"), row, Spinoff.tag)


def _distribute(today: Today, state: ArmadaState, action: Handout, new: Decimal) -> ArmadaState:
    """Shares that have a price, which comes off the payer's."""
    payer, other, clause = state.positions[action.id], action.other, Cite("6.4.other-company")
    tax = payments.tax_on_shares(today, state, action)
    received = actions.distributed_shares(new, action.held, tax)
    if (held := state.positions.get(other)) is None:
        line = evolve(maintenance.spun_off_position(payer, received, Decimal(1)), distributed=True)
        if not (price := action.amount):
            price, currency = _outside_price(today.market, state, action)
            line = evolve(line, currency=currency, untraded=False)
        state = state.holding(other, line).priced(other, price)
    state = today.ready_to_buy(state, other, action)
    price = _ex_price(state, action.id, other, received)
    state = today.reprice(state, action.id, price, clause, action)
    if held is None:
        return today.enter(state, other, line, clause, action)
    grown = share_changes.after_receiving(held, payer, received)
    return today.resize(state, other, grown, clause, action)


def _outside_price(market: ArmadaMarket, state: ArmadaState, row: Handout) -> tuple[Decimal, str]:
    """The previous close of an outsider, after its own actions, and its currency."""
    other = row.other
    own = [x for x in market.actions.between(state.date, row.date) if x.id == other]
    if other in state.reserves and (close := state.prices[other]):
        own, currency = [x for x in own if isinstance(x, Handout)], state.reserves[other].currency
    elif close := market.entry_price(other, state.date):
        currency = market.currency(other)
    else:
        cause = f"the distributed {other} has no close before {row.date}"
        raise InputError(cause, remedy="Give its price as amount, or enter it as a spinoff")
    return entitlement(market, close, list(filter(market.is_valued, own))).price, currency


def _ex_price(state: ArmadaState, payer: str, other: str, received: Decimal) -> Decimal:
    own, theirs = (state.rates[state.lines[id].currency] for id in (payer, other))
    their_price = state.prices[other] * theirs / own
    return actions.after_distribution(state.prices[payer], received, their_price)


def _require_listing(today: Today, action: Handout) -> None:
    if any(one.id == action.other and ends_listing(one) for one in today.actions):
        raise InputError(
            f"{action.other} is handed out on the day that its own listing ends",
            remedy="Enter what holders end up with: a stock_distribution of the buyer's shares, "
            "or a special_dividend",
        )


def _require_separate(state: ArmadaState, action: Handout, parents: Mapping[str, str]) -> None:
    """Shares came at a price that includes a spin-off, and today's closes do not put that right."""
    for id, parent in sorted(parents.items()):
        if parent == action.other and {id, parent, action.id} <= state.positions.keys():
            cause = f"{action.id} hands out {parent}, whose last close includes the unpriced {id}"
            raise InputError(cause, action.source, "Give the spinoff an indicative price as amount")

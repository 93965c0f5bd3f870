"""Spin-offs, and dividends in the shares of another company."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal, blaming
from indexspec.guidelines.common.restating import distributed_price, entitlement
from indexspec.methods.chains import in_chain_order
from indexspec.methods.ex_dates import ends_listing
from indexspec.model.actions import CorporateAction, Spinoff, StockDistribution
from indexspec.model.errors import InputError
from .. import actions, lookups, maintenance, share_changes
from ..actions import Handout
from ..decisions import Eligibility
from ..level import index_shares
from ..lookups import ArmadaMarket
from . import payments, replacements
from .basket import Basket, Cause, less


def expire_spinoffs(market: ArmadaMarket, basket: Basket, journal: Journal) -> Basket:
    """Keep the spun-off companies that qualify, and delete the others when their days are up."""
    deleted = []
    for id in sorted(basket.spun_off):
        basket = _qualify(market, basket, id, journal)
        if maintenance.spun_off_leaves(basket.spun_off.get(id, 0), market.spec.maintenance):
            deleted.append(replacements.Deletion(id, basket.value(id), None))
            basket = basket.drop(id, Cause("removal", Cite("5.3.deletion")), journal)
    return replacements.fill(market, basket, deleted, journal)


def hand_out(
    market: ArmadaMarket,
    basket: Basket,
    due: Sequence[CorporateAction],
    closes: Mapping[str, Decimal],
    journal: Journal,
) -> Basket:
    """The last step before the open, as shares enter and leave at `closes` that include these."""
    waiting = [action for action in due if isinstance(action, Handout)]
    while action := actions.next_handout(waiting, basket.positions):
        waiting.remove(action)
        own = [one for one in due if one.id == action.id]
        place, close = own.index(action), closes.get(action.id)
        new = action.new * (actions.entitled_part(close, own[:place], own[place:]) if close else 1)
        with blaming(action):
            _require_listing(action, due)
            if isinstance(action, StockDistribution) or action.other in basket.positions:
                basket = _distribute(market, basket, action, new, journal)
                if action.other in closes or market.last_close(action.other, basket.date):
                    # Shares that are already listed come without what they hand out today.
                    waiting = [one for one in waiting if one.id != action.other]
            else:
                basket = _spin_off(market, basket, action, new, journal)
                if any(one.other == action.id for one in waiting):
                    basket = _price_at_once(market, basket, action, journal)
    return basket


def price_spinoffs(
    market: ArmadaMarket,
    basket: Basket,
    closes: Mapping[str, Decimal],
    within_parent: Mapping[str, str],
    journal: Journal,
) -> tuple[Basket, dict[str, str]]:
    """Price the companies that stand at zero, and take that off a parent's price that is carried.

    Also gives those that a carried price still includes, each with that parent.
    """
    parents, rows = dict(within_parent), {}
    due = market.actions.between(basket.date, journal.day)
    for row in in_chain_order([action for action in due if isinstance(action, Spinoff)]):
        if {row.id, row.other} <= basket.positions.keys() and not basket.prices[row.other]:
            rows[row.other] = row
            if carrier := row.id if basket.prices[row.id] else parents.get(row.id):
                parents[row.other] = carrier
    traded = closes.keys() & basket.positions.keys()
    for action in due:
        if isinstance(action, StockDistribution) and not {action.id, action.other} <= traded:
            _require_separate(basket, action, parents)
    parents = {id: x for id, x in parents.items() if id in basket.positions and x not in traded}
    for id in sorted({*rows, *parents}):
        indicative = rows[id].amount if id in rows else None
        basket = basket.priced(id, maintenance.spun_off_price(closes.get(id), indicative))
        if basket.prices[id] and id in parents:
            cause = Cause(Spinoff.tag, Cite("5.3.price"), rows.get(id))
            basket = _separate(basket, id, parents.pop(id), cause, journal)
    return basket, parents


def _require_separate(
    basket: Basket, action: StockDistribution, parents: Mapping[str, str]
) -> None:
    """Shares came at a price that includes a spin-off, and today's closes do not put that right."""
    for id, parent in sorted(parents.items()):
        if parent == action.other and {id, parent, action.id} <= basket.positions.keys():
            cause = f"{action.id} hands out {parent}, whose last close includes the unpriced {id}"
            raise InputError(cause, action.source, "Give the spinoff an indicative price as amount")


def _separate(basket: Basket, id: str, parent: str, cause: Cause, journal: Journal) -> Basket:
    if parent not in basket.positions:
        message = (
            f"the level may be overstated: {id} now has a price, and the last price of {parent} "
            "included it. Give the spinoff an indicative price as amount"
        )
        journal.warn("spinoff-counted-twice", message, id)
        return basket
    received = index_shares(basket.positions[id]) / index_shares(basket.positions[parent])
    try:
        return _deduct(basket, parent, id, received, cause, journal)
    except InputError as error:
        source = cause.row.source if cause.row else None
        raise InputError(f"{parent} spun off {id}: {error.cause}", source, error.remedy) from None


def _qualify(market: ArmadaMarket, basket: Basket, id: str, journal: Journal) -> Basket:
    for row in market.decided(Eligibility, basket.date, journal.day):
        if row.id == id:
            outcome = "stays" if row.eligible else "leaves"
            journal.note(row.tag, Cite("5.3.deletion"), id, row, outcome)
            basket = evolve(basket, spun_off=less(basket.spun_off, id)) if row.eligible else basket
    return basket


def _require_listing(action: Handout, due: Sequence[CorporateAction]) -> None:
    if any(one.id == action.other and ends_listing(one) for one in due):
        raise InputError(
            f"{action.other} is handed out on the day that its own listing ends",
            remedy="Enter what holders end up with: a stock_distribution of the buyer's shares, "
            "or a special_dividend",
        )


def _spin_off(
    market: ArmadaMarket, basket: Basket, action: Spinoff, new: Decimal, journal: Journal
) -> Basket:
    id, cause = action.other, Cause(action.tag, Cite("5.3.addition"), action)
    child = maintenance.spun_off_position(basket.positions[action.id], new, action.held)
    basket = evolve(basket.priced(id, Decimal(0)), spun_off={**basket.spun_off, id: 0})
    return _qualify(market, basket.enter(id, child, cause, journal), id, journal)


def _price_at_once(
    market: ArmadaMarket, basket: Basket, action: Spinoff, journal: Journal
) -> Basket:
    """A parent that is itself handed out today needs its price without the spin-off."""
    if not (basket.prices[action.id] and (price := distributed_price(market, action))):
        return basket
    cause = Cause(action.tag, Cite("5.3.price"), action)
    return _separate(basket.priced(action.other, price), action.other, action.id, cause, journal)


def _distribute(
    market: ArmadaMarket, basket: Basket, action: Handout, new: Decimal, journal: Journal
) -> Basket:
    """Shares that have a price, which comes off the payer's."""
    payer, other = basket.positions[action.id], action.other
    cause = Cause(action.tag, Cite("6.4.other-company"), action)
    tax = payments.tax_on_shares(market, basket, action)
    received = actions.distributed_shares(new, action.held, tax)
    if (held := basket.positions.get(other)) is None:
        line = evolve(maintenance.spun_off_position(payer, received, Decimal(1)), distributed=True)
        if not (price := action.amount):
            price, currency = _outside_price(market, basket, action)
            line = evolve(line, currency=currency, untraded=False)
        basket = basket.holding(other, line).priced(other, price)
    basket = basket.ready_to_buy(market, other, action)
    basket = _deduct(basket, action.id, other, received, cause, journal)
    if held is None:
        return basket.enter(other, line, cause, journal)
    grown = share_changes.after_receiving(held, payer, received)
    return basket.resize(other, grown, cause, journal)


def _outside_price(market: ArmadaMarket, basket: Basket, action: Handout) -> tuple[Decimal, str]:
    """The previous close of an outsider, after its own actions, and its currency."""
    other = action.other
    own = [x for x in market.actions.between(basket.date, action.date) if x.id == other]
    if other in basket.reserves and (close := basket.prices[other]):
        own, currency = [x for x in own if isinstance(x, Handout)], basket.reserves[other].currency
    elif close := lookups.entry_price(market, other, basket.date):
        currency = market.currency(other)
    else:
        cause = f"the distributed {other} has no close before {action.date}"
        raise InputError(cause, remedy="Give its price as amount, or enter it as a spinoff")
    valued = [x for x in own if lookups.is_valued(market, x)]
    return entitlement(market, close, valued).price, currency


def _deduct(
    basket: Basket, payer: str, other: str, received: Decimal, cause: Cause, journal: Journal
) -> Basket:
    own, theirs = (basket.rates[basket.line(id).currency] for id in (payer, other))
    their_price = basket.prices[other] * theirs / own
    price = actions.after_distribution(basket.prices[payer], received, their_price)
    return basket.reprice(payer, price, cause, journal)

"""Spin-offs, and dividends in the shares of another company."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.armada_reit import actions, lookups, maintenance, share_changes
from indexspec.guidelines.armada_reit.day import payments, replacements
from indexspec.guidelines.armada_reit.day.basket import (
    Basket,
    Cause,
    drop,
    enter,
    less,
    ready_to_buy,
    reprice,
    resize,
)
from indexspec.guidelines.armada_reit.decisions import Eligibility
from indexspec.guidelines.armada_reit.level import index_shares
from indexspec.guidelines.armada_reit.lookups import ArmadaMarket
from indexspec.guidelines.chains import in_chain_order
from indexspec.guidelines.common.citing import Cite
from indexspec.guidelines.common.journal import Journal, blaming
from indexspec.guidelines.common.restating import entitlement
from indexspec.methods.ex_dates import ends_listing
from indexspec.model.actions import CorporateAction, Spinoff, StockDistribution
from indexspec.model.errors import InputError

Handout = Spinoff | StockDistribution


def expire_spinoffs(market: ArmadaMarket, basket: Basket, journal: Journal) -> Basket:
    """Keep the spun-off companies that qualify, and delete the others when their days are up."""
    deleted = []
    for id in sorted(basket.spun_off):
        basket = _qualify(market, basket, id, journal)
        if maintenance.spun_off_leaves(basket.spun_off.get(id, 0), market.spec.maintenance):
            deleted.append(replacements.Deletion(id, basket.value_of(id), None))
            basket = drop(basket, id, Cause("removal", Cite("5.3.deletion")), journal)
    return replacements.fill(market, basket, deleted, journal)


def hand_out(
    market: ArmadaMarket,
    basket: Basket,
    due: Sequence[CorporateAction],
    closes: Mapping[str, Decimal],
    journal: Journal,
) -> Basket:
    """The last step before the open, as shares enter and leave at `closes` that include these."""
    waiting = in_chain_order([action for action in due if isinstance(action, Handout)])
    # A company that has just been handed out may have a row of its own.
    while action := next((one for one in waiting if one.id in basket.positions), None):
        waiting.remove(action)
        own = [one for one in due if one.id == action.id]
        place, close = own.index(action), closes.get(action.id)
        part = actions.entitled_part(close, own[:place], own[place:]) if close else 1
        with blaming(action):
            _require_listing(action, due)
            if isinstance(action, Spinoff) and action.other not in basket.positions:
                basket = _spin_off(market, basket, action, action.new * part, journal)
            else:
                basket = _distribute(market, basket, action, action.new * part, journal)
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
    parents = {
        id: one for id, one in parents.items() if id in basket.positions and one not in traded
    }
    for id in sorted({*rows, *parents}):
        indicative = rows[id].amount if id in rows else None
        basket = basket.priced(id, maintenance.spun_off_price(closes.get(id), indicative))
        if basket.prices[id] and id in parents:
            cause = Cause(Spinoff.tag, Cite("5.3.price"), rows.get(id))
            basket = _separate(basket, id, parents.pop(id), cause, journal)
    return basket, parents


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
            cause = Cause(row.tag, Cite("5.3.deletion"), row)
            cause.note(journal, id, "stays" if row.eligible else "leaves")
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
    return _qualify(market, enter(basket, id, child, cause, journal), id, journal)


def _distribute(
    market: ArmadaMarket, basket: Basket, action: Handout, new: Decimal, journal: Journal
) -> Basket:
    """Shares that have a price, which comes off the payer's."""
    payer, other = basket.positions[action.id], action.other
    cause = Cause(action.tag, Cite("6.4.other-company"), action)
    tax = (
        Decimal(0)
        if isinstance(action, Spinoff)
        else payments.tax_on_shares(market, basket, action)
    )
    received = actions.distributed_shares(new, action.held, tax)
    if line := basket.positions.get(other):
        basket = _deduct(
            ready_to_buy(market, basket, other, action), action.id, other, received, cause, journal
        )
        grown = line.shares * (1 + index_shares(payer) * received / index_shares(line))
        return resize(basket, other, share_changes.with_shares(line, grown), cause, journal)
    child = evolve(maintenance.spun_off_position(payer, received, Decimal(1)), distributed=True)
    price = action.amount
    if not price:
        price, currency = _outside_price(market, basket, action)
        child = evolve(child, currency=currency, untraded=False)
    basket = ready_to_buy(market, basket.holding(other, child).priced(other, price), other, action)
    basket = _deduct(basket, action.id, other, received, cause, journal)
    return enter(basket, other, child, cause, journal)


def _outside_price(market: ArmadaMarket, basket: Basket, action: Handout) -> tuple[Decimal, str]:
    """The previous close of an outsider, after its own actions, and its currency."""
    other = action.other
    if other in basket.reserves and basket.prices[other]:
        return basket.prices[other], basket.reserves[other].currency
    if close := lookups.entry_price(market, other, basket.date):
        own = [x for x in market.actions.between(basket.date, action.date) if x.id == other]
        priced = [x for x in own if not isinstance(x, Handout)]
        return entitlement(market, close, priced).price, market.currency(other)
    cause = f"the distributed {other} has no close before {action.date}"
    raise InputError(cause, remedy="Give its price as amount, or enter it as a spinoff")


def _deduct(
    basket: Basket, payer: str, other: str, received: Decimal, cause: Cause, journal: Journal
) -> Basket:
    own, theirs = (basket.rates[basket.line(id).currency] for id in (payer, other))
    their_price = basket.prices[other] * theirs / own
    price = actions.after_distribution(basket.prices[payer], received, their_price)
    return reprice(basket, payer, price, cause, journal)

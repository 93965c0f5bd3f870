"""The corporate actions that change the price or the shares of a security that stays."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import groupby

from indexspec.guidelines.common import Cite, Journal, blaming
from indexspec.methods.ex_dates import batches, share_ratio
from indexspec.model.actions import (
    CashDividend,
    CorporateAction,
    Rights,
    ShareChange,
    StockDividend,
    TreasuryDividend,
)
from .. import actions, deletions, maintenance, share_changes
from ..lookups import ArmadaMarket
from ..state import Position
from . import exits, payments
from .basket import Basket, Cause
from .payments import Payment


def take_up_changes(market: ArmadaMarket, basket: Basket, journal: Journal) -> Basket:
    """The large share changes whose day has come."""
    lines = basket.lines
    for id in [id for id, line in lines.items() if line.waiting]:
        line = share_changes.taken_up(lines[id], journal.day, market.spec)
        if line != lines[id]:
            cause = Cause("share_change", Cite("5.1.large-changes"))
            basket = _issue(market, basket, id, line, cause, journal)
    return basket


def apply_actions(
    market: ArmadaMarket, basket: Basket, due: Sequence[CorporateAction], journal: Journal
) -> tuple[Basket, list[Payment]]:
    """Each ex-date's actions in their order, then its exits; and the dividends to be confirmed."""
    closes, unconfirmed = basket.prices, []
    for _, group in groupby(due, deletions.effective_day):
        same_day = list(group)
        for batch in batches([action for action in same_day if basket.follows(action.id)]):
            if batch[0].id in basket.positions:
                _check_notice(market, batch, journal)
                basket = basket.in_own_currency(market, batch[0].id)
            with blaming(batch[0]):
                if cash := [action for action in batch if isinstance(action, CashDividend)]:
                    basket, paid = payments.pay_cash(market, basket, cash, journal)
                    unconfirmed += paid
                else:
                    basket = _adjust(market, basket, batch[0], due, closes, journal)
        basket = exits.apply_exits(market, basket, same_day, journal)
    return basket, unconfirmed


def _adjust(
    market: ArmadaMarket,
    basket: Basket,
    action: CorporateAction,
    due: Sequence[CorporateAction],
    closes: Mapping[str, Decimal],
    journal: Journal,
) -> Basket:
    id = action.id
    now = basket.prices[id], basket.line(id).shares
    if isinstance(action, TreasuryDividend):
        return payments.pay_from_treasury(market, basket, action, journal)
    if isinstance(action, ShareChange):
        return _change_shares(market, basket, action, journal)
    if isinstance(action, StockDividend):
        tax = payments.tax_on_shares(market, basket, action)
        after = actions.after_stock_dividend(*now, action.new, action.held, tax)
        clause = Cite("6.4.stock-dividend")
    elif isinstance(action, Rights):
        earlier = [one for one in due[: due.index(action)] if one.id == id]
        close = None if basket.line(id).untraded else actions.close_for_rights(closes[id], earlier)
        after = actions.after_rights(*now, action.new, action.held, action.amount, close)
        clause = Cite("6.4.rights")
    elif ratio := share_ratio(action):
        after, clause = actions.after_split(*now, *ratio), Cite("6.4.split")
    else:
        return basket  # an exit or a handout, which come later
    line = share_changes.with_shares(basket.line(id), after.shares)
    cause = Cause(action.tag, clause, action)
    return basket.priced(id, after.price).resize(id, line, cause, journal)


def _change_shares(
    market: ArmadaMarket, basket: Basket, action: ShareChange, journal: Journal
) -> Basket:
    id, held, spec = action.id, basket.line(action.id), market.spec
    if held.distributed:
        journal.note("share_change_deferred", Cite("6.4.other-company"), id, action)
        return basket
    line = share_changes.after_share_change(held, action, market.calendar, spec)
    if id in basket.reserves:
        return basket.holding(id, share_changes.reviewed(line, action, journal.day, spec))
    if action.from_merger:
        cause = Cause(action.tag, Cite("5.1.mergers"), action)
        return _issue(market, basket, id, line, cause, journal)
    due = line.pending[-1].due
    clause = Cite("5.1.large-changes") if due else Cite("5.1.small-changes")
    detail = f"due on {due}" if due else "waits for the review"
    Cause("share_change_deferred", clause, action).note(journal, id, detail)
    if share_changes.adds_up(held, action, market.calendar, spec):
        message = (
            f"this share_change of {id} is large only together with earlier ones ({detail}): "
            "see the reading small_changes"
        )
        journal.warn("small-changes-add-up", message, id, action)
    return basket.holding(id, line)


def _issue(
    market: ArmadaMarket, basket: Basket, id: str, line: Position, cause: Cause, journal: Journal
) -> Basket:
    if id in basket.positions:
        basket = basket.ready_to_buy(market, id, cause.row)
    return basket.resize(id, line, cause, journal)


def _check_notice(market: ArmadaMarket, batch: Sequence[CorporateAction], journal: Journal) -> None:
    for action in batch:
        if action.announced and not isinstance(action, ShareChange):
            latest = maintenance.action_notice_day(action.date, market.spec.maintenance)
            if action.announced > latest:
                message = f"the {action.tag} of {action.id} should have been announced by {latest}"
                journal.warn("short-notice", message, action.id, action)

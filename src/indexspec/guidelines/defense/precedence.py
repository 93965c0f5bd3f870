"""What comes first on a day, and which decision takes the place of which action."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import TypeAlias

from attrs import evolve

from indexspec.methods.chains import in_chain_order
from indexspec.methods.entitlements import one_share
from indexspec.methods.ex_dates import ends_listing, share_ratio
from indexspec.model.actions import (
    CashDividend,
    CorporateAction,
    Spinoff,
    Split,
    StockDividend,
    TreasuryDividend,
)
from indexspec.model.clause import clause
from .ad_hoc import Exit
from .decisions import Removal, ShareAdjustment

Ruling: TypeAlias = ShareAdjustment | Removal
Adjustment: TypeAlias = CorporateAction | Ruling
Agenda: TypeAlias = Sequence[Adjustment]

LISTED = CashDividend | Split | StockDividend | Spinoff | Exit
"""The events of the guidelines' table."""


@clause("motif-defense/actions.unlisted", "defense-7-er/actions.unlisted")
def stands_for(decision: Ruling, action: CorporateAction) -> bool:
    """A decision replaces the action that it names, or else those that the table does not list.

    A removal replaces an exit too.
    """
    if decision.id != action.id:
        return False
    if isinstance(decision, Removal):
        return isinstance(action, Exit) or not isinstance(action, LISTED)
    if decision.action:
        return action.tag == decision.action.casefold()
    return not isinstance(action, LISTED)


@clause("motif-defense/actions.order", "defense-7-er/actions.order")
def order_of_adjustments(
    due: Sequence[CorporateAction], decisions: Sequence[Ruling], held: Collection[str]
) -> list[Adjustment]:
    """The day's actions by ex-date, so that an exit known late precedes the rest.

    A share adjustment takes the place of the action that it stands for. One that stands for none
    comes first, if its stock is `held` by then. Removals come last.
    """
    adjustments = [row for row in decisions if isinstance(row, ShareAdjustment)]
    alone = [row for row in adjustments if not any(stands_for(row, action) for action in due)]
    ordered = in_chain_order(sorted(due, key=attrgetter("date")))
    parts = [part for row in adjustments for part in _parts(row, ordered)]
    order: list[Adjustment] = [row for row in alone if row.id in held]
    for action in ordered:
        order += [part for place, part in parts if place is action]
        if not any(stands_for(row, action) for row in decisions):
            order.append(action)
    order += [row for row in alone if row.id not in held]
    return order + [row for row in decisions if isinstance(row, Removal)]


def _parts(
    decision: ShareAdjustment, ordered: Sequence[CorporateAction]
) -> Iterator[tuple[CorporateAction, ShareAdjustment]]:
    """One factor for several actions: each mere change in the number of shares takes its own."""
    own = [action for action in ordered if stands_for(decision, action)]
    rest = decision.factor
    for action in own:
        if action is own[-1] or not (share_ratio(action) or isinstance(action, TreasuryDividend)):
            yield action, evolve(decision, factor=rest, action=action.tag)
            return
        factor = one_share(Decimal(1), [action]).shares
        yield action, evolve(decision, factor=factor, action=action.tag)
        rest /= factor


@clause("motif-defense/rebalance.removed-stock", "defense-7-er/rebalance.removed-stock")
def leaving_stocks(agenda: Agenda) -> frozenset[str]:
    """The stocks that a day's exits and removals take out, which a rebalance does not trade."""
    return frozenset(
        x.id
        for x in agenda
        if isinstance(x, Removal) or (not isinstance(x, Ruling) and ends_listing(x))
    )

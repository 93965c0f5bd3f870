"""Before the open: each corporate action goes to its formula, or to the decision on it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import chain
from typing import cast

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal
from indexspec.methods.ex_dates import batches, share_ratio, total_cash
from indexspec.model import actions as kinds
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.clause import exact
from indexspec.model.deferred import Deferred
from indexspec.model.errors import DecisionRequiredError, InputError
from indexspec.model.frozenmap import FrozenMap
from .. import actions as formulas
from .. import level
from ..actions import Position
from ..decisions import ShareAdjustment
from ..extraordinary import Exit
from ..lookups import Today
from ..parameters import DillonSpec
from ..state import DillonState


def adjust(today: Today, state: DillonState, actions: Sequence[CorporateAction]) -> DillonState:
    """Bring shares and previous Trading Prices through the actions, then the determinations."""
    spec, adjustments = today.spec, today.decided(ShareAdjustment)
    held, fixed = dict(state.shares.items()), state.standing.fixed
    shares: dict[str, Decimal] = {}
    prices: dict[str, Decimal] = {}

    def position(id: str) -> tuple[Decimal, Decimal]:
        return (shares[id], prices[id]) if id in shares else (held[id], state.prices[id])

    def move(row: CorporateAction | ShareAdjustment, cite: Cite, to: Position, why: str) -> None:
        id, new = row.id, level.rounded_shares(to.shares, spec)
        old = shares.get(id, held[id])
        today.note(row.tag, cite, id, row, why, quantity="shares", before=old, after=new)
        shares[id], prices[id] = new, to.price

    for batch in batches([x for x in actions if x.id in held and x.id not in fixed]):
        action, (before, price) = batch[0], position(batch[0].id)
        lacking = _disadvantage(spec, action, actions, state.dividends, today)
        if outcome := _by_formula(batch, before, price, lacking):
            move(action, *outcome, "with that day's other cash" if len(batch) > 1 else "")
        elif not isinstance(action, Exit) and not any(row.id == action.id for row in adjustments):
            raise DecisionRequiredError(
                f"the guideline has no formula for the {action.tag} of {action.id} on {action.date}"
                f"{'' if price else ' at a price of zero'}; the Index Calculator decides (3.5.1)",
                action.source,
                "Add a share_adjustment of that date to decisions.csv; factor 1 changes nothing",
            )
    for row in adjustments:
        if row.id in held and row.id not in fixed:
            determined = formulas.after_determination(*position(row.id), row.factor)
            move(row, Cite("3.5.1"), determined, "")
    return evolve(
        state,
        shares=FrozenMap(held, **shares),
        prices=FrozenMap(state.prices.items(), **prices) if prices else state.prices,
        dividends=paid_after(state.dividends, actions),
    )


def paid_after(
    known: Mapping[str, Decimal], due: Sequence[CorporateAction]
) -> Mapping[str, Decimal]:
    """`last_dividends`, left until a capital increase or a saved state reads them."""
    unread = known.arguments if isinstance(known, Deferred) else ()  # so that no chain grows
    return Deferred(last_dividends, *(unread or (known,)), due) if due else known


@exact
def last_dividends(
    before: Mapping[str, Decimal], *actions: Sequence[CorporateAction]
) -> FrozenMap[str, Decimal]:
    """Each security's last ordinary dividend, per share as it trades after these actions."""
    paid: dict[str, Decimal] = {}
    for x in chain(*actions):
        if isinstance(x, kinds.Dividend) and x.amount is not None:
            paid[x.id] = x.amount
        elif (ratio := share_ratio(x)) and (last := paid.get(x.id, before.get(x.id))):
            paid[x.id] = last * ratio[1] / ratio[0]
    return FrozenMap(before.items(), **paid)


def _by_formula(
    batch: Sequence[CorporateAction], shares: Decimal, price: Decimal, lacking: Decimal | None
) -> tuple[Cite, Position] | None:
    """None if no formula fits, as is so at a price of zero for those that contain the price."""
    match action := batch[0]:
        case kinds.Dividend() | kinds.SpecialDividend() if price:
            payment = total_cash(cast(Sequence[CashDividend], batch), price)
            return Cite("3.4"), formulas.after_distribution(shares, price, payment)
        case kinds.Split(new=new, held=held):
            return Cite("3.5.4.split"), formulas.after_split(shares, price, new, held)
        case kinds.ParValueConversion(former_par=former, new_par=new):
            after = formulas.after_par_value_conversion(shares, price, former, new)
            return Cite("3.5.4.par-value"), after
        case kinds.CapitalReduction(new=new, held=held):
            return Cite("3.5.3"), formulas.after_capital_reduction(shares, price, new, held)
        case kinds.StockDividend(new=new, held=held) | kinds.Rights(new=new, held=held) if price:
            paid = action.amount if isinstance(action, kinds.Rights) else Decimal(0)
            if paid is None or lacking is None:
                cause = f"the rights of {action.id} on {action.date} need amount and disadvantage"
                remedy = "Give the subscription price, and the dividend that new shares lack (or 0)"
                raise InputError(cause, action.source, remedy)
            after = formulas.after_capital_increase(shares, price, paid, lacking, new, held)
            return Cite("3.5.2"), after
    return None


def _disadvantage(
    spec: DillonSpec,
    action: CorporateAction,
    due: Sequence[CorporateAction],
    dividends: Mapping[str, Decimal],
    journal: Journal,
) -> Decimal | None:
    if not isinstance(action, kinds.Rights | kinds.StockDividend):
        return None
    last = last_dividends(dividends, due[: due.index(action)]).get(action.id)
    is_free = isinstance(action, kinds.StockDividend)
    lacking = formulas.dividend_disadvantage(action.disadvantage, last, is_free, spec)
    if action.disadvantage is None and last:
        message = f"{action.id} last paid {last:.4f}; its disadvantage is taken to be {lacking:.4f}"
        journal.warn("assumed-disadvantage", message, action.id, action)
    return lacking

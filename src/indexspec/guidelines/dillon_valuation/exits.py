"""Before the open: Extraordinary Events are recognised, and components removed."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

from attrs import evolve

from indexspec.guidelines.dillon_valuation import extraordinary, level
from indexspec.guidelines.dillon_valuation.decisions import Removal, ShareAdjustment
from indexspec.guidelines.dillon_valuation.ledger import Ledger
from indexspec.guidelines.dillon_valuation.parameters import EventRules
from indexspec.methods.ex_dates import known_on
from indexspec.methods.valuation import Basket
from indexspec.model.actions import (
    CashAcquisition,
    Delisting,
    Insolvency,
    Merger,
    Nationalization,
    TakeoverBid,
)
from indexspec.model.errors import DecisionRequiredError

Exit: TypeAlias = Merger | CashAcquisition | TakeoverBid | Delisting | Nationalization | Insolvency


def _definition(action: Exit, rules: EventRules) -> tuple[str, bool]:
    """The clause that defines this kind of event, and whether the action meets it."""
    match action:
        case Merger():
            return "4.2.merger", extraordinary.is_merger(None, action.retained, rules)
        case CashAcquisition():
            return "4.2.merger", extraordinary.is_merger(None, None, rules)
        case TakeoverBid() if extraordinary.is_merger(action.stake, None, rules):
            return "4.2.merger", True
        case TakeoverBid():
            return "4.2.takeover-bid", extraordinary.is_takeover_bid(action.stake, rules)
        case Delisting():
            return "4.2.delisting", extraordinary.is_delisted(action.relisted)
        case Nationalization():
            return "4.2.nationalization", extraordinary.is_nationalization(action.stake, rules)
        case Insolvency():
            return "4.2.insolvency", True


def endings(actions: Iterable[Exit], rules: EventRules) -> dict[str, datetime.date]:
    """The dates of the Extraordinary Events after which a company cannot be bought as before."""
    found: dict[str, datetime.date] = {}
    for action in actions:
        clause, is_event = _definition(action, rules)
        survives = clause == "4.2.takeover-bid" or getattr(action, "retained", None)
        if is_event and not survives:
            found.setdefault(action.id, known_on(action))
    return found


def release_insolvent(
    ledger: Ledger, actions: Sequence[Exit], decisions: Sequence[ShareAdjustment]
) -> None:
    """Insolvency ends a fixed price before the day's actions, so that these reach the shares."""
    standing = ledger.standing
    spec, rows = ledger.market.spec, dict[str, Exit]()
    for row in actions:
        if row.id not in standing.fixed or not _definition(row, spec.events)[1]:
            continue
        close = ledger.market.sheet.close(row.id, ledger.day)
        if isinstance(row, Insolvency) or extraordinary.is_fixed_anew(close, spec):
            rows[row.id] = row
        if not isinstance(row, Insolvency) and close not in (None, ledger.most_recent(row.id)):
            message = f"{row.id} has a second event, and closes at {close}, not at its fixed price"
            ledger.warn("second-event", message, row.id, row)
    ledger.released = frozenset(rows)
    if undecided := standing.unadjusted.intersection(rows) - {row.id for row in decisions}:
        id = min(undecided)
        raise DecisionRequiredError(
            f"{id} returns to its market price on {ledger.day}, but its shares "
            "were not adjusted for actions while its price was fixed",
            rows[id].source,
            "Add a share_adjustment of that date to decisions.csv; factor 1 changes nothing",
        )
    if not standing.fixed.isdisjoint(rows):
        fixed, unadjusted = standing.fixed.difference(rows), standing.unadjusted.difference(rows)
        ledger.standing = evolve(standing, fixed=fixed, unadjusted=unadjusted)


def recognise(ledger: Ledger, actions: Sequence[Exit]) -> Mapping[str, Exit]:
    """Fix the prices of affected components, or return those that the reading removes."""
    spec, standing = ledger.market.spec, ledger.standing
    held = [action for action in actions if action.id in ledger.shares]
    insolvent = standing.insolvent | {row.id for row in actions if isinstance(row, Insolvency)}
    removes = spec.readings.extraordinary_event == "removed"
    affected: dict[str, Exit] = {}
    for action in held:
        clause, is_event = _definition(action, spec.events)
        if not is_event:
            detail = f"this {action.tag} is not an Extraordinary Event"
        elif action.id in insolvent:
            detail = "stays at its market price, or at zero on a day without one"
        else:
            detail = "is removed" if removes else "its price is fixed until the next adjustment"
            affected[action.id] = action
        if is_event and action.amount is not None:
            _check_amount(ledger, action, removes and action.id in affected)
        ledger.note(action.tag if is_event else "not_applied", clause, action.id, detail, action)
    ledger.standing = evolve(
        standing,
        fixed=standing.fixed.union(() if removes else affected),
        insolvent=insolvent,
        affected=standing.affected.union(x.id for x in actions if _definition(x, spec.events)[1]),
        ended={**endings(actions, spec.events), **standing.ended},
    )
    return affected if removes else {}


def _check_amount(ledger: Ledger, action: Exit, leaves: bool) -> None:
    close = None if leaves else ledger.market.panel.close(action.id, ledger.day)
    if action.amount != (close or ledger.most_recent(action.id)):
        message = (
            f"the amount of {action.amount} of this {action.tag} is not used, as 4.2 takes the "
            "market price; a trading_price or removal decision can set another"
        )
        ledger.warn("amount-not-used", message, action.id, action)


def remove(ledger: Ledger, events: Mapping[str, Exit], decisions: Sequence[Removal]) -> None:
    """Take components out at the previous close, and reinvest in the others."""
    leaving: dict[str, Exit | Removal] = dict(events)
    prices = {id: ledger.most_recent(id) for id in ledger.shares}
    for decision in decisions:
        if decision.id not in ledger.shares:
            ledger.unused(decision, decision.id, "it is not a component")
            continue
        leaving[decision.id] = decision
        if decision.price is not None:
            prices[decision.id] = level.trading_price(None, decision.price, ledger.market.spec)
    if not leaving:
        return
    standing, places = ledger.standing, ledger.market.spec.price_places
    converted = level.in_index_currency(prices, standing.currencies, ledger.rates)
    shares = extraordinary.shares_after_removal(ledger.shares, converted, sorted(leaving))
    for id, row in sorted(leaving.items()):
        detail = f"at {prices[id]:.{places}f}" + (
            f": {row.reason}" if isinstance(row, Removal) else ""
        )
        before = ledger.shares[id]
        ledger.note("removal", "2.6.removal", id, detail, row, before=before, after=Decimal(0))
    ledger.shares = Basket.of({id: ledger.shares[id] for id in shares}, ledger.market.panel)
    ledger.rescale("reinvestment", "2.6.removal", shares)
    ledger.standing = evolve(
        standing,
        etp=standing.etp if standing.etp in shares else None,
        fixed=standing.fixed.difference(leaving),
        unadjusted=standing.unadjusted.difference(leaving),
        removed=standing.removed.union(leaving),
    )

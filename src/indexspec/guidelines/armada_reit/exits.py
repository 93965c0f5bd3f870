"""Mergers, deletions and the replacements that follow them."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.armada_reit import carrying, level, maintenance
from indexspec.guidelines.armada_reit.decisions import Eligibility, NoReplacement, Replacement
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.model.actions import CashAcquisition, Delisting, Merger
from indexspec.model.errors import DecisionRequiredError, InputError
from indexspec.model.records import Decision, Record


def delete(
    ledger: Ledger, id: str, kind: str, clause: str, row: Record | None, *, merged: bool = False
) -> None:
    """Take a component out at the ledger's price, and replace it if too few would remain."""
    value = _drop(ledger, id, kind, clause, row)
    if maintenance.needs_replacement(len(ledger.positions), ledger.spec.maintenance):
        replace(ledger, id, value, merged, row, ledger.decisions)


def remove(ledger: Ledger, action: CashAcquisition | Delisting) -> None:
    """A takeover for cash, or the end of a listing."""
    if isinstance(action, Delisting) and action.relisted:
        if action.id in ledger.positions:
            ledger.note(action.id, "relisting", "1.1.3", action, "it stays listed in the US")
    elif action.id not in ledger.positions:
        del ledger.reserves[action.id]
    elif isinstance(action, Delisting):
        _check_amount(ledger, action)
        delete(ledger, action.id, action.tag, "6.4.addition-deletion", action)
    else:
        _take_over(ledger, action)


def merge(ledger: Ledger, action: Merger) -> None:
    """A merger of a component or reserve."""
    id, survivor = action.id, action.other or ""
    if action.retained:
        _grow(ledger, action, action.retained)
        return
    if id not in ledger.positions:
        if action.new and ledger.follows(survivor):
            _issue(ledger, action, survivor, "5.1.mergers")
        del ledger.reserves[id]
        return
    _take_over(ledger, action)


def _for_shares(action: Merger | CashAcquisition) -> Merger | None:
    """A merger row with neither shares nor cash cannot be taken for a cash offer."""
    if isinstance(action, Merger) and (action.new or action.held or action.amount is None):
        return action
    return None


def _take_over(ledger: Ledger, action: Merger | CashAcquisition) -> None:
    id, survivor, terms = action.id, action.other or "", _for_shares(action)
    held = survivor in ledger.positions
    eligible = terms is not None and not held and _is_eligible(ledger, terms, survivor)
    outcome = maintenance.merger_outcome(terms is not None, held, eligible)
    if terms and outcome == "absorbed":
        _issue(ledger, terms, survivor, "5.2.terms")
        delete(ledger, id, action.tag, "5.2.two-components", action, merged=True)
    elif terms and outcome == "succeeded":
        ledger.require_price(survivor, action)
        _issue(ledger, terms, survivor, "5.2.terms")
        line = evolve(ledger.reserves[survivor], cap_factor=ledger.positions[id].cap_factor)
        _drop(ledger, id, action.tag, "5.2.eligible-survivor", action)
        ledger.enter(survivor, line, "successor", "5.2.eligible-survivor", action)
    elif terms:
        delete(ledger, id, action.tag, "5.2.ineligible-survivor", action)
    else:
        _check_amount(ledger, action)
        delete(ledger, id, action.tag, "5.2.cash", action, merged=held)


def buy_outsider(ledger: Ledger, action: Merger) -> None:
    """A component pays in shares for a company whose size is not on file."""
    if action.other not in ledger.positions:
        return
    if action.retained:
        raise _wrong_way_round(action)
    if action.new and not carrying.has_own_count(action, ledger.actions):
        message = (
            f"the shares that {action.other} issues for {action.id} are unknown, and wait for "
            "the review: give them as a share_change with from_merger"
        )
        ledger.warn("merger-shares-unknown", message, action.other or "", action)


def replace(
    ledger: Ledger,
    id: str,
    value: Decimal,
    merged: bool,
    row: Record | None,
    decisions: Sequence[Decision],
) -> None:
    """Bring in a reserve for a security that was worth `value`."""
    if waived := [one for one in decisions if isinstance(one, NoReplacement)]:
        ledger.note(id, NoReplacement.tag, "5.4.decision", waived[0])
        return
    decided = {one.id: one for one in decisions if isinstance(one, Replacement)}
    chosen = maintenance.replacement(list(decided), ledger.ranking, frozenset(ledger.reserves))
    if chosen is None:
        raise DecisionRequiredError(
            f"deleting {id} on {ledger.day} leaves {len(ledger.positions)} components, and the "
            "selection list has no replacement",
            row.source if row else None,
            f"Add a replacement or no_replacement dated {ledger.day} to decisions.csv",
        )
    ledger.require_price(chosen, row)
    line = ledger.reserves[chosen]
    float_cap = ledger.value_of(chosen, line)
    factor = maintenance.replacement_cap_factor(value, float_cap, merged, ledger.spec)
    clause = "5.4.uncapped-weight" if merged else "5.4.same-weight"
    ledger.enter(
        chosen, evolve(line, cap_factor=factor), "replacement", clause, decided.get(chosen, row)
    )


def _check_amount(ledger: Ledger, action: Merger | CashAcquisition | Delisting) -> None:
    if action.amount not in (None, price := ledger.prices[action.id]):
        message = (
            f"{action.id} leaves at its previous close of {price:.4f}, not at the amount of "
            f"{action.amount}: a removal decision can set another price"
        )
        ledger.warn("amount-not-used", message, action.id, action)


def _drop(ledger: Ledger, id: str, kind: str, clause: str, row: Record | None) -> Decimal:
    line = ledger.positions.pop(id)
    change = ("shares", level.index_shares(line), Decimal(0))
    ledger.note(id, kind, clause, row, f"at {ledger.prices[id]:.4f}", change)
    return ledger.value_of(id, line)


def _is_eligible(ledger: Ledger, action: Merger, survivor: str) -> bool:
    if decided := ledger.decided(Eligibility, survivor):
        row = decided[-1]
        ledger.note(survivor, row.tag, "5.2.eligible-survivor", row, str(row.eligible).lower())
        if not row.eligible:
            ledger.reserves.pop(survivor, None)
        return row.eligible
    if survivor not in ledger.reserves:
        message = (
            f"{survivor or 'the buyer'} is on no selection list, so it does not succeed "
            f"{action.id}: an eligibility decision can say otherwise"
        )
        ledger.warn("survivor-not-eligible", message, action.id, action)
    return survivor in ledger.reserves


def _issue(ledger: Ledger, action: Merger, survivor: str, clause: str) -> None:
    if carrying.has_own_count(action, ledger.actions):
        return
    if action.new is None or action.held is None:
        cause = f"the merger into {survivor} has no terms"
        raise InputError(cause, remedy="Give new and held, or only amount if it is for cash")
    line = maintenance.merged_position(
        ledger.line(survivor), ledger.line(action.id), action.new, action.held, ledger.spec
    )
    ledger.put(survivor, line, action.tag, clause, action)


def _grow(ledger: Ledger, action: Merger, retained: Decimal) -> None:
    if action.other in ledger.positions:
        raise _wrong_way_round(action)
    line = ledger.scaled(action.id, ledger.line(action.id).shares / retained)
    ledger.put(action.id, line, action.tag, "5.1.mergers", action)


def _wrong_way_round(action: Merger) -> InputError:
    return InputError(
        f"the component {action.other} is taken over by {action.id}, but has no row of its own",
        action.source,
        f"Enter a merger with id {action.other}, other {action.id}, new and held",
    )

"""Before the open: each corporate action goes to its formula, or to the decision on it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import cast

from attrs import evolve

from indexspec.guidelines.dillon_valuation import actions as formulas
from indexspec.guidelines.dillon_valuation import level
from indexspec.guidelines.dillon_valuation.actions import Position
from indexspec.guidelines.dillon_valuation.decisions import ShareAdjustment
from indexspec.guidelines.dillon_valuation.ledger import Ledger
from indexspec.methods.ex_dates import batches, share_ratio, total_cash
from indexspec.model import actions as kinds
from indexspec.model.actions import CashDividend, CorporateAction
from indexspec.model.errors import DecisionRequiredError, InputError
from indexspec.model.frozenmap import FrozenMap

_ZERO = Decimal(0)
_FIXED = "its price is fixed until the next adjustment"


def adjusted(
    batch: Sequence[CorporateAction], shares: Decimal, price: Decimal, lacking: Decimal | None
) -> tuple[str, Position] | None:
    """The clause for one action or one day's cash, and the position after it.

    None if no formula fits, as is so at a price of zero for those that contain the price.
    """
    match action := batch[0]:
        case kinds.Dividend() | kinds.SpecialDividend() if price:
            payment = total_cash(cast("Sequence[CashDividend]", batch), price)
            return "3.4", formulas.after_distribution(shares, price, payment)
        case kinds.Split(new=new, held=held):
            return "3.5.4.split", formulas.after_split(shares, price, new, held)
        case kinds.ParValueConversion(former_par=former, new_par=new):
            converted = formulas.after_par_value_conversion(shares, price, former, new)
            return "3.5.4.par-value", converted
        case kinds.CapitalReduction(new=new, held=held):
            return "3.5.3", formulas.after_capital_reduction(shares, price, new, held)
        case kinds.StockDividend(new=new, held=held) if price:
            return "3.5.2", formulas.after_capital_increase(
                shares, price, _ZERO, lacking or _ZERO, new, held
            )
        case kinds.Rights(new=new, held=held, amount=paid) if price:
            if paid is None or lacking is None:
                raise InputError(
                    f"the rights of {action.id} on {action.date} need amount and disadvantage",
                    action.source,
                    "Give the subscription price, and the dividend that new shares lack (or 0)",
                )
            return "3.5.2", formulas.after_capital_increase(shares, price, paid, lacking, new, held)
    return None


def last_dividends(
    before: Mapping[str, Decimal], actions: Sequence[CorporateAction]
) -> Mapping[str, Decimal]:
    """Each security's last ordinary dividend, per share as it trades after these actions."""
    paid = dict(before)
    for action in actions:
        if isinstance(action, kinds.Dividend):
            if action.amount is not None:
                paid[action.id] = action.amount
        elif action.id in paid and (ratio := share_ratio(action)):
            paid[action.id] = paid[action.id] * ratio[1] / ratio[0]
    return FrozenMap(paid)


class Adjuster:
    """Applies one day's actions and determinations to the components that they concern."""

    def __init__(self, ledger: Ledger, decisions: Sequence[ShareAdjustment]) -> None:
        self._ledger, self._decisions = ledger, decisions
        self._shares: dict[str, Decimal] = {}
        self._prices: dict[str, Decimal] = {}
        ledger.ex_prices = self._prices

    def apply(self, actions: Sequence[CorporateAction]) -> None:
        """`actions` are those of components, in order, without the Extraordinary Events."""
        ledger, self.due = self._ledger, actions
        for batch in batches(actions):
            self._apply_batch(batch)
        for decision in self._decisions:
            id = decision.id
            if id not in ledger.shares:
                ledger.unused(decision, id, "it is not a component")
            elif id in ledger.standing.fixed:
                ledger.unused(decision, id, _FIXED)
            else:
                shares, price = self._shares.get(id, ledger.shares[id]), ledger.most_recent(id)
                after = formulas.after_determination(shares, price, decision.factor)
                self._move(decision, "3.5.1", shares, after, decision.reason)
        if self._shares:
            ledger.shares = ledger.shares.changed(self._shares)

    def _apply_batch(self, batch: Sequence[CorporateAction]) -> None:
        action, ledger = batch[0], self._ledger
        if action.id in ledger.standing.fixed:
            for row in batch:
                ledger.note("not_applied", "4.2.fixed-price", row.id, f"{row.tag}: {_FIXED}", row)
            unadjusted = ledger.standing.unadjusted | {action.id}
            ledger.standing = evolve(ledger.standing, unadjusted=unadjusted)
            return
        shares = self._shares.get(action.id, ledger.shares[action.id])
        price = ledger.most_recent(action.id)
        lacking = None
        if isinstance(action, kinds.Rights | kinds.StockDividend):
            earlier = self.due[: self.due.index(action)]
            last = last_dividends(ledger.dividends, earlier).get(action.id)
            free = isinstance(action, kinds.StockDividend)
            given, spec = action.disadvantage, ledger.market.spec
            lacking = formulas.dividend_disadvantage(given, last, free, spec)
            if given is None and last:
                message = f"no disadvantage is given for {action.id}, so {lacking:.4f} is taken"
                ledger.warn("assumed-disadvantage", message, action.id, action)
        if outcome := adjusted(batch, shares, price, lacking):
            clause, after = outcome
            detail = "with that day's other cash" if len(batch) > 1 else ""
            self._move(action, clause, shares, after, detail)
        elif not any(decision.id == action.id for decision in self._decisions):
            when = f"{action.date}" if price else f"{action.date} at a price of zero"
            raise DecisionRequiredError(
                f"the guideline has no formula for the {action.tag} of {action.id} on "
                f"{when}, and leaves it to the Index Calculator (3.5.1)",
                action.source,
                "Add a share_adjustment of that date to decisions.csv; factor 1 changes nothing",
            )

    def _move(
        self,
        row: CorporateAction | ShareAdjustment,
        clause: str,
        before: Decimal,
        after: Position,
        detail: str,
    ) -> None:
        id, ledger = row.id, self._ledger
        shares = self._shares[id] = level.rounded_shares(after.shares, ledger.market.spec)
        self._prices[id] = after.price
        ledger.note(row.tag, clause, id, detail, row, before=before, after=shares)

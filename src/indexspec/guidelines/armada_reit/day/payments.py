"""Dividends in cash or from treasury, and their later confirmation."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import Cite, blaming
from indexspec.methods.divisor import divisor_level
from indexspec.methods.ex_dates import total_cash
from indexspec.model.actions import CashDividend, CorporateAction, SpecialDividend, TreasuryDividend
from indexspec.model.errors import InputError
from .. import actions, dividends
from ..decisions import DividendConfirmation
from ..level import index_shares
from ..state import ArmadaState, Estimate
from .today import Today, market_value

_NONE = Decimal(0)


def pay_cash(today: Today, state: ArmadaState, batch: Sequence[CashDividend]) -> ArmadaState:
    """One security's cash dividends of one ex-date."""
    id = batch[0].id
    if id in state.reserves and not state.prices[id]:
        return state
    total_cash([row for row in batch if row.amount is not None], state.prices[id])
    for row in batch:
        special = isinstance(row, SpecialDividend)
        known = dividends.available_amount(row, today.day)
        amount, net_part = dividends.amount_on_ex_date(known), _NONE
        if dividends.takes_dividend(special, today.spec.variant):
            with blaming(row):
                rate = _tax_rate(today, state, row)
                tax = dividends.effective_tax(rate, row.franked or _NONE, row.conduit or _NONE)
            price, net_part = actions.after_cash_dividend(state.prices[id], amount, tax), 1 - tax
            clause = Cite("6.4.special-dividend") if special else Cite("6.4.cash-dividend")
            state = today.reprice(state, id, price, clause, row)
            if known is None and id in state.positions:
                message = f"the {row.tag} of {id} has no amount on its ex-date, and counts as zero"
                today.warn("unknown-dividend", message, id, row)
        line = state.positions.get(id)
        if line and dividends.confirms_late(line.country, today.spec.dividends):
            # These are the points at a divisor of 1, until `confirm` knows that of the day.
            points = net_part * index_shares(line) * state.rates[line.currency]
            estimate = Estimate(
                id=id, ex_date=row.date, special=special, amount=amount, points_per_unit=points
            )
            state = evolve(state, estimates=(*state.estimates, estimate))
    return state


def pay_from_treasury(today: Today, state: ArmadaState, row: TreasuryDividend) -> ArmadaState:
    """A stock dividend from treasury, which counts as cash."""
    if not dividends.takes_treasury_dividend(row.special, today.spec.variant, today.spec.readings):
        return state
    tax = _tax_rate(today, state, row)
    price = actions.after_treasury_dividend(state.prices[row.id], row.new, row.held, tax)
    return today.reprice(state, row.id, price, Cite("6.4.treasury-dividend"), row)


def tax_on_shares(today: Today, state: ArmadaState, row: CorporateAction) -> Decimal:
    """Shares are taxed only where the action's row says so."""
    given = getattr(row, "withholding", None) if row.id in state.positions else None
    return dividends.withholding_rate(given, today.spec.variant) or _NONE


def confirm(today: Today, state: ArmadaState) -> ArmadaState:
    """The divisor takes the points that confirmations add, and sets those of the new estimates."""
    if not (state.estimates or today.decisions):
        return state
    clause, divisor = Cite("4.2.late-dividends"), state.divisor
    waiting = {(x.id, x.ex_date, x.special): x for x in state.estimates if x.ex_date <= today.since}
    for row in today.decided(DividendConfirmation):
        if (estimate := waiting.pop((row.id, row.ex_date, row.special), None)) is None:
            today.note(row.tag, Cite("4.2.unknown-amount"), row.id, row, "no adjustment")
            countries = " or ".join(today.spec.dividends.late_countries)
            why = f"no dividend of a component from {countries} went ex on {row.ex_date}"
            today.unused(row, why)
            continue
        was, now = estimate.amount, row.amount
        today.note(row.tag, clause, row.id, row, quantity="dividend", before=was, after=now)
        before, level = divisor, divisor_level(market_value(state), divisor)
        with blaming(row):
            divisor = dividends.late_dividend_divisor(
                before, level, now, was, estimate.points_per_unit, today.spec
            )
        if divisor != before:
            kind = "late_dividend"
            today.note(kind, clause, row=row, quantity="divisor", before=before, after=divisor)
    new = (
        evolve(x, points_per_unit=dividends.dividend_points(x.points_per_unit, divisor))
        for x in state.estimates
        if x.ex_date > today.since
    )
    return evolve(state, divisor=divisor, estimates=(*waiting.values(), *new))


def _tax_rate(today: Today, state: ArmadaState, row: CashDividend | TreasuryDividend) -> Decimal:
    if row.id not in state.positions:
        return _NONE  # the index receives nothing, and would buy at the full discount
    own = state.positions[row.id].withholding
    if (rate := dividends.applicable_rate(row.withholding, own, today.spec)) is not None:
        return rate
    cause = f"the {row.tag} of {row.id} on {row.date} has no withholding tax rate"
    if today.spec.variant == "net":
        remedy = "Give withholding in actions.csv, in the security's snapshot row, or in the spec"
        raise InputError(cause, row.source, remedy)
    today.warn("no-withholding", f"{cause}, so none is deducted", row.id, row)
    return _NONE

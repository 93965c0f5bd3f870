"""Applying dividends in cash or from treasury, and their later confirmation."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.armada_reit import actions, dividends, level
from indexspec.guidelines.armada_reit.decisions import DividendConfirmation
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.guidelines.armada_reit.market import blaming
from indexspec.guidelines.armada_reit.state import Estimate
from indexspec.methods.divisor import divisor_level
from indexspec.methods.ex_dates import total_cash
from indexspec.model.actions import (
    CashDividend,
    SpecialDividend,
    StockDistribution,
    StockDividend,
    TreasuryDividend,
)
from indexspec.model.errors import InputError


def pay_cash(ledger: Ledger, batch: Sequence[CashDividend]) -> None:
    """One security's cash dividends of one ex-date."""
    id, spec = batch[0].id, ledger.spec
    if not ledger.prices[id] and id in ledger.reserves:
        return
    total_cash([row for row in batch if row.amount is not None], ledger.prices[id])
    for row in batch:
        special, amount = isinstance(row, SpecialDividend), dividends.amount_on_ex_date(row.amount)
        net_part = Decimal(0)
        if dividends.takes_dividend(special, spec.variant):
            with blaming(row):
                tax = dividends.effective_tax(
                    _tax_rate(ledger, row), row.franked or Decimal(0), row.conduit or Decimal(0)
                )
            net_part = 1 - tax
            price = actions.after_cash_dividend(ledger.prices[id], amount, tax)
            clause = "6.4.special-dividend" if special else "6.4.cash-dividend"
            ledger.reprice(id, price, row.tag, clause, row)
            if row.amount is None and id in ledger.positions:
                message = f"the {row.tag} of {id} has no amount, and counts as zero"
                ledger.warn("unknown-dividend", message, id, row)
        line = ledger.positions.get(id)
        if line and dividends.confirms_late(line.country, spec.dividends):
            # This becomes points in `settle_estimates`, once the day's divisor is known.
            worth = net_part * level.index_shares(line) * ledger.rate(line.currency)
            ledger.estimates.append(
                Estimate(
                    id=id, ex_date=row.date, special=special, amount=amount, points_per_unit=worth
                )
            )


def pay_from_treasury(ledger: Ledger, row: TreasuryDividend) -> None:
    """A stock dividend from treasury, which counts as cash."""
    if dividends.takes_treasury_dividend(row.special, ledger.spec.variant, ledger.spec.readings):
        tax = _tax_rate(ledger, row)
        price = actions.after_treasury_dividend(ledger.prices[row.id], row.new, row.held, tax)
        ledger.reprice(row.id, price, row.tag, "6.4.treasury-dividend", row)


def tax_on_shares(ledger: Ledger, row: StockDividend | StockDistribution) -> Decimal:
    """Shares are taxed only where the action's row says so."""
    given = row.withholding if row.id in ledger.positions else None
    return dividends.withholding_rate(given, ledger.spec.variant) or Decimal(0)


def settle_estimates(ledger: Ledger) -> None:
    """After the day's divisor change: apply confirmations, and value the day's new estimates."""
    for row in ledger.decided(DividendConfirmation):
        _confirm(ledger, row)
    ledger.estimates = [
        evolve(one, points_per_unit=dividends.dividend_points(one.points_per_unit, ledger.divisor))
        if one.ex_date > ledger.previous_day
        else one
        for one in ledger.estimates
    ]


def _confirm(ledger: Ledger, row: DividendConfirmation) -> None:
    wanted = (row.id, row.ex_date, row.special)
    earlier = (one for one in ledger.estimates if one.ex_date <= ledger.previous_day)
    estimate = next((one for one in earlier if (one.id, one.ex_date, one.special) == wanted), None)
    if estimate is None:
        ledger.note(row.id, row.tag, "4.2.unknown-amount", row, "no adjustment")
        countries = " or ".join(ledger.spec.dividends.late_countries)
        message = f"no dividend of a component {row.id} from {countries} went ex on {row.ex_date}"
        ledger.warn("decision-unused", f"{message}, so nothing is adjusted", row.id, row)
        return
    ledger.estimates.remove(estimate)
    change = ("dividend", estimate.amount, row.amount)
    ledger.note(row.id, row.tag, "4.2.late-dividends", row, change=change)
    with blaming(row):
        divisor = dividends.late_dividend_divisor(
            ledger.divisor,
            divisor_level(ledger.value(), ledger.divisor),
            row.amount,
            estimate.amount,
            estimate.points_per_unit,
            ledger.spec,
        )
    ledger.set_divisor(divisor, "late_dividend", "4.2.late-dividends", row)


def _tax_rate(ledger: Ledger, row: CashDividend | TreasuryDividend) -> Decimal:
    if row.id not in ledger.positions:
        return Decimal(0)  # the index receives nothing, and would buy at the full discount
    rates = (row.withholding, ledger.line(row.id).withholding, ledger.spec.dividends.withholding)
    given = next((rate for rate in rates if rate is not None), None)
    rate = dividends.withholding_rate(given, ledger.spec.variant)
    if rate is not None:
        return rate
    cause = f"the {row.tag} of {row.id} on {row.date} has no withholding tax rate"
    if ledger.spec.variant == "net":
        remedy = "Give withholding in actions.csv, in the security's snapshot row, or in the spec"
        raise InputError(cause, row.source, remedy)
    ledger.warn("no-withholding", f"{cause}, so none is deducted", row.id, row)
    return Decimal(0)

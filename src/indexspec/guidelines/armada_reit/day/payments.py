"""Dividends in cash or from treasury, and their later confirmation."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from indexspec.guidelines.common import Cite, Journal, blaming
from indexspec.methods.divisor import divisor_level
from indexspec.methods.ex_dates import total_cash
from indexspec.model.actions import CashDividend, CorporateAction, SpecialDividend, TreasuryDividend
from indexspec.model.errors import InputError
from .. import actions, dividends
from ..decisions import DividendConfirmation
from ..level import index_shares
from ..lookups import ArmadaMarket
from ..state import Estimate
from .basket import Basket, Cause

_NONE = Decimal(0)


class Payment(NamedTuple):
    """A dividend taken at an estimated amount, and the market value of one unit of it."""

    row: CashDividend
    amount: Decimal
    net_value: Decimal


def pay_cash(
    market: ArmadaMarket, basket: Basket, batch: Sequence[CashDividend], journal: Journal
) -> tuple[Basket, list[Payment]]:
    """One security's cash dividends of one ex-date, and those of them that await confirmation."""
    id, spec = batch[0].id, market.spec
    unconfirmed: list[Payment] = []
    if id in basket.reserves and not basket.prices[id]:
        return basket, unconfirmed
    total_cash([row for row in batch if row.amount is not None], basket.prices[id])
    for row in batch:
        special = isinstance(row, SpecialDividend)
        known = dividends.available_amount(row, journal.day)
        amount, net_part = dividends.amount_on_ex_date(known), _NONE
        if dividends.takes_dividend(special, spec.variant):
            with blaming(row):
                rate = _tax_rate(market, basket, row, journal)
                tax = dividends.effective_tax(rate, row.franked or _NONE, row.conduit or _NONE)
            price, net_part = actions.after_cash_dividend(basket.prices[id], amount, tax), 1 - tax
            clause = Cite("6.4.special-dividend") if special else Cite("6.4.cash-dividend")
            basket = basket.reprice(id, price, Cause(row.tag, clause, row), journal)
            if known is None and id in basket.positions:
                message = f"the {row.tag} of {id} has no amount on its ex-date, and counts as zero"
                journal.warn("unknown-dividend", message, id, row)
        line = basket.positions.get(id)
        if line and dividends.confirms_late(line.country, spec.dividends):
            net_value = net_part * index_shares(line) * basket.rates[line.currency]
            unconfirmed.append(Payment(row, amount, net_value))
    return basket, unconfirmed


def pay_from_treasury(
    market: ArmadaMarket, basket: Basket, row: TreasuryDividend, journal: Journal
) -> Basket:
    """A stock dividend from treasury, which counts as cash."""
    spec, cause = market.spec, Cause(row.tag, Cite("6.4.treasury-dividend"), row)
    if not dividends.takes_treasury_dividend(row.special, spec.variant, spec.readings):
        return basket
    tax = _tax_rate(market, basket, row, journal)
    price = actions.after_treasury_dividend(basket.prices[row.id], row.new, row.held, tax)
    return basket.reprice(row.id, price, cause, journal)


def tax_on_shares(market: ArmadaMarket, basket: Basket, row: CorporateAction) -> Decimal:
    """Shares are taxed only where the action's row says so."""
    given = getattr(row, "withholding", None) if row.id in basket.positions else None
    return dividends.withholding_rate(given, market.spec.variant) or _NONE


def estimated(payment: Payment, divisor: Decimal) -> Estimate:
    """What a later confirmation needs to know, once the ex-date's divisor is set."""
    return Estimate(
        id=payment.row.id,
        ex_date=payment.row.date,
        special=isinstance(payment.row, SpecialDividend),
        amount=payment.amount,
        points_per_unit=dividends.dividend_points(payment.net_value, divisor),
    )


def confirm(
    market: ArmadaMarket,
    basket: Basket,
    divisor: Decimal,
    estimates: Sequence[Estimate],
    journal: Journal,
) -> tuple[Decimal, list[Estimate]]:
    """The divisor with the points that the day's confirmations add, and the estimates left."""
    waiting = {(x.id, x.ex_date, x.special): x for x in estimates}
    for row in market.decided(DividendConfirmation, basket.date, journal.day):
        if (estimate := waiting.pop((row.id, row.ex_date, row.special), None)) is None:
            journal.note(row.tag, Cite("4.2.unknown-amount"), row.id, row, "no adjustment")
            countries = " or ".join(market.spec.dividends.late_countries)
            why = f"no dividend of a component from {countries} went ex on {row.ex_date}"
            journal.unused(row, why)
            continue
        clause, change = Cite("4.2.late-dividends"), ("dividend", estimate.amount, row.amount)
        Cause(row.tag, clause, row).note(journal, row.id, change=change)
        before, level = divisor, divisor_level(basket.value(), divisor)
        with blaming(row):
            divisor = dividends.late_dividend_divisor(
                before, level, row.amount, estimate.amount, estimate.points_per_unit, market.spec
            )
        if divisor != before:
            change = ("divisor", before, divisor)
            Cause("late_dividend", clause, row).note(journal, "", change=change)
    return divisor, list(waiting.values())


def _tax_rate(
    market: ArmadaMarket, basket: Basket, row: CashDividend | TreasuryDividend, journal: Journal
) -> Decimal:
    if row.id not in basket.positions:
        return _NONE  # the index receives nothing, and would buy at the full discount
    rates = (row.withholding, basket.line(row.id).withholding, market.spec.dividends.withholding)
    given = next((rate for rate in rates if rate is not None), None)
    if (rate := dividends.withholding_rate(given, market.spec.variant)) is not None:
        return rate
    cause = f"the {row.tag} of {row.id} on {row.date} has no withholding tax rate"
    if market.spec.variant == "net":
        remedy = "Give withholding in actions.csv, in the security's snapshot row, or in the spec"
        raise InputError(cause, row.source, remedy)
    journal.warn("no-withholding", f"{cause}, so none is deducted", row.id, row)
    return _NONE

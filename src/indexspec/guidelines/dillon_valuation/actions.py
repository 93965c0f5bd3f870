"""Sections 3.4 and 3.5: the Number of Shares after a corporate action.

Each function takes the position before the ex-date and gives the one after it, unrounded. Its
price serves the same day's next action, and stands in for the close if the share does not trade.
"""

from collections.abc import Sequence
from decimal import Decimal

from attrs import frozen

from indexspec.guidelines.common.decisions import ShareAdjustment
from indexspec.model.actions import CorporateAction
from indexspec.model.clause import clause
from indexspec.model.errors import InputError, suggestion
from .parameters import DillonSpec


@frozen(kw_only=True)
class Position:
    """A Number of Shares, and the price of one in its own currency."""

    shares: Decimal
    price: Decimal


@clause("dillon-valuation/3.4")
def after_distribution(shares: Decimal, price: Decimal, payment: Decimal) -> Position:
    """x_t = x_(t-1) * P_(t-1) / (P_(t-1) - D_t)."""
    ex_price = price - payment
    return Position(shares=shares * price / ex_price if payment else shares, price=ex_price)


@clause("dillon-valuation/3.5.2")
def after_capital_increase(
    shares: Decimal,
    price: Decimal,
    subscription_price: Decimal,
    disadvantage: Decimal,
    new: Decimal,
    held: Decimal,
) -> Position:
    """x_t = x_(t-1) * P / (P - rB), with rB = (P - B - N) / (BV + 1) and BV = held / new."""
    discount = price - subscription_price - disadvantage
    value_of_right = discount * new / (held + new)
    if value_of_right <= 0:
        return Position(shares=shares, price=price)
    # P - rB is multiplied through by held + new, so that one division is all that can round.
    value_of_lot = price * (held + new) - discount * new
    return Position(
        shares=shares * price * (held + new) / value_of_lot, price=price - value_of_right
    )


@clause("dillon-valuation/3.5.2.disadvantage")
def dividend_disadvantage(
    announced: Decimal | None, last_dividend: Decimal | None, own_resources: bool, spec: DillonSpec
) -> Decimal | None:
    """N is the figure announced, or else the last dividend paid. Free shares may lack none."""
    if announced is not None:
        return announced
    if not own_resources:
        return last_dividend
    takes_last = spec.readings.stock_dividend_disadvantage == "last_dividend"
    return last_dividend if takes_last and last_dividend else Decimal(0)


@clause("dillon-valuation/3.5.3")
def after_capital_reduction(
    shares: Decimal, price: Decimal, new: Decimal, held: Decimal
) -> Position:
    """x_t = x_(t-1) / H, with the reduction ratio H = held / new."""
    return Position(shares=shares * new / held, price=price * held / new)


@clause("dillon-valuation/3.5.4.split")
def after_split(shares: Decimal, price: Decimal, new: Decimal, held: Decimal) -> Position:
    """x_t = x_(t-1) * new number of shares / former number of shares."""
    return Position(shares=shares * new / held, price=price * held / new)


@clause("dillon-valuation/3.5.4.par-value")
def after_par_value_conversion(
    shares: Decimal, price: Decimal, former_par: Decimal, new_par: Decimal
) -> Position:
    """x_t = x_(t-1) * former par value / new par value."""
    return Position(shares=shares * former_par / new_par, price=price * new_par / former_par)


@clause("dillon-valuation/3.5.1")
def after_determination(shares: Decimal, price: Decimal, factor: Decimal) -> Position:
    """x_t = x_(t-1) * the factor that the Index Calculator has determined."""
    return Position(shares=shares * factor, price=price / factor)


@clause("dillon-valuation/3.5.1")
def without_replaced(
    due: Sequence[CorporateAction], adjustments: Sequence[ShareAdjustment]
) -> Sequence[CorporateAction]:
    """The day's actions, less those for which the Index Calculator has set a factor instead."""
    for row in adjustments:
        if row.action is not None:
            tag, tags = row.action.casefold(), {x.tag for x in due if x.id == row.id}
            if tag not in tags:
                cause = f"{row.id} has no {row.action} due on {row.date} to replace"
                remedy = suggestion(tag, tags) if tags else "Correct its date or action"
                raise InputError(cause, row.source, remedy)
            due = [x for x in due if (x.id, x.tag) != (row.id, tag)]
    return due

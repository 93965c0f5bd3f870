"""Potential Adjustment Events: the rows of the guidelines' table, and Ad-hoc Situations."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from indexspec.methods.entitlements import one_share
from indexspec.model.actions import CorporateAction
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.errors import DecisionRequiredError
from .level import basket_value
from .parameters import DefenseReadings, PeriodRules


@clause("motif-defense/actions.dividend", "defense-7-er/actions.dividend")
def shares_after_dividend(
    shares: Decimal,
    dividend: Decimal,
    previous_close: Decimal,
    ex_date_close: Decimal | None,
    readings: DefenseReadings,
) -> Decimal:
    """The dividend buys more of the stock: S x (1 + D / P), where P = previous close - D."""
    price = previous_close - dividend
    if readings.reinvestment_price == "ex_date_close" and ex_date_close is not None:
        price = ex_date_close
    return shares * (price + dividend) / price


@clause("motif-defense/actions.dividend", "defense-7-er/actions.dividend")
def close_before_actions(
    price: Decimal, close: Decimal, later: Sequence[CorporateAction], others: Mapping[str, Decimal]
) -> Decimal:
    """What a share at `price` is worth at the close, with all that `later` actions bring it."""
    holder = one_share(price, later, others)
    return price + holder.shares * (close - holder.price)


@clause("motif-defense/actions.stock-dividend", "defense-7-er/actions.stock-dividend")
def shares_after_stock_dividend(shares: Decimal, new: Decimal, held: Decimal) -> Decimal:
    """S x (A + B) / A, for B new shares per A held."""
    return shares * (held + new) / held


@clause("motif-defense/actions.split", "defense-7-er/actions.split")
def shares_after_split(shares: Decimal, new: Decimal, held: Decimal) -> Decimal:
    """S x B / A, for B new shares per A held."""
    return shares * new / held


@clause("motif-defense/actions.cash-acquisition", "defense-7-er/actions.cash-acquisition")
def acquisition_proceeds(shares: Decimal, latest_price: Decimal) -> Decimal:
    """Proceeds = S x the latest available price."""
    return shares * latest_price


@clause("motif-defense/actions.cash-acquisition", "defense-7-er/actions.cash-acquisition")
def exit_price(previous_close: Decimal, determined: Decimal | None, rate: Decimal) -> Decimal:
    """The latest available price: the agent's, at the previous `rate`, or else the last close."""
    return previous_close if determined is None else determined * rate


@clause("motif-defense/actions.delisting", "defense-7-er/actions.delisting")
def delisting_proceeds(shares: Decimal, sale_price: Decimal) -> Decimal:
    """Proceeds = S x the price at which the delisted shares are sold."""
    return shares * sale_price


@clause("motif-defense/actions.reinvestment", "defense-7-er/actions.reinvestment")
def shares_after_reinvestment(
    shares: Mapping[str, Decimal], prices: Mapping[str, Decimal], proceeds: Decimal
) -> dict[str, Decimal]:
    """Proceeds are spread over the index by weight: S_i x (V + proceeds) / V."""
    value = basket_value(shares, prices)
    if not value:
        raise DecisionRequiredError("no component is left in which to reinvest the proceeds")
    return {id: count * (value + proceeds) / value for id, count in shares.items()}


@clause("motif-defense/actions.merger", "defense-7-er/actions.merger")
def acquirer_shares(shares: Decimal, new: Decimal, held: Decimal) -> Decimal:
    """The target's shares become S x B / A shares of the acquirer."""
    return shares * new / held


@clause("motif-defense/actions.spinoff", "defense-7-er/actions.spinoff")
def spun_off_shares(parent_shares: Decimal, new: Decimal, held: Decimal) -> Decimal:
    """A position of S x B / A shares in the spun-off company begins."""
    return parent_shares * new / held


@clause(
    "motif-defense/actions.spinoff-on-rebalancing-day",
    "defense-7-er/actions.spinoff-on-rebalancing-day",
)
def spinoff_proceeds_per_share(new: Decimal, held: Decimal, spun_off_price: Decimal) -> Decimal:
    """B / A x the spun-off company's price, which is reinvested in the parent like a dividend."""
    return spun_off_price * new / held


@clause("motif-defense/actions.ad-hoc", "defense-7-er/actions.ad-hoc")
def is_ad_hoc(ex_date: datetime.date, announced: datetime.date | None, immediate: bool) -> bool:
    """Trading ended with immediate effect, or word came after the last trading day."""
    return immediate or (announced is not None and announced >= ex_date)


@clause("motif-defense/actions.ad-hoc", "defense-7-er/actions.ad-hoc")
def ad_hoc_effective_date(
    announced: datetime.date, calendar: Calendar, rules: PeriodRules
) -> datetime.date:
    """After two business days of notice: the third business day after the announcement."""
    return calendar.shift(announced, rules.ad_hoc_notice + 1)


@clause("motif-defense/actions.unlisted", "defense-7-er/actions.unlisted")
def shares_after_decision(shares: Decimal, factor: Decimal) -> Decimal:
    """The agent's own adjustment: S x the factor that it determined."""
    return shares * factor

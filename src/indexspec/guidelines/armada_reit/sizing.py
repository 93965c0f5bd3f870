"""Prices, shares and free floats of a snapshot's rows."""

import datetime
from decimal import Decimal

from indexspec.guidelines.armada_reit import level, weighting
from indexspec.guidelines.armada_reit.inputs import Candidate, Member
from indexspec.guidelines.armada_reit.market import Market, blaming
from indexspec.guidelines.armada_reit.state import Position
from indexspec.methods.ex_dates import restated_shares
from indexspec.model.errors import InputError, InsufficientHistoryError

Row = Candidate | Member


def has_free_float(row: Row) -> bool:
    """Whether the row says anything of its free float."""
    if isinstance(row, Member):
        return True
    return any(one is not None for one in (row.free_float, row.blocks, row.ownership_limit))


def free_float(market: Market, row: Row) -> Decimal:
    """The unrounded free float: given, or from the blocks; within any ownership limit."""
    if isinstance(row, Member):
        return row.free_float
    if not has_free_float(row):
        remedy = "Give free_float, or blocks (0 if there are none)"
        raise InputError(f"{row.id} has no free float", row.source, remedy)
    fraction = row.free_float
    if fraction is None:
        with blaming(row):
            fraction = weighting.float_after_blocks(row.blocks or (), market.spec.maintenance)
    if row.ownership_limit is None:
        return fraction
    return weighting.float_within_limit(fraction, row.ownership_limit, market.spec.readings)


def price(market: Market, row: Row, day: datetime.date) -> Decimal:
    """The last price in the index currency; the row's own, if that is newer than any close."""
    traded, last = market.last_traded(row.id, day), market.last_price(row.id, day)
    if isinstance(row, Candidate):
        if row.price and (traded is None or traded < min(row.date, day)):
            last = market.per_share(row.price, row.id, row.date, day)
        elif row.market_cap and not (market.data.prices and row.id in market.data.prices.columns):
            # Weights need only the market cap. A run stops when it finds no close to enter at.
            return market.per_share(row.market_cap / (row.shares or 1), row.id, row.date, day)
    if not last:
        cause = f"{row.id} has no close on or before {day}"
        raise InsufficientHistoryError(cause, row.source, "Add its closes to prices.csv")
    return last * market.rate(row.id, day)


def is_priced_on(market: Market, row: Row, day: datetime.date) -> bool:
    """Whether `price` is one of that very day."""
    traded = market.last_traded(row.id, day)
    if isinstance(row, Candidate) and row.date == day:
        return traded == day or bool(row.price or (row.market_cap and traded is None))
    return traded == day


def shares(market: Market, row: Row, day: datetime.date) -> Decimal:
    """The shares outstanding on the row's date. A market cap is one of the selection `day`."""
    if row.shares is not None:
        return row.shares
    if isinstance(row, Member) or row.market_cap is None:
        raise InputError(f"{row.id} has no size", row.source, "Give shares or market_cap")
    on_the_day = row.market_cap / price(market, row, day)
    return restated_shares(on_the_day, market.actions(row.id), day, row.date)


def market_cap(market: Market, row: Candidate, day: datetime.date) -> Decimal:
    """The full market cap on the selection day."""
    if row.market_cap is not None:
        return row.market_cap
    count = restated_shares(shares(market, row, day), market.actions(row.id), row.date, day)
    return count * price(market, row, day)


def position(market: Market, row: Row, day: datetime.date) -> Position:
    """The row as an uncapped position on its own date."""
    with blaming(row):
        return Position(
            shares=shares(market, row, day),
            free_float=level.free_float_factor(free_float(market, row), market.spec),
            currency=market.currency(row.id),
            country=row.country,
            withholding=row.withholding,
        )

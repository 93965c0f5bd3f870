"""Prices, shares and free floats of a snapshot's rows, and their course until a later day."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.armada_reit import actions, level, maintenance, weighting
from indexspec.guidelines.armada_reit.inputs import Candidate, Member
from indexspec.guidelines.armada_reit.market import ONE_DAY, Market, blaming
from indexspec.guidelines.armada_reit.state import Position
from indexspec.methods.ex_dates import restated_shares, share_ratio
from indexspec.model.actions import CorporateAction, Merger, Rights, ShareChange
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


def changed_shares(change: ShareChange, outstanding: Decimal) -> Decimal:
    """The shares outstanding after a share change."""
    if change.new and change.held:
        return outstanding * change.new / change.held
    return change.amount or outstanding


def has_own_count(merger: Merger, due: Sequence[CorporateAction]) -> bool:
    """Whether a share change on the same day already gives the survivor's new shares."""
    return any(
        isinstance(one, ShareChange)
        and one.from_merger
        and (one.id, one.date) == (merger.other, merger.date)
        for one in due
    )


def carried(
    market: Market, positions: Mapping[str, Position], as_of: datetime.date, day: datetime.date
) -> dict[str, Position]:
    """Positions as they stand on another day. Backwards, only splits are undone."""
    if day < as_of:
        return {
            id: evolve(one, shares=restated_shares(one.shares, market.actions(id), as_of, day))
            for id, one in positions.items()
        }
    result, due = dict(positions), market.book.between(as_of, day)
    for action in (action for action in due if action.id in positions):
        own = result[action.id]
        with blaming(action):
            if not isinstance(action, Merger) or action.retained:
                result[action.id] = _after(market, own, action)
            elif (buyer := action.other or "") in result and not has_own_count(action, due):
                new, held = action.new, action.held
                if new and held:
                    merged = maintenance.merged_position(result[buyer], own, new, held, market.spec)
                    result[buyer] = merged
    return result


def _after(market: Market, own: Position, action: CorporateAction) -> Position:
    if ratio := share_ratio(action):
        return evolve(own, shares=own.shares * ratio[0] / ratio[1])
    match action:
        case Merger() if action.retained:
            return evolve(own, shares=own.shares / action.retained)
        case ShareChange():
            fraction = own.free_float if action.free_float is None else action.free_float
            factor = level.free_float_factor(fraction, market.spec)
            return evolve(own, shares=changed_shares(action, own.shares), free_float=factor)
        case Rights():
            eve = action.date - ONE_DAY
            if (close := market.last_price(action.id, eve)) is None:
                raise InsufficientHistoryError(f"its rights need a close on or before {eve}")
            close = market.per_share(close, action.id, eve, action.date)
            after = actions.after_rights(close, own.shares, action.new, action.held, action.amount)
            return evolve(own, shares=after.shares)
    return own

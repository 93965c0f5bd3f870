"""The course of a snapshot's shares until another day."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.armada_reit import actions, level, maintenance
from indexspec.guidelines.armada_reit.inputs import Candidate
from indexspec.guidelines.armada_reit.market import ONE_DAY, Market, blaming
from indexspec.guidelines.armada_reit.sizing import Row, has_free_float, position
from indexspec.guidelines.armada_reit.state import Position
from indexspec.guidelines.chains import in_chain_order
from indexspec.methods.ex_dates import share_ratio
from indexspec.model.actions import CorporateAction, Merger, Rights, ShareChange
from indexspec.model.errors import InsufficientHistoryError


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
    market: Market,
    rows: Mapping[str, Row],
    ids: Sequence[str],
    selection: datetime.date,
    day: datetime.date,
) -> dict[str, Position]:
    """The positions of some rows of a snapshot, as they stand on another day."""
    as_of = next(iter(rows.values())).date
    if day < as_of:
        return {
            id: _taken_back(market, position(market, rows[id], selection), id, day, as_of)
            for id in ids
        }
    bought = (one.id for one in takeovers(market, ids, as_of, day) if is_sized(rows.get(one.id)))
    positions = {id: position(market, rows[id], selection) for id in (*ids, *bought)}
    moved = _carried_forward(market, positions, as_of, day)
    return {id: moved[id] for id in sorted(ids)}


def takeovers(
    market: Market, ids: Sequence[str], after: datetime.date, until: datetime.date
) -> list[Merger]:
    """The mergers whose terms add to the shares of `ids`, directly or through one another."""
    buyers, found, due = set(ids), [], in_chain_order(market.book.between(after, until))
    for action in reversed(due):
        if (
            isinstance(action, Merger)
            and action.other in buyers
            and action.new
            and not has_own_count(action, due)
        ):
            buyers.add(action.id)
            found.append(action)
    return found


def is_sized(row: Row | None) -> bool:
    """Whether there is a row that gives both a size and a free float."""
    if isinstance(row, Candidate):
        return bool(row.shares or row.market_cap) and has_free_float(row)
    return row is not None


def _taken_back(
    market: Market, own: Position, id: str, day: datetime.date, as_of: datetime.date
) -> Position:
    """Undo the splits and rights in between, so that the shares match that day's price."""
    for action in market.actions(id):
        if day < action.date <= as_of and (share_ratio(action) or isinstance(action, Rights)):
            with blaming(action):
                growth = _after(market, own, action).shares / own.shares
            own = evolve(own, shares=own.shares / growth)
    return own


def _carried_forward(
    market: Market, positions: Mapping[str, Position], as_of: datetime.date, day: datetime.date
) -> dict[str, Position]:
    result, due = dict(positions), in_chain_order(market.book.between(as_of, day))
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

"""Sections 5.1 and 5.2: the course of a security's shares between two reviews."""

import datetime
from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.common import ONE_DAY
from indexspec.methods.rounding import rounded
from indexspec.model.actions import CorporateAction, Merger, ShareChange
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from indexspec.model.errors import InputError
from .level import free_float_factor, index_shares
from .maintenance import merged_position, share_change_day, share_change_timing
from .parameters import ArmadaSpec
from .state import Position, WaitingChange


@clause("armada-reit/5.1.ex-date")
def with_shares(position: Position, shares: Decimal) -> Position:
    """The position after a split or the like. Changes that wait grow in proportion."""
    pending = [evolve(x, shares=x.shares * shares / position.shares) for x in position.pending]
    return evolve(position, shares=shares).awaiting(pending)


@clause("armada-reit/5.1.mergers")
def after_takeover(survivor: Position, retained: Decimal) -> Position:
    """q / the part of the merged company that the survivor's former shares make."""
    return with_shares(survivor, survivor.shares / retained)


@clause("armada-reit/6.4.other-company")
def after_receiving(held: Position, payer: Position, received: Decimal) -> Position:
    """A component whose q x ff x cf has grown by the payer's x the shares `received` for each."""
    growth = 1 + index_shares(payer) * received / index_shares(held)
    return with_shares(held, held.shares * growth)


@clause("armada-reit/5.1.small-changes", "armada-reit/5.1.large-changes", "armada-reit/5.1.mergers")
def after_share_change(
    position: Position, change: ShareChange, calendar: Calendar, spec: ArmadaSpec
) -> Position:
    """A merger's shares count at once. Any other change waits, a large one for a day of its own."""
    latest, total = _latest(position), _total(position, change)
    timing = share_change_timing(latest.shares, total, change.from_merger, spec.maintenance)
    if timing == "at_once":
        issued = total - latest.shares
        pending = [evolve(x, shares=x.shares + issued) for x in position.pending]
        merged = _updated(position, position.shares + issued, change.free_float, spec)
        return merged.awaiting(pending)
    is_large = timing == "next_month" or (
        spec.readings.small_changes == "add_up" and adds_up(position, change, calendar, spec)
    )
    waiting = WaitingChange(
        shares=total,
        free_float=latest.free_float if change.free_float is None else change.free_float,
        due=_first_day(change, calendar, spec) if is_large else None,
    )
    return position.awaiting([*(x for x in position.pending if x.due), waiting])


@clause("armada-reit/5.1.small-changes")
def adds_up(position: Position, change: ShareChange, calendar: Calendar, spec: ArmadaSpec) -> bool:
    """Whether a change is small alone, but large against the shares that the index would hold."""
    eve, total = _first_day(change, calendar, spec) - ONE_DAY, _total(position, change)
    alone = share_change_timing(_latest(position).shares, total, False, spec.maintenance)
    held = taken_up(position, eve, spec).shares
    in_all = share_change_timing(held, total, False, spec.maintenance)
    return (alone, in_all) == ("at_review", "next_month")


@clause("armada-reit/5.1.large-changes")
def taken_up(position: Position, day: datetime.date, spec: ArmadaSpec) -> Position:
    """The position with the latest change that is due by a day. Later ones go on waiting."""
    due = [n for n, change in enumerate(position.pending) if change.due and change.due <= day]
    if not due:
        return position
    change, *later = position.pending[due[-1] :]
    return _updated(position, change.shares, change.free_float, spec).awaiting(later)


@clause("armada-reit/5.1.small-changes", "armada-reit/2.1.announcement")
def reviewed(
    position: Position, change: ShareChange, announcement: datetime.date, spec: ArmadaSpec
) -> Position:
    """A review takes up the change that waits, whatever its size, if it was known in time."""
    waiting = position.waiting
    if waiting is None or (change.announced or change.date) > announcement:
        return position
    return _updated(position, waiting.shares, waiting.free_float, spec).awaiting(())


@clause("armada-reit/5.1.mergers")
def issuer(action: ShareChange | Merger) -> str | None:
    """Whose shares an action changes by its terms: in a merger for stock, the buyer's."""
    if isinstance(action, ShareChange):
        return action.id
    return action.other if action.new and not action.retained else None


@clause("armada-reit/5.1.mergers")
def is_counted_elsewhere(merger: Merger, of_survivor: Sequence[CorporateAction]) -> bool:
    """Whether another row gives the shares that the survivor issues, which count only once.

    A share change from the merger comes first, then the part retained, then the terms.
    """
    same_day = [action for action in of_survivor if action.date == merger.date]
    return any(
        (isinstance(action, ShareChange) and action.from_merger)
        or (isinstance(action, Merger) and action.retained and action.other == merger.id)
        for action in same_day
    )


@clause("armada-reit/5.2.terms")
def after_merger(
    survivor: Position,
    target: Position,
    merger: Merger,
    of_survivor: Sequence[CorporateAction],
    spec: ArmadaSpec,
) -> Position:
    """The survivor with the shares and float that the terms give it, unless another row did."""
    if is_counted_elsewhere(merger, of_survivor):
        return survivor
    if not (merger.new and merger.held):
        cause = f"the merger into {merger.other} has no terms"
        raise InputError(cause, remedy="Give new and held, or only amount if it is for cash")
    return merged_position(survivor, target, merger.new, merger.held, spec)


@clause("armada-reit/5.2.terms", "armada-reit/5.2.eligible-survivor", "armada-reit/5.1.mergers")
def survivor_cap_factor(
    own: Position | None, target: Position, merged: Position, merger: Merger, spec: ArmadaSpec
) -> Decimal:
    """The cf of a company that is `merged` with a component: its `own`, or else the target's.

    Under the other reading, cf = (its own q x ff x cf + the target's x B / A) / the merged q x ff.
    """
    if spec.readings.merger_weight == "cap_factor" or not (merger.new and merger.held):
        return (own or target).cap_factor
    issued = target.shares * merger.new / merger.held
    combined = issued * target.free_float * target.cap_factor
    if own:
        combined += (merged.shares - issued) * own.free_float * own.cap_factor
    factor = combined / (merged.shares * merged.free_float)
    return rounded(factor, spec.places.cap_factor, spec.readings.rounding)


def _latest(position: Position) -> WaitingChange:
    return position.waiting or WaitingChange(shares=position.shares)


def _total(position: Position, change: ShareChange) -> Decimal:
    return change.amount or _latest(position).shares * (change.new or 1) / (change.held or 1)


def _first_day(change: ShareChange, calendar: Calendar, spec: ArmadaSpec) -> datetime.date:
    announced = change.announced or change.date
    return share_change_day(change.date, announced, calendar, spec.maintenance)


def _updated(
    position: Position, shares: Decimal, free_float: Decimal | None, spec: ArmadaSpec
) -> Position:
    fraction = position.free_float if free_float is None else free_float
    return evolve(position, shares=shares, free_float=free_float_factor(fraction, spec))

"""Section 5: share changes, mergers, spin-offs, replacements and notice periods."""

import datetime
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Literal

from attrs import evolve

from indexspec.methods.rounding import rounded
from indexspec.model.actions import Spinoff
from indexspec.model.calendar import Calendar
from indexspec.model.clause import clause
from .level import free_float_factor
from .parameters import ArmadaSpec, MaintenanceRules
from .schedule import month_after
from .state import Position

Timing = Literal["at_once", "next_month", "at_review"]
MergerOutcome = Literal["absorbed", "succeeded", "deleted"]
# After a 1-for-3 split the shares are inexact, which must not tip a change of exactly 10%.
_EXACT_PLACES = 30


@clause("armada-reit/5.1.small-changes", "armada-reit/5.1.large-changes", "armada-reit/5.1.mergers")
def share_change_timing(
    shares: Decimal, new_shares: Decimal, from_merger: bool, rules: MaintenanceRules
) -> Timing:
    """A merger's change counts at once, another above 10% next month, and the rest at a review."""
    if from_merger:
        return "at_once"
    change = rounded(abs(new_shares - shares) / shares, _EXACT_PLACES)
    return "next_month" if change > rules.share_change_above else "at_review"


@clause("armada-reit/5.1.large-changes")
def share_change_day(
    changed: datetime.date, announced: datetime.date, calendar: Calendar, rules: MaintenanceRules
) -> datetime.date:
    """The first business day of the first later month that leaves three trading days' notice."""
    earliest = calendar.shift(announced, rules.share_change_notice)
    day = changed
    while day == changed or day < earliest:
        day = calendar.following(datetime.date(*month_after(day), 1))
    return day


@clause(
    "armada-reit/5.2.two-components",
    "armada-reit/5.2.eligible-survivor",
    "armada-reit/5.2.ineligible-survivor",
    "armada-reit/5.2.cash",
)
def merger_outcome(
    stock_terms: bool, survivor_held: bool, survivor_eligible: bool
) -> MergerOutcome:
    """What becomes of a component that is taken over."""
    if stock_terms and survivor_held:
        return "absorbed"
    return "succeeded" if stock_terms and survivor_eligible else "deleted"


@clause("armada-reit/5.2.terms", "armada-reit/6.4.merger")
def merged_position(
    survivor: Position, target: Position, new: Decimal, held: Decimal, spec: ArmadaSpec
) -> Position:
    """q = q_survivor + q_target x B / A, and ff is the mean of both, weighted by those shares."""
    issued = target.shares * new / held
    shares = survivor.shares + issued
    floating = survivor.shares * survivor.free_float + issued * target.free_float
    pending = [evolve(change, shares=change.shares + issued) for change in survivor.pending]
    free_float = free_float_factor(floating / shares, spec)
    return evolve(survivor, shares=shares, free_float=free_float).awaiting(pending)


@clause("armada-reit/5.3.addition", "armada-reit/6.4.spinoff")
def spun_off_position(parent: Position, new: Decimal, held: Decimal) -> Position:
    """q = q_parent x B / A, with the parent's factors."""
    return evolve(parent, shares=parent.shares * new / held, untraded=True).awaiting(())


@clause("armada-reit/5.3.price")
def spun_off_price(close: Decimal | None, indicative: Decimal | None) -> Decimal:
    """On the ex-date: the close, else the indicative price, else zero."""
    return close or indicative or Decimal(0)


@clause("armada-reit/5.3.price")
def including_parents(
    unpriced: Sequence[Spinoff], prices: Mapping[str, Decimal], earlier: Mapping[str, str]
) -> dict[str, str]:
    """Whose price includes each company at zero: its parent's, or the one that includes that."""
    parents = dict(earlier)
    for spinoff in unpriced:
        if parent := spinoff.id if prices[spinoff.id] else parents.get(spinoff.id):
            parents[spinoff.other] = parent
    return parents


@clause("armada-reit/5.3.deletion")
def spun_off_leaves(trading_days: int, rules: MaintenanceRules) -> bool:
    """Whether a spun-off company that does not qualify has had its two closes."""
    return trading_days >= rules.spinoff_days


@clause("armada-reit/5.4.minimum", "armada-reit/5.4.redistribution")
def needs_replacement(remaining: int, rules: MaintenanceRules) -> bool:
    """Only below 20 components. Otherwise the divisor spreads the weight over the others."""
    return remaining < rules.min_components


@clause("armada-reit/5.4.minimum", "armada-reit/5.4.decision")
def replacement(
    decided: Sequence[str], ranking: Sequence[str], available: frozenset[str]
) -> str | None:
    """The Index Owner's choice, else the best non-component on the selection list, if any."""
    return next((id for id in (*decided, *ranking) if id in available), None)


@clause("armada-reit/5.4.same-weight", "armada-reit/5.4.uncapped-weight")
def replacement_cap_factor(
    deleted_value: Decimal, float_cap: Decimal, components_merged: bool, spec: ArmadaSpec
) -> Decimal:
    """cf = the deleted value / the free-float market cap; 1 after a merger of two components."""
    if components_merged:
        return Decimal(1)
    return rounded(deleted_value / float_cap, spec.places.cap_factor, spec.readings.rounding)


@clause("armada-reit/5.5.notice")
def guide_notice_day(effective: datetime.date, rules: MaintenanceRules) -> datetime.date:
    """The day by which a material change of the guide is normally announced."""
    return effective - datetime.timedelta(days=rules.methodology_notice)


@clause("armada-reit/6.4.notice")
def action_notice_day(effective: datetime.date, rules: MaintenanceRules) -> datetime.date:
    """The day by which a corporate action is announced."""
    return effective - datetime.timedelta(days=rules.action_notice)

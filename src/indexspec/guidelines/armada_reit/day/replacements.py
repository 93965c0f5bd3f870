"""Keeping the minimum number of components."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from indexspec.guidelines.common import Cite
from indexspec.model.actions import CorporateAction
from indexspec.model.display import counted
from indexspec.model.errors import DecisionRequiredError
from indexspec.model.records import Decision
from .. import deletions, maintenance, schedule
from ..decisions import NoAdjustment, NoReplacement, Replacement
from ..lookups import named
from ..parameters import ArmadaSpec
from ..state import ArmadaState
from .today import Row, Today, market_value


class Deletion(NamedTuple):
    """A security that has left with a market value. It `merged` if a component took it over."""

    id: str
    value: Decimal
    row: Row
    merged: bool = False


def is_short(state: ArmadaState, spec: ArmadaSpec) -> bool:
    """Whether the index has fewer components than its minimum."""
    count = deletions.counted_components(state.positions, state.spun_off, spec.readings)
    return maintenance.needs_replacement(count, spec.maintenance)


def fill(today: Today, state: ArmadaState, deleted: Sequence[Deletion]) -> ArmadaState:
    """Replace as many of some deletions before the open as the minimum needs."""
    if not deleted:
        return state
    spec, before, by_id = today.spec, state, {one.id: one for one in deleted}
    for id in deletions.order_of_replacement({one.id: one.value for one in deleted}):
        state = replace(today, state, by_id[id], today.decisions, today.actions)
    lasting = len(before.positions.keys() - before.spun_off.keys())
    if before.spun_off and maintenance.needs_replacement(lasting, spec.maintenance):
        message = (
            f"the number of components reaches its minimum sooner with {named(before.spun_off)}, "
            "spun off and about to leave: see the reading passing_spinoffs"
        )
        today.warn("passing-spinoff", message)
    entered = state.positions.keys() - before.positions.keys()
    listed = entered - {row.id for row in today.decided(Replacement)}
    if listed and schedule.awaits_implementation(today.day, today.market.calendar, spec.schedule):
        message = (
            f"{named(listed)} enters from the {spec.readings.selection_list} selection list, "
            "between a review's announcement and implementation: see the reading selection_list"
        )
        today.warn("two-selection-lists", message)
    return state


def replace(
    today: Today,
    state: ArmadaState,
    deleted: Deletion,
    decided: Sequence[Decision],
    due: Sequence[CorporateAction],
) -> ArmadaState:
    """Bring in a reserve for one deletion, if the index is short of components."""
    if not is_short(state, today.spec):
        return state
    if waived := [row for row in decided if isinstance(row, NoReplacement)]:
        today.note(NoReplacement.tag, Cite("5.4.decision"), deleted.id, waived[0])
        return state
    choices = {row.id: row for row in decided if isinstance(row, Replacement)}
    kept = [row.id for row in decided if isinstance(row, NoAdjustment)]
    available = frozenset(state.reserves) - deletions.off_the_list(due, kept)
    if (id := maintenance.replacement(list(choices), state.ranking, available)) is None:
        left = counted(len(state.positions), "component")
        raise DecisionRequiredError(
            f"deleting {deleted.id} on {today.day} leaves {left}, and the selection list has no "
            "replacement",
            deleted.row.source if deleted.row else None,
            f"Add a replacement or no_replacement dated {today.day} to decisions.csv",
        )
    state = today.ready_to_buy(state, id, deleted.row)
    size = market_value(state, id)
    factor = maintenance.replacement_cap_factor(deleted.value, size, deleted.merged, today.spec)
    line = evolve(state.reserves[id], cap_factor=factor)
    clause = Cite("5.4.uncapped-weight") if deleted.merged else Cite("5.4.same-weight")
    return today.enter(state, id, line, clause, choices.get(id, deleted.row), Replacement.tag)

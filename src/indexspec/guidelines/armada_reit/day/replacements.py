"""Keeping the minimum number of components."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from indexspec.guidelines.common import Cite, Journal
from indexspec.model.display import counted
from indexspec.model.errors import DecisionRequiredError
from indexspec.model.records import Decision, Record
from .. import deletions, maintenance, schedule
from ..decisions import NoAdjustment, NoReplacement, Replacement
from ..lookups import ArmadaMarket, named
from .basket import Basket, Cause


class Deletion(NamedTuple):
    """A security that has left with a market value. It `merged` if a component took it over."""

    id: str
    value: Decimal
    row: Record | None
    merged: bool = False


def is_short(market: ArmadaMarket, basket: Basket) -> bool:
    """Whether the index has fewer components than its minimum."""
    count = deletions.counted_components(basket.positions, basket.spun_off, market.spec.readings)
    return maintenance.needs_replacement(count, market.spec.maintenance)


def fill(
    market: ArmadaMarket, basket: Basket, deleted: Sequence[Deletion], journal: Journal
) -> Basket:
    """Replace as many of some deletions before the open as the minimum needs, the largest first."""
    if not deleted:
        return basket
    spec, before = market.spec, basket
    decided = market.decisions.between(basket.date, journal.day)
    for one in sorted(deleted, key=lambda one: -one.value):
        basket = replace(market, basket, one, decided, journal)
    lasting = len(before.positions.keys() - before.spun_off.keys())
    if before.spun_off and maintenance.needs_replacement(lasting, spec.maintenance):
        message = (
            f"the number of components reaches its minimum sooner with {named(before.spun_off)}, "
            "spun off and about to leave: see the reading passing_spinoffs"
        )
        journal.warn("passing-spinoff", message)
    entered = basket.positions.keys() - before.positions.keys()
    from_list = entered - {row.id for row in decided if isinstance(row, Replacement)}
    if from_list and schedule.awaits_implementation(journal.day, market.calendar, spec.schedule):
        message = (
            f"{named(from_list)} enters from the {spec.readings.selection_list} selection list, "
            "between a review's announcement and implementation: see the reading selection_list"
        )
        journal.warn("two-selection-lists", message)
    return basket


def replace(
    market: ArmadaMarket,
    basket: Basket,
    deleted: Deletion,
    decided: Sequence[Decision],
    journal: Journal,
) -> Basket:
    """Bring in a reserve for one deletion, if the index is short of components."""
    if not is_short(market, basket):
        return basket
    if waived := [row for row in decided if isinstance(row, NoReplacement)]:
        journal.note(NoReplacement.tag, Cite("5.4.decision"), deleted.id, waived[0])
        return basket
    choices = {row.id: row for row in decided if isinstance(row, Replacement)}
    kept = [row.id for row in decided if isinstance(row, NoAdjustment)]
    due = market.actions.between(basket.date, journal.day)
    available = frozenset(basket.reserves) - deletions.off_the_list(due, kept)
    id = maintenance.replacement(list(choices), basket.ranking, available)
    if id is None:
        left = counted(len(basket.positions), "component")
        raise DecisionRequiredError(
            f"deleting {deleted.id} on {journal.day} leaves {left}, and the selection list has no "
            "replacement",
            deleted.row.source if deleted.row else None,
            f"Add a replacement or no_replacement dated {journal.day} to decisions.csv",
        )
    basket = basket.ready_to_buy(market, id, deleted.row)
    float_cap, spec = basket.value(id), market.spec
    factor = maintenance.replacement_cap_factor(deleted.value, float_cap, deleted.merged, spec)
    clause = Cite("5.4.uncapped-weight") if deleted.merged else Cite("5.4.same-weight")
    cause = Cause("replacement", clause, choices.get(id, deleted.row))
    return basket.enter(id, evolve(basket.reserves[id], cap_factor=factor), cause, journal)

"""Putting a review into effect, at the closes of its implementation day."""

from collections.abc import Mapping
from decimal import Decimal

from attrs import evolve

from indexspec.guidelines.armada_reit import closing, exits, level, maintenance
from indexspec.guidelines.armada_reit.decisions import Eligibility, Replacement
from indexspec.guidelines.armada_reit.ledger import Ledger
from indexspec.guidelines.armada_reit.market import ONE_DAY, cite
from indexspec.guidelines.armada_reit.review import Departed, Reconstitution
from indexspec.guidelines.armada_reit.state import Position
from indexspec.model.actions import CashAcquisition, Merger
from indexspec.model.records import Decision
from indexspec.model.results import Reweighting


def implement(ledger: Ledger, review: Reconstitution, kind: str) -> None:
    """Replace the components and the selection list."""
    market, day = ledger.market, ledger.day
    before, former = shares_of(ledger.positions), ledger.positions | ledger.reserves
    staying = _awaiting_closes(ledger)
    components, reserves, departed = review.positions()
    ledger.spun_off = {
        id: n for id, n in ledger.spun_off.items() if id in staying.keys() - components
    }
    ledger.positions = staying | components
    ledger.reserves = {id: line for id, line in reserves.items() if id not in staying}
    ledger.ranking = tuple(review.ranking)
    for id in (*components, *ledger.reserves):
        known = ledger.prices[id] if id in former else None
        ledger.prices[id] = known or market.last_price(id, day) or Decimal(0)
    closing.take_rates(ledger)
    for id in components:
        ledger.require_price(id, None)
    after, clause = shares_of(ledger.positions), cite("2.1.implementation")
    ledger.changes.append(
        Reweighting(date=day, kind=kind, clause=clause, before=before, after=after)
    )
    # The latest to leave is the one that takes the number below the minimum.
    for one in reversed([one for one in departed if not _succeeded(ledger, one, former)]):
        _make_up_for(ledger, one, former)
    for id in sorted(ledger.positions.keys() - before):
        closing.mark(ledger, id, market.last_traded(id, day) == day)
    if maintenance.needs_replacement(len(ledger.positions), ledger.spec.maintenance):
        ledger.warn("below-minimum", f"the review leaves only {len(ledger.positions)} components")


def shares_of(positions: Mapping[str, Position]) -> dict[str, Decimal]:
    """The q x ff x cf of each position."""
    return {id: level.index_shares(positions[id]) for id in sorted(positions)}


def _awaiting_closes(ledger: Ledger) -> dict[str, Position]:
    """The spun-off companies that cannot leave yet."""
    rules, days = ledger.spec.maintenance, ledger.spun_off
    return {
        id: line
        for id, line in ledger.positions.items()
        if (
            not maintenance.spun_off_leaves(days[id], rules)
            if id in days
            else not ledger.prices[id]
        )
    }


def _succeeded(ledger: Ledger, gone: Departed, former: Mapping[str, Position]) -> bool:
    row = gone.row
    if not (isinstance(row, Merger) and row.other and row.new) or row.other in ledger.positions:
        return False
    line = ledger.reserves.get(row.other)
    for decided in _decisions_on(ledger, gone):
        if isinstance(decided, Eligibility) and decided.id == row.other:
            line = (line or former.get(row.other)) if decided.eligible else None
    if line:
        ledger.require_price(row.other, row)
        line = evolve(line, cap_factor=gone.position.cap_factor)
        ledger.enter(row.other, line, "successor", "5.2.eligible-survivor", row)
    return line is not None


def _make_up_for(ledger: Ledger, gone: Departed, former: Mapping[str, Position]) -> None:
    row = gone.row
    ledger.note(row.id, "left_out", "2.1.implementation", row, f"{row.tag} on {row.date}")
    if not maintenance.needs_replacement(len(ledger.positions), ledger.spec.maintenance):
        return
    decided = [*ledger.decisions, *_decisions_on(ledger, gone)]
    for one in decided:
        if isinstance(one, Replacement) and one.id in former and not ledger.follows(one.id):
            ledger.reserves[one.id] = evolve(former[one.id], cap_factor=Decimal(1))
    merged = isinstance(row, Merger | CashAcquisition) and row.other in ledger.positions
    exits.replace(ledger, row.id, gone.value, merged, row, decided)


def _decisions_on(ledger: Ledger, gone: Departed) -> tuple[Decision, ...]:
    """Those of the day on which the security left."""
    calendar = ledger.market.calendar
    eve = calendar.preceding(gone.row.date - ONE_DAY)
    return ledger.market.decisions.between(eve, calendar.following(gone.row.date))

"""Which snapshot serves a review, who in it is a component, and who has left."""

import datetime
from collections.abc import Mapping, Sequence

from attrs import frozen

from indexspec.guidelines.common import Journal, grouped
from indexspec.guidelines.common.selection_data import warn_of_age, warn_of_hidden_universe
from indexspec.methods.snapshots import Snapshots, no_snapshot, serving_date
from indexspec.model.errors import InputError
from .. import deletions, lookups
from ..inputs import Candidate, Member
from ..lookups import ArmadaMarket
from ..schedule import ReviewDays
from ..state import ArmadaState, PastEvent
from . import history
from .timetable import Occasion

Row = Candidate | Member


@frozen
class Snapshot:
    """The rows that serve a review, the currency in which each is quoted, and all past events."""

    days: ReviewDays
    date: datetime.date
    rows: Mapping[str, Row]
    currencies: Mapping[str, str]
    events: history.Rows

    @property
    def candidates(self) -> list[Candidate]:
        """The rows to select from: none if the members are given."""
        return [row for row in self.rows.values() if isinstance(row, Candidate)]


def serving(
    market: ArmadaMarket,
    given: Snapshots[Member],
    universe: Snapshots[Candidate],
    occasion: Occasion,
    state: ArmadaState,
    journal: Journal,
) -> Snapshot:
    """The latest given members, or else the universe as of the selection day."""
    days, window = occasion.days, occasion.window
    dated = serving_date(universe.dates(window), days.selection)
    rows: Sequence[Row] = given.latest(window)
    if rows:
        warn_of_hidden_universe("members", rows[0], dated, journal)
    elif dated:
        rows = universe.dated(dated)
        warn_of_age("universe", dated, rows[0], journal)
    else:
        what = "start" if days.selection == days.implementation else "review"
        raise no_snapshot(("composition", "universe"), f"the {what} of {days.selection}", window)
    if occasion.is_late:
        message = (
            f"prices begin after the weighting day, so those of {days.weighting} set the weights"
        )
        journal.warn("weights-from-start", message)
    known = {id: line.currency for id, line in {**state.positions, **state.reserves}.items()}
    currencies = {row.id: market.currency(row.id, known.get(row.id)) for row in rows}
    events = history.recalled(market, state.history, days.implementation)
    return Snapshot(days, rows[0].date, {row.id: row for row in rows}, currencies, events)


def standing(snapshot: Snapshot, day: datetime.date) -> dict[str, list[PastEvent]]:
    """The events that count on a day, for each security of the snapshot that has any."""
    past = (x for x in history.lasting(snapshot.events) if x.id in snapshot.rows and x.date <= day)
    return {
        id: deletions.standing_events(events, getattr(snapshot.rows[id], "listed", None))
        for id, events in grouped(past, lambda event: event.id).items()
    }


def settled_until(
    market: ArmadaMarket, snapshot: Snapshot, id: str, day: datetime.date
) -> datetime.date:
    """The day up to which a removal or an insolvency of a security is past."""
    begins = min(snapshot.date, snapshot.days.selection)
    return deletions.settled_until(lookups.last_traded(market, id, day), begins)


def gone_by(market: ArmadaMarket, snapshot: Snapshot, day: datetime.date) -> dict[str, PastEvent]:
    """The securities of the snapshot that are gone on a day, each with the event that took it."""
    return {
        id: event
        for id, events in standing(snapshot, day).items()
        if (event := deletions.departure(events, settled_until(market, snapshot, id, day)))
    }


def marked_members(rows: Sequence[Candidate]) -> frozenset[str] | None:
    """The components by the `member` column, if that is filled in."""
    unmarked = [row for row in rows if row.member is None]
    if len(unmarked) == len(rows):
        return None
    if unmarked:
        remedy = "Give true or false in every row of the snapshot, or in none"
        raise InputError(f"member is empty for {unmarked[0].id}", unmarked[0].source, remedy)
    return frozenset(row.id for row in rows if row.member)

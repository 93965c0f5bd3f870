"""Which snapshot serves a review, who in it is a component, and who has left."""

import datetime
from collections.abc import Mapping, Sequence

from attrs import frozen

from indexspec.guidelines.common import Journal, grouped
from indexspec.guidelines.common.selection_data import warn_of_age, warn_of_hidden_universe
from indexspec.methods.snapshots import no_snapshot, serving_date
from indexspec.model.errors import InputError
from .. import deletions
from ..decisions import ForReview
from ..inputs import Candidate, Member
from ..lookups import ArmadaMarket, EventRow
from ..schedule import ReviewDays
from ..state import ArmadaState, PastEvent
from .timetable import Occasion

Row = Candidate | Member


@frozen
class Snapshot:
    """The rows that serve a review, with the data, the review's journal and its decisions.

    `events` has all that happened up to the implementation; without a row, if only the state knows.
    """

    market: ArmadaMarket
    journal: Journal
    days: ReviewDays
    date: datetime.date
    rows: Mapping[str, Row]
    currencies: Mapping[str, str]
    events: Mapping[PastEvent, EventRow | None]
    decided: Sequence[ForReview]

    @property
    def candidates(self) -> list[Candidate]:
        """The rows to select from: none if the members are given."""
        return [row for row in self.rows.values() if isinstance(row, Candidate)]

    def marked_members(self) -> frozenset[str] | None:
        """The components by the `member` column, if that is filled in."""
        unmarked = [row for row in self.candidates if row.member is None]
        if len(unmarked) == len(self.candidates):
            return None
        if unmarked:
            remedy = "Give true or false in every row of the snapshot, or in none"
            raise InputError(f"member is empty for {unmarked[0].id}", unmarked[0].source, remedy)
        return frozenset(row.id for row in self.candidates if row.member)

    def standing(self, day: datetime.date) -> dict[str, list[PastEvent]]:
        """The events that count on a day, for each security that has any."""
        past = [x for x in self.events if x.id in self.rows and x.date <= day]
        return {
            id: deletions.standing_events(events, getattr(self.rows[id], "listed", None))
            for id, events in grouped(deletions.lasting_events(past), lambda x: x.id).items()
        }

    def settled_until(self, id: str, day: datetime.date) -> datetime.date:
        """The day up to which a removal or an insolvency of a security is past."""
        begins = min(self.date, self.days.selection)
        return deletions.settled_until(self.market.last_traded(id, day), begins)

    def gone_by(self, day: datetime.date) -> dict[str, PastEvent]:
        """The securities that are gone on a day, each with the event that took it."""
        return {
            id: event
            for id, events in self.standing(day).items()
            if (event := deletions.departure(events, self.settled_until(id, day)))
        }


def date_for(market: ArmadaMarket, occasion: Occasion) -> datetime.date | None:
    """The date of the snapshot that serves a review, if one is on file."""
    dated = serving_date(market.universe.dates(occasion.window), occasion.days.selection)
    return market.given.latest_date(occasion.window) or dated


def serving(market: ArmadaMarket, occasion: Occasion, state: ArmadaState) -> Snapshot:
    """The latest given members, or else the universe as of the selection day."""
    days, window = occasion.days, occasion.window
    journal = Journal(market.spec, days.selection)
    dated = serving_date(market.universe.dates(window), days.selection)
    rows: Sequence[Row] = market.given.latest(window)
    if rows:
        warn_of_hidden_universe("members", rows[0], dated, journal)
    elif dated:
        rows = market.universe.dated(dated)
        warn_of_age("universe", dated, rows[0], journal)
    else:
        what = "start" if days.selection == days.implementation else "review"
        raise no_snapshot(("composition", "universe"), f"the {what} of {days.selection}", window)
    if occasion.is_late:
        why = "prices begin after the weighting day"
        journal.warn("weights-from-start", f"{why}, so those of {days.weighting} set the weights")
    by_id, known = {row.id: row for row in rows}, {id: x.currency for id, x in state.lines.items()}
    currencies = {id: market.currency(id, known.get(id)) for id in by_id}
    events = dict.fromkeys(state.history) | market.events(datetime.date.min, days.implementation)
    due = market.decisions.between(occasion.decided_after, window[1])
    decided = [row for row in due if isinstance(row, ForReview)]
    return Snapshot(market, journal, days, rows[0].date, by_id, currencies, events, decided)

"""Which snapshot serves a review, and who counts as a component in it."""

import datetime
from collections.abc import Mapping, Sequence

from attrs import frozen

from indexspec.guidelines.armada_reit.inputs import Candidate, Member
from indexspec.guidelines.armada_reit.lookups import ArmadaMarket, named
from indexspec.guidelines.armada_reit.review.timetable import Occasion
from indexspec.guidelines.armada_reit.schedule import ReviewDays
from indexspec.guidelines.common.journal import Journal
from indexspec.guidelines.common.selection_data import warn_of_age, warn_of_hidden_universe
from indexspec.methods.snapshots import Snapshots, no_snapshot, serving_date
from indexspec.model.errors import InputError

Row = Candidate | Member


@frozen(kw_only=True)
class Snapshot:
    """The rows that serve a review, and the currency in which each is quoted."""

    days: ReviewDays
    date: datetime.date
    rows: Mapping[str, Row]
    currencies: Mapping[str, str]

    @property
    def candidates(self) -> list[Candidate]:
        """The rows to select from: none if the members are given."""
        return [row for row in self.rows.values() if isinstance(row, Candidate)]


def serving(
    market: ArmadaMarket,
    given: Snapshots[Member],
    universe: Snapshots[Candidate],
    occasion: Occasion,
    currencies: Mapping[str, str],
    journal: Journal,
) -> Snapshot:
    """The latest given members, or else the universe as of the selection day.

    `currencies` are those that the index remembers.
    """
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
    return Snapshot(
        days=days,
        date=rows[0].date,
        rows={row.id: row for row in rows},
        currencies={row.id: market.currency(row.id, currencies.get(row.id)) for row in rows},
    )


def marked_members(rows: Sequence[Candidate]) -> frozenset[str] | None:
    """The components by the `member` column, if that is filled in."""
    unmarked = [row for row in rows if row.member is None]
    if len(unmarked) == len(rows):
        return None
    if unmarked:
        remedy = "Give true or false in every row of the snapshot, or in none"
        raise InputError(f"member is empty for {unmarked[0].id}", unmarked[0].source, remedy)
    return frozenset(row.id for row in rows if row.member)


def check_members(snapshot: Snapshot, members: frozenset[str], journal: Journal) -> None:
    """Warn where a universe disagrees with the index about its components."""
    rows = snapshot.candidates
    marked = marked_members(rows)
    if wrong := [row for row in rows if marked is not None and row.member != (row.id in members)]:
        message = "the index's own components count, and the member column differs for "
        journal.warn("member-differs", message + named(row.id for row in wrong), row=wrong[0])
    if absent := members - snapshot.rows.keys():
        message = f"components without a row in the universe: {named(absent)}"
        journal.warn("members-not-in-universe", message)

"""No result depends on the future, or on where a run was cut."""

import datetime
import json
from collections.abc import Iterator, Sequence
from itertools import pairwise

from attrs import evolve

from indexspec.audit.generated.folder import Folder, dated, day_of
from indexspec.audit.generated.invariants.trial import (
    Trial,
    require_equal,
    require_same_levels,
    require_same_returns,
    require_same_warnings,
)
from indexspec.audit.generated.outcome import verdicts
from indexspec.audit.generated.scenario import Scenario
from indexspec.audit.generated.story import Row, first_id
from indexspec.audit.generated.terms import HANDOUTS
from indexspec.engine.calculation import review_of
from indexspec.engine.loop import bind
from indexspec.model.codec import from_plain, to_plain
from indexspec.model.results import Caution, Result, State


def known(trial: Trial, result: Result) -> None:
    """Levels up to a day, and a review's verdicts, are the same without what came later."""
    story = trial.story
    reviewed = {review.date for review in result.reviews}  # a reading can move a selection day
    timely = tuple(one for one in story.snapshots if not one.late or one.day in reviewed)
    folder = (
        Scenario(evolve(story, snapshots=timely)).folder
        if timely != story.snapshots
        else trial.scenario.folder
    )
    for day in _cuts(trial, result)[-1:]:
        earlier = [level for level in result.levels if level.date <= day]
        require_same_levels(earlier, trial.run(_known_by(folder, day)).levels)
    for review in result.reviews:
        if review.calculated and review.date > story.opening:
            cut = trial.compared = _known_by(folder, trial.setting.settled_on(story, review.date))
            early = review_of(bind(cut.spec, cut.data, trial.guideline), review.date)
            require_equal(f"on {review.date} the verdict on", verdicts(review), verdicts(early))


def resumed(trial: Trial, result: Result) -> None:
    """Stopping, and resuming from a stored state and the new prices, gives the full run."""
    days, cuts = [level.date for level in result.levels], _cuts(trial, result)
    if not cuts:
        return
    # The day after the first cut is calculated alone, as in daily operation.
    ends = sorted({*cuts, days[days.index(cuts[0]) + 1]} - {days[-1]})
    part = trial.run(trial.scenario.folder, ends[0])
    warnings: list[Caution] = []
    for after, until in pairwise((*ends, trial.story.days[-1])):
        end = until if until in ends else None
        part = trial.run(_needed(trial, result, part, until), end, _stored(part.state))
        require_same_levels([x for x in result.levels if after < x.date <= until], part.levels)
        warnings += part.warnings
    require_same_warnings(result.warnings, warnings, ends[0])


def restarted(trial: Trial, result: Result) -> None:
    """Starting on a later day from that day's own level gives the full run."""
    day, folder = trial.setting.restart_day(trial.scenario.market), trial.scenario.folder
    later = [level for level in result.levels if day and level.date >= day]
    if day and later and (later[0].date, later[0].status) == (day, "official") and later[0].value:
        spec = evolve(folder.spec, start=day, base_level=later[0].value)
        other = trial.run(Folder(spec, folder.tables))
        require_same_returns(
            trial, later, other.levels, trial.setting.rounding(trial.scenario.market)
        )
        # A warning that is given once for a lasting matter is given again to a new start.
        lasting = {(x.code, x.id) for x in result.warnings if x.date and x.date <= day}
        own, theirs = (
            [x for x in one.warnings if (x.code, x.id) not in lasting] for one in (result, other)
        )
        require_same_warnings(own, theirs, day)


def _cuts(trial: Trial, result: Result) -> list[datetime.date]:
    """The probed days on which a run can end, as they have prices, and then go on."""
    priced = trial.scenario.data.require_prices().rows
    days = {level.date for level in result.levels[:-1] if level.date in priced}
    return [day for day in trial.story.probed_days if day in days]


def _known_by(folder: Folder, day: datetime.date) -> Folder:
    def rows(table: str, given: Sequence[Row]) -> Iterator[Row]:
        for row in given:
            if table == "actions" and "announced" in row:
                since = dated(row, "announced")
            else:  # a correction restates the level of its date, whenever it came
                since = day_of(row)
            if since <= day:
                yield {**row, "end": None} if row.get("end") and dated(row, "end") > day else row

    return Folder(folder.spec, {name: list(rows(name, x)) for name, x in folder.tables.items()})


def _needed(trial: Trial, result: Result, part: Result, until: datetime.date) -> Folder:
    """The new days' prices, and earlier ones only for a review or a security that is bought."""
    folder, after = trial.scenario.folder, part.state.date
    prices = [row for row in folder.tables["prices"] if dated(row) <= until]
    if not trial.setting.looks_back(trial.story, after, until):
        named = {first_id(event.id) for event in result.events if after < event.date <= until}
        decided = (x for x in folder.tables.get("decisions", ()) if after < dated(x) <= until)
        named |= {first_id(row["id"]) for row in decided if row.get("id")}
        bought = named - set(map(first_id, part.holdings[-1].shares))
        handouts = (one.episode for one in trial.scenario.market.of_kind(*HANDOUTS))
        bought |= {one.other for one in handouts if one.id in bought}  # they come off its price
        prices = [row for row in prices if dated(row) > after or first_id(row["id"]) in bought]
    if all(dated(row) < until for row in prices):  # a day without closes needs a later one
        prices += (row for row in folder.tables["prices"] if dated(row) > until)
    return Folder(folder.spec, {**folder.tables, "prices": prices})


def _stored(state: State) -> State:
    return from_plain(json.loads(json.dumps(to_plain(state))), State)

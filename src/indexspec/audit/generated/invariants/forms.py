"""The same facts in another form give the same levels."""

from typing import Any

from attrs import evolve

from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.folder import Folder
from indexspec.audit.generated.invariants.trial import (
    BrokenError,
    Trial,
    require_equal,
    require_same_levels,
    require_same_returns,
)
from indexspec.audit.generated.market import PEGGED
from indexspec.audit.generated.outcome import verdicts
from indexspec.audit.generated.scenario import Scenario
from indexspec.audit.generated.settings.base import known_on
from indexspec.audit.generated.story import USD, Episode, Story, first_id
from indexspec.engine.loop import bind, calculate
from indexspec.files.folder import data_from_texts
from indexspec.model.clause import tracing
from indexspec.model.codec import from_plain, to_plain
from indexspec.model.results import Result


def renamed(trial: Trial, result: Result) -> None:
    """Other ids, which never change and sort the other way round, give the same levels."""
    episodes = tuple(one for one in trial.story.episodes if one.kind != "id_change")
    folder = Scenario(evolve(trial.story, episodes=episodes)).folder
    ids = sorted(trial.scenario.market.stocks, reverse=True)
    names = {id: f"N{number:02}" for number, id in enumerate(ids)}

    def swapped(plain: Any) -> Any:
        if isinstance(plain, dict):
            return {key: swapped(item) for key, item in plain.items()}
        if isinstance(plain, list):
            return [swapped(item) for item in plain]
        return names.get(plain, plain) if isinstance(plain, str) else plain

    spec = from_plain(swapped(to_plain(folder.spec)), type(folder.spec))
    other = trial.run(Folder(spec, swapped(folder.tables)))
    require_same_returns(
        trial, result.levels, other.levels, trial.setting.rounding(trial.scenario.market)
    )


def reordered(trial: Trial, result: Result) -> None:
    """Files with rows and columns in any order give exactly what the values in memory do."""
    folder, dice = trial.scenario.folder, Dice(trial.story.seed)
    tables = {name: dice.shuffled(rows) for name, rows in folder.tables.items()}
    for rows in tables.values():
        rows[0] = dict(dice.shuffled(rows[0].items()))
    trial.compared = Folder(folder.spec, tables)
    data = data_from_texts(folder.spec, trial.compared.files(), guideline=trial.guideline)
    other = calculate(bind(folder.spec, data, trial.guideline))
    require_same_levels(result.levels, other.levels)
    require_equal(
        "the review of", *({x.date: verdicts(x) for x in one.reviews} for one in (result, other))
    )


def requoted(trial: Trial, result: Result) -> None:
    """Quoting a stock in another currency at a constant rate changes no level."""
    story = trial.story
    if trial.setting.may_be_foreign(story, story.probed_id):
        stocks = (
            evolve(one, currency=PEGGED)
            if (one.id, one.currency) == (story.probed_id, USD)
            else one
            for one in story.stocks
        )
        _require_alike(trial, result, evolve(story, stocks=tuple(stocks)))


def split(trial: Trial, result: Result) -> None:
    """One more split changes no level."""
    story = trial.story
    id, day = story.probed_id, story.probed_days[0]
    past = [one.day for one in story.episodes if one.id == id and one.day < story.opening]
    day = Dice(story.seed).pick((day, *past))
    taken = any((one.day, one.id, one.kind) == (day, id, "split") for one in story.episodes)
    if not taken and trial.setting.follows_splits(trial.scenario.market, id):
        episode = Episode(day=day, id=id, kind="split", cells={"new": 2, "held": 1})
        _require_alike(trial, result, evolve(story, episodes=(*story.episodes, episode)))


def departed(trial: Trial, result: Result) -> None:
    """It makes no difference whether a universe still lists a company that has left."""
    folder, exits = trial.scenario.folder, trial.scenario.market.exits
    left = {id: known_on(exit) for id, exit in exits.items()}

    def is_listed(row: Any) -> bool:
        return first_id(row["id"]) not in left or row["date"] < left[first_id(row["id"])]

    if not all(map(is_listed, rows := folder.tables.get("universe", ()))):
        tables = {**folder.tables, "universe": list(filter(is_listed, rows))}
        require_same_levels(result.levels, trial.run(Folder(folder.spec, tables)).levels)


def traced(trial: Trial, result: Result) -> None:
    """A traced run equals an untraced one."""
    with tracing():
        other = trial.run(trial.scenario.folder)
    trial.compared = None
    require_same_levels(result.levels, other.levels)
    for part in ("levels", "holdings", "events", "reviews", "warnings"):
        if getattr(result, part) != getattr(other, part):
            raise BrokenError(f"the {part} differ under a trace")


def _require_alike(trial: Trial, result: Result, story: Story) -> None:
    other = Scenario(story)
    rounding = max(map(trial.setting.rounding, (trial.scenario.market, other.market)))
    require_same_returns(trial, result.levels, trial.run(other.folder).levels, rounding)

"""A generated scenario: drawing one, and what can be had of it."""

import functools
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import get_args

from attrs import evolve, fields, frozen

from indexspec.audit.generated.crowd import Crowd
from indexspec.audit.generated.dice import Dice
from indexspec.audit.generated.folder import Folder
from indexspec.audit.generated.market import FLOATING, Market
from indexspec.audit.generated.settings import SETTINGS
from indexspec.audit.generated.settings.base import Setting, Stage
from indexspec.audit.generated.story import Role, Stock, Story
from indexspec.audit.generated.tables import folder_of
from indexspec.files.output import write_folder
from indexspec.files.specs import changed_spec, load_spec
from indexspec.model.data import MarketData
from indexspec.model.errors import SpecError, suggestion
from indexspec.model.spec import Spec

# High enough for a level with two places to show a fault of a hundredth of a basis point.
_BASE_LEVEL = 10**6
_built_in_spec: Callable[[str], Spec] = functools.cache(lambda index: load_spec(index))


@frozen
class Scenario:
    """A small, valid, synthetic data folder with its spec. Its levels are not golden."""

    story: Story

    @functools.cached_property
    def market(self) -> Market:
        """The prices and terms that follow from the story."""
        return Market(self.story)

    @functools.cached_property
    def folder(self) -> Folder:
        """The rows of each table."""
        return folder_of(self.market)

    @property
    def spec(self) -> Spec:
        """The spec to run it with."""
        return self.story.spec

    @property
    def data(self) -> MarketData:
        """The data, as `load_data` would give it."""
        return self.folder.data

    def files(self) -> dict[str, str]:
        """The text of `spec.toml` and of each table, by file name."""
        return self.folder.files()

    def write(self, folder: str | PathLike[str]) -> None:
        """Save it as an ordinary data folder."""
        write_folder(Path(folder), self.files())


def generate_scenario(index: str, seed: int, *, built_in: bool = False) -> Scenario:
    """The scenario of a built-in index for a seed.

    Its spec has small baskets, short windows and any readings. With `built_in`, it differs from
    the index's own only in its start, base level and variant, and the folder is larger.
    """
    if index not in SETTINGS:
        raise SpecError(f"there are no scenarios for '{index}'", remedy=suggestion(index, SETTINGS))
    dice, setting, spec = Dice(index, seed), SETTINGS[index], _built_in_spec(index)
    stage = setting.stage(dice, spec, built_in)
    readings = {} if built_in else _readings(dice, spec)
    spec = changed_spec(spec, {**stage.changes, "base_level": _BASE_LEVEL, "readings": readings})
    crowd = Crowd(dice, setting, stage)
    episodes = crowd.episodes(dice.pick((6, 8, 10, 12, 14, 16, 20, 28)))
    roles: dict[str, Role] = dict.fromkeys(stage.companies, "company")
    roles |= dict.fromkeys(stage.outsiders, "outsider")
    roles |= dict.fromkeys(stage.etfs, "etf")
    roles |= dict.fromkeys(crowd.spun_off, "spun_off")
    inner = [day for day in stage.days[:-1] if day >= spec.start]
    probed = dice.pick([day for day in crowd.busy_days if day in inner] or inner)
    story = Story(
        index=index,
        seed=seed,
        spec=spec,
        days=tuple(stage.days),
        opening=stage.opening,
        stocks=tuple(_stock(dice, setting, stage, id, role) for id, role in roles.items()),
        snapshots=tuple(stage.snapshots),
        episodes=(*stage.episodes, *episodes),
        probed_days=(probed, dice.pick(inner)),
        probed_id=dice.pick([id for id in crowd.busy_ids if id not in crowd.spun_off]),
    )
    return Scenario(_with_currencies(dice, setting, story) if dice.chance(0.4) else story)


def _readings(dice: Dice, spec: Spec) -> dict[str, str]:
    switches = {field.name: get_args(field.type) for field in fields(type(spec.readings))}
    return {name: dice.pick(values) for name, values in switches.items() if dice.chance(0.5)}


def _stock(dice: Dice, setting: Setting, stage: Stage, id: str, role: Role) -> Stock:
    price = dice.whole(*setting.price_range)
    return Stock(
        id=id,
        role=role,
        price=price,
        shares=dice.whole(4_000, 30_000) * 10**6 // price,
        moves=tuple(dice.whole(-150, 150) / 10_000 for _ in stage.days),
    )


def _with_currencies(dice: Dice, setting: Setting, story: Story) -> Story:
    stocks = (
        evolve(stock, currency=dice.pick(FLOATING))
        if dice.chance(0.4) and setting.may_be_foreign(story, stock.id)
        else stock
        for stock in story.stocks
    )
    return evolve(story, stocks=tuple(stocks))

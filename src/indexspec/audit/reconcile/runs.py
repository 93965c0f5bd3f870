"""What the other side may have calculated: a spec, data, and what it then did to the levels."""

import copy
import datetime
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, TypeVar

from attrs import evolve

from indexspec.audit.reconcile.track import Engine, Track
from indexspec.methods.rounding import rounded
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.spec import Spec

T = TypeVar("T")

_ONE = Decimal(1)
_FURTHER_PLACES, _MOST_PLACES = 6, 20


class Setup(NamedTuple):
    """All that decides a series of levels.

    `fee` turns a day's growth and its calendar days into the growth after a fee. `kept` are the
    levels of days that are published although the calculation takes them as holidays. The
    `factor` is that of a series rebased at the `anchor`, a day with the level that it had.
    """

    spec: Spec
    data: MarketData
    factor: Decimal = _ONE
    fee: Callable[[Decimal, int], Decimal] | None = None
    kept: Mapping[datetime.date, Decimal | None] = FrozenMap()
    anchor: tuple[datetime.date, Decimal] | None = None

    @property
    def is_restated(self) -> bool:
        """Whether the levels are worked from the guideline's, and so may be rounded twice."""
        return self.factor != 1 or self.fee is not None

    def with_tables(self, **tables: object) -> "Setup":
        """The setup with other tables in its data."""
        return self._replace(data=patched(self.data, **tables))


def patched(value: T, **changes: object) -> T:
    """Like `evolve`, without the checks: they take longer than a trial, and refuse a row twice."""
    changed = copy.copy(value)
    for name, item in changes.items():
        object.__setattr__(changed, name, item)
    return changed


class Run:
    """The levels of a setup. Those of a sharp run have further decimals, for solving with."""

    def __init__(self, setup: Setup, track: Track) -> None:
        self.setup, self.track = setup, track
        self._after_fee: dict[datetime.date, Decimal] = {}
        self._charged = 0

    @classmethod
    def of(cls, setup: Setup, engine: Engine) -> "Run":
        """The run from the start, at the spec's own decimals."""
        return cls(setup, Track(engine, setup.spec, setup.data))

    @property
    def is_sharp(self) -> bool:
        """Whether its levels have more decimals than the spec's."""
        return self.track.spec.level_places > self.setup.spec.level_places

    @cached_property
    def factor(self) -> Decimal:
        """The setup's factor, adjusted if a change has moved the level at which it is rebased."""
        setup, spec = self.setup, self.setup.spec
        if setup.anchor and (level := self._net(setup.anchor[0])):
            was = setup.anchor[1]
            if level not in (was, rounded(was, spec.level_places, spec.readings.rounding)):
                return setup.factor * was / level
        return setup.factor

    def sharpened(self, levels: Mapping[datetime.date, Decimal | None]) -> "Run":
        """The sharp run, unless it misses `levels`, as a guideline that builds on them would."""
        spec = self.setup.spec
        finer = evolve(spec, level_places=min(spec.level_places + _FURTHER_PLACES, _MOST_PLACES))
        track = Track(self.track.engine, finer, self.setup.data)
        for day, level in levels.items():
            sharp = track.level(day)
            if level != (sharp and rounded(sharp, spec.level_places, spec.readings.rounding)):
                return self
        return Run(self.setup, track)

    def changed(self, setup: Setup, since: datetime.date) -> "Run":
        """The run of another setup, taken to be the same as this one before `since`."""
        if setup.spec is self.setup.spec and setup.data is self.setup.data:
            return Run(setup, self.track)
        spec = evolve(setup.spec, level_places=self.track.spec.level_places)
        return Run(setup, self.track.branch(spec, setup.data, since))

    def level(self, day: datetime.date) -> Decimal | None:
        """The level of a day, if it has one."""
        if day in self.setup.kept:
            return self.setup.kept[day]
        level = self._net(day)
        return level * self.factor if level and self.setup.is_restated else level

    def _net(self, day: datetime.date) -> Decimal | None:
        level = self.track.level(day)
        if level and self.setup.fee:
            self._charge(self.setup.fee)
        return self._after_fee.get(day, level)

    def _charge(self, fee: Callable[[Decimal, int], Decimal]) -> None:
        net, track = self._after_fee, self.track
        for day in track.days[self._charged :]:
            if level := track.level(day):
                before = next(reversed(net), None)
                earlier = before and track.level(before)
                if before and earlier:
                    level = net[before] * fee(level / earlier, (day - before).days)
                net[day] = level
        self._charged = len(track.days)

"""Holding an engine's levels against ours."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from typing import TypeAlias

from attrs import evolve, frozen

from indexspec.engine.loop import bind, steps
from indexspec.model.clause import exact
from indexspec.model.data import MarketData
from indexspec.model.spec import Spec

Levels: TypeAlias = Mapping[datetime.date, Decimal]
"""The days that have a level."""

TOLERANCE = Decimal("1e-11")
_FINER_PLACES = 8


@frozen(kw_only=True)
class Disagreement:
    """The first day on which two series differ. A side without a level that day has None."""

    date: datetime.date
    ours: Decimal | None
    theirs: Decimal | None

    def __str__(self) -> str:
        if self.theirs is None:
            return f"on {self.date} the engine gives no level, and ours is {self.ours:f}"
        ours = "there is none" if self.ours is None else f"ours is {self.ours:f}"
        return f"on {self.date} the engine gives {self.theirs}, and {ours}"


@exact
def our_levels(spec: Spec, data: MarketData) -> Levels:
    """The library's levels, without the time that its checks of the data take."""
    levels = (step.level for _, step in steps(bind(spec, data)) if step.level)
    return {level.date: level.value for level in levels if level.value is not None}


@exact
def first_disagreement(
    spec: Spec, data: MarketData, ours: Levels, theirs: Levels, tolerance: Decimal = TOLERANCE
) -> Disagreement | None:
    """A level agrees if it rounds to ours, give or take the relative `tolerance`.

    Where ours is that near to a tie, either neighbour agrees. Days before the start do not count.
    """
    unit = Decimal(1).scaleb(-spec.level_places)
    finer: Levels = {}
    for day in sorted(day for day in {*ours, *theirs} if day >= spec.start):
        own, other = ours.get(day), theirs.get(day)
        if own is not None and other is not None:
            allowed = unit / 2 + tolerance * own
            if own - allowed <= other <= own + allowed:
                continue
            if other in (own - unit, own + unit):
                places = spec.level_places + _FINER_PLACES
                finer = finer or our_levels(evolve(spec, level_places=places), data)
                if abs(abs(other - finer[day]) - unit / 2) <= tolerance * own:
                    continue
        return Disagreement(date=day, ours=own, theirs=other)
    return None

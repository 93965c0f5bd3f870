"""The runs of one scenario, and the ways to compare them."""

import datetime
import functools
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import TypeVar

from indexspec.audit.generated.folder import Folder
from indexspec.audit.generated.scenario import Scenario
from indexspec.audit.generated.settings import SETTINGS
from indexspec.engine.loop import GuidelineClass, bind, calculate
from indexspec.model.errors import IndexSpecError
from indexspec.model.results import Caution, Level, Result, State

K = TypeVar("K")

FIGURES = 1e-12
"""The generator's own rounding: its figures have 14 digits, and a day has many."""


class BrokenError(Exception):
    """An invariant does not hold."""


class Trial:
    """A scenario under test. `compared` is the last other folder that was run."""

    def __init__(self, scenario: Scenario, guideline: GuidelineClass | None) -> None:
        self.scenario, self.story, self.guideline = scenario, scenario.story, guideline
        self.setting = SETTINGS[scenario.story.index]
        self.compared: Folder | None = None

    @functools.cached_property
    def ending(self) -> Result | IndexSpecError:
        """What the scenario itself comes to."""
        data = self.scenario.data  # not in the block: the generator must give valid rows
        try:
            return calculate(bind(self.scenario.spec, data, self.guideline))
        except IndexSpecError as error:
            return error

    def run(
        self, folder: Folder, end: datetime.date | None = None, resume: State | None = None
    ) -> Result:
        """Run a folder that must give levels, as the scenario did."""
        self.compared = folder
        return calculate(bind(folder.spec, folder.data, self.guideline), end, resume)

    def unit(self, level: float) -> float:
        """The last place of a published level, as a fraction of it."""
        return 10.0**-self.story.spec.level_places / level + FIGURES


def require_equal(what: str, own: Mapping[K, object], other: Mapping[K, object]) -> None:
    """Name the first key whose values differ."""
    for key in (*own, *other):
        if own.get(key) != other.get(key):
            raise BrokenError(f"{what} {key} is {other.get(key)}, and should be {own.get(key)}")


def require_same_statuses(own: Iterable[Level], other: Iterable[Level]) -> None:
    """The same days, each with the same status."""
    require_equal("the status of", *({x.date: x.status for x in one} for one in (own, other)))


def require_same_levels(own: Sequence[Level], other: Sequence[Level]) -> None:
    """To the last place."""
    require_same_statuses(own, other)
    require_equal("the level of", *({x.date: x.value for x in one} for one in (own, other)))


def require_same_returns(
    trial: Trial, own: Sequence[Level], other: Sequence[Level], rounding: float
) -> None:
    """Each day's return, within the `rounding` of each run's prices and that of its levels."""
    require_same_statuses(own, other)
    others = values(other)
    for (eve, before), (day, after) in pairwise(values(own).items()):
        if not (before and after and others[eve]):
            continue  # all that is held counts as zero
        growth = after / before
        slack = 2 * (rounding + trial.unit(min(before, after))) * max(growth, 1)
        if abs(others[day] / others[eve] - growth) > slack:
            raise BrokenError(
                f"on {day} the level goes from {others[eve]} to {others[day]}, "
                f"and should go from {before} to {after}"
            )


def require_same_warnings(
    own: Iterable[Caution], other: Iterable[Caution], after: datetime.date
) -> None:
    """The warnings about days after `after`. One without a date is about a folder as a whole."""
    expected, found = (
        {(str(x.date), x.code, x.id) for x in one if x.date and x.date > after}
        for one in (own, other)
    )
    for day, code, id in sorted(expected ^ found):
        state = "is missing" if (day, code, id) in expected else "is new"
        raise BrokenError(f"the warning {code} {id} of {day} {state}")


def values(levels: Iterable[Level]) -> dict[datetime.date, float]:
    """The level of each day that has one."""
    return {level.date: float(level.value) for level in levels if level.value is not None}

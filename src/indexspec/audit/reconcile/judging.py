"""Whether a run gives the published levels, and how much that says for it."""

import datetime
import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from decimal import ROUND_FLOOR, Decimal

from attrs import frozen

from indexspec.audit.reconcile.runs import Run
from indexspec.methods.rounding import rounded
from indexspec.model.spec import Spec

# Bits for giving the right level on a day that had none.
_WITHHELD = 16
# Other arithmetic, such as floating point, moves a level up to this many margins away.
_GRAZE = 1.15


def printed_places(numbers: Iterable[Decimal]) -> int:
    """The decimals of a column, whose trailing zeros may have been dropped."""
    return max(0, *(-int(number.as_tuple().exponent) for number in numbers))


def half_unit(places: int) -> Decimal:
    """The most that rounding to so many places changes."""
    return Decimal(5).scaleb(-places - 1)


@frozen(kw_only=True)
class Judge:
    """Holds runs to the published levels. A day is given by its place `n` among them.

    It judges the days from `first` to `last`, but for the `excused`. Behind a difference that has
    no remedy, a run's levels count at `ratio` and may be off by a further `slack`. A
    `lenient` judge lets an unrounded level near the edge of its last digit be rounded either way.
    """

    days: tuple[datetime.date, ...]
    values: tuple[Decimal, ...]
    tolerance: Decimal
    rounding: Decimal
    first: int = 0
    last: int
    excused: frozenset[int] = frozenset()
    ratio: Decimal = Decimal(1)
    slack: Decimal = Decimal(0)
    lenient: bool = False

    @classmethod
    def of(
        cls, published: Mapping[datetime.date, Decimal], spec: Spec, tolerance: Decimal | None
    ) -> "Judge":
        """The judge of all days, within `tolerance` or else the printed decimals."""
        places = min(printed_places(published.values()), spec.level_places)
        return cls(
            days=tuple(published),
            values=tuple(published.values()),
            tolerance=half_unit(places) if tolerance is None else tolerance,
            rounding=half_unit(spec.level_places),
            last=len(published) - 1,
        )

    def span(self, since: datetime.date, last: int) -> list[int]:
        """The days that are judged, from a date up to a place."""
        places = range(max(self.first, bisect_left(self.days, since)), min(last, self.last) + 1)
        return [n for n in places if n not in self.excused]

    def gap(self, n: int, run: Run) -> float | None:
        """The published level less a run's, if that has one."""
        level = run.level(self.days[n])
        return None if level is None else float(self.values[n] - level * self.ratio)

    def margin(self, run: Run) -> float:
        """How far an unrounded level of a run may lie from the published one."""
        if leeway := self._leeway(run):
            return float(self.tolerance + leeway)
        unit = 2 * self.rounding
        return float((self.tolerance / unit).to_integral_value(ROUND_FLOOR) * unit + self.rounding)

    def matches(self, n: int, run: Run) -> bool:
        """Whether a run's level, as it would be published, is the published one."""
        level, spec, leeway = run.level(self.days[n]), run.setup.spec, self._leeway(run)
        if level is None:
            return False
        if self.lenient and abs(self.gap(n, run) or 0) <= _GRAZE * self.margin(run):
            return True
        if not leeway:
            level = rounded(level, spec.level_places, spec.readings.rounding)
        return abs(self.values[n] - level * self.ratio) <= self.tolerance + leeway

    def reach(self, run: Run, since: datetime.date = datetime.date.min) -> int:
        """The day before the first, from `since` on, that a run does not match."""
        misses = (n for n in self.span(since, self.last) if not self.matches(n, run))
        return next(misses, self.last + 1) - 1

    def evidence(self, trial: Run, current: Run, since: datetime.date, reach: int) -> float:
        """How unlikely it is, in bits, that a change matches up to `reach` by chance.

        A day counts by how many last digits the change newly moves it. What is only carried from
        the day before, or falls away again, is no news; but each doubling of the days mended halves
        the room that rounding leaves.
        """
        width, bits, mended, carried = 2 * self.margin(trial), 0.0, 0, 0.0
        # For a rebased series it is news that the difference grows with the level.
        in_points = trial.setup.factor != current.setup.factor
        for n in self.span(since, reach):
            before, after = self.gap(n, current), self.gap(n, trial)
            if before is None or after is None:
                bits += _WITHHELD
                continue
            effect, scale = before - after, 1.0 if in_points else float(self.values[n]) or 1.0
            bits += math.log2(1 + min(abs(effect), abs(effect - carried * scale)) / width)
            carried = effect / scale
            mended += abs(before) > width / 2
        return bits + math.log2(max(1, mended / 2))

    def most_evidence(self, current: Run, n: int) -> float:
        """What mending every later difference could say for a change, at the very most."""
        width, gaps = (
            2 * self.margin(current),
            (self.gap(x, current) for x in range(n, self.last + 1)),
        )
        misses = [x for x in gaps if x is None or abs(x) > width / 2]
        bits = (_WITHHELD if x is None else math.log2(2 + abs(x) / width) for x in misses)
        return sum(bits) + math.log2(1 + len(misses))

    def _leeway(self, run: Run) -> Decimal:
        if not run.setup.is_restated:
            return self.slack
        twice_rounded = self.rounding * run.factor
        # A factor that is worked from the first level carries the rounding of that level.
        carried = (twice_rounded + self.tolerance) * (run.factor != run.setup.factor)
        return self.slack + twice_rounded + carried

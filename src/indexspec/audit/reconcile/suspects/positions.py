"""What a wrong close of each stock would do to the level, and how likely it is."""

import datetime
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from indexspec.audit.reconcile.scene import Scene
from indexspec.audit.reconcile.simplicity import cut
from indexspec.audit.reconcile.suspects.changes import slips

_QUIET_DAYS, _AROUND = 6, 5
# An effect of so many margins can hide in the rounding.
_HIDDEN = 6
# The odds of a stale close, or a point one place off, against each other likely close.
_COMMON = 8
_CENT = 0.01
_ONE_DAY = datetime.timedelta(days=1)


class Position(NamedTuple):
    """A stock on the day of the break, with its last close `before` and the `odds` of wrong ones.

    `shares` are roughly the points by which the level moves with one unit of its close.
    """

    id: str
    close: Decimal
    before: Decimal
    odds: Mapping[Decimal, int]
    shares: float

    def effect(self, close: Decimal) -> float:
        """The points by which another close would move the level."""
        return float(close - self.close) * self.shares


def positions(scene: Scene) -> Iterator[Position]:
    """The stocks that are held and have a close on the day of the break."""
    prices = scene.setup.data.require_prices()
    days = [scene.shifted(scene.day, count) for count in (-2, 1)]
    for id in scene.weights:
        if close := prices.close(id, scene.day):
            before, others = _before(scene, id) or close, (prices.close(id, x) for x in days)
            odds = dict.fromkeys((*slips(close), *sorted(cut(close, 1)), *filter(None, others)), 1)
            odds |= dict.fromkeys((close * 10, close / 10, before), _COMMON)
            yield Position(id, close, before, odds, _shares(scene, id, before))


def cost_among(
    scene: Scene, held: Position, close: Decimal, on_offer: Iterable[tuple[float, int]]
) -> float:
    """The cost of picking a likely close from all those, of any stock, that have a like effect.

    No other could fit by chance, so one that stands out is cheap even in a large basket.
    """
    own, hidden = held.effect(close), _HIDDEN * scene.judge.margin(scene.run)
    # The range is as wide as the effect, whose size in last digits is the evidence for it.
    reach = max(abs(own) / 2, hidden)
    return math.log2(sum(odds for x, odds in on_offer if abs(x - own) <= reach) / held.odds[close])


def unnoticed(scene: Scene, held: Position) -> Iterator[datetime.date]:
    """The days on which a close may have stuck: the break's, and quiet ones just before it."""
    yield scene.day
    prices = scene.setup.data.require_prices()
    days = [scene.shifted(scene.day, -back) for back in range(1, _QUIET_DAYS)]
    hidden = _HIDDEN * scene.judge.margin(scene.run) / abs(held.shares)
    for day, before in pairwise(days):
        own, earlier = prices.close(held.id, day), prices.close(held.id, before)
        if not (own and earlier) or abs(own - earlier) > hidden:
            return
        if own != earlier:
            yield day


def misfit(scene: Scene, held: Position) -> float:
    """How near the price that the break implies is to a likely one, for how many there are."""
    nearest = min(abs(scene.size - held.effect(x)) for x in held.odds)
    implied = float(held.close) + scene.size / held.shares
    by_cents = abs(implied - round(implied, 2)) + scene.judge.margin(scene.run) / abs(held.shares)
    return min(nearest, by_cents * abs(scene.size) / _CENT)


def unmoved(scene: Scene, days: Sequence[datetime.date]) -> Iterator[str]:
    """The stocks whose own close stands still on `days`, if a credible one would mend the break."""
    prices = scene.setup.data.require_prices()
    near = [scene.shifted(scene.day, count) for count in range(-_AROUND, len(days) + _AROUND)]
    for id in scene.weights:
        before = _before(scene, id)
        if before and all(prices.close(id, day) in (None, before) for day in days):
            around = [before, *filter(None, (prices.close(id, day) for day in near))]
            implied = float(before) + scene.size / _shares(scene, id, before)
            if min(around) <= implied <= max(around):
                yield id


def _before(scene: Scene, id: str) -> Decimal | None:
    earlier = scene.setup.data.require_prices().last_close(id, scene.day - _ONE_DAY)
    return earlier[1] if earlier else None


def _shares(scene: Scene, id: str, before: Decimal) -> float:
    level = scene.run.level(scene.shifted(scene.day, -1)) or scene.judge.values[scene.n]
    return scene.weights[id] * float(level / before) or 1.0

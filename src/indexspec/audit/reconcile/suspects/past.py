"""One action before the first published day, of which the file shows only the size."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from operator import attrgetter, itemgetter

from attrs import evolve

from indexspec.audit.reconcile.scene import Scene, weights_of
from indexspec.audit.reconcile.suspects.changes import Change, Unknown, one_of, slips
from indexspec.audit.reconcile.suspects.events import edits
from indexspec.model.actions import CashDividend, CorporateAction, Split

# So many edits are run, of those whose estimated step is within this factor of the difference.
_MOST, _WITHIN = 8, 1.6
# One row has about eight common slips.
_SLIPS = one_of(8)


def earlier_events(scene: Scene) -> Iterator[Change]:
    """The common slips that are of the right size. Any amount at all would fit any factor."""
    level = scene.run.level(scene.day)
    if scene.n or not level or not scene.has_unseen_past:
        return
    rows = [x for x in scene.setup.data.actions if (x.id, x.date) in scene.applied]
    rows = [x for x in rows if scene.result.levels[0].date < x.date < scene.onset]
    alike, size, near = Counter(x.tag for x in rows), scene.size / float(level), []
    for row in rows:
        weight, cost = _weight(scene, row), one_of(alike[row.tag]) + _SLIPS
        for kind, value, gain in _slips(scene, row):
            # The step of a rarer action is not estimated; it cannot exceed its stock's weight.
            ratio = weight * gain / size if gain else _WITHIN * (weight > abs(size))
            if 1 / _WITHIN <= ratio <= _WITHIN:
                near.append((abs(math.log(ratio)), partial(_edit, scene, row, cost, kind, value)))
    for _, edit in sorted(near, key=itemgetter(0))[:_MOST]:
        yield from edit()


def _slips(scene: Scene, row: CorporateAction) -> Iterator[tuple[str, Decimal | None, float]]:
    """Each slip's kind, its value if it has one, and roughly what its stock gains by it."""
    close = scene.setup.data.require_prices().last_close(row.id, scene.shifted(row.date, -1))
    if isinstance(row, CashDividend) and row.amount and close:
        paid = float(row.amount / close[1])
        yield from (("omission", None, -paid), ("repetition", None, paid))
        yield from (("amount", x, float(x / close[1]) - paid) for x in slips(row.amount))
    elif isinstance(row, Split):
        ratio = float(row.new / row.held)
        yield from (("omission", None, 1 / ratio - 1), ("repetition", None, ratio - 1))
        yield "ratio", None, ratio**-2 - 1
    else:
        yield "omission", None, 0


def _edit(
    scene: Scene, row: CorporateAction, cost: float, kind: str, value: Decimal | None
) -> Iterator[Change]:
    for suspect in edits(scene, row, cost):
        if isinstance(suspect, Unknown):
            if value and (change := suspect.change(value)).parameter == kind:
                yield change
        elif suspect.kind == kind:
            yield evolve(suspect, sequels=None)


def _weight(scene: Scene, row: CorporateAction) -> float:
    """A stock's weight at the last rebalance before its action."""
    baskets = scene.result.holdings
    basket = baskets[max(bisect_left(baskets, row.date, key=attrgetter("date")) - 1, 0)]
    return weights_of(basket).get(row.id, 0)

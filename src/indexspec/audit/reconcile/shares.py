"""Comparing holdings."""

import datetime
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import TypeAlias

from indexspec.audit.reconcile.findings import HoldingDifference
from indexspec.audit.reconcile.judging import half_unit, printed_places
from indexspec.engine.loop import Bound, steps

SharesByDay: TypeAlias = Mapping[datetime.date, Mapping[str, Decimal]]

_NONE = Decimal(0)
# The last of the 17 digits that a float prints are noise, as is any place beyond the 16 of a table.
_FLOAT_NOISE, _PLACES = Decimal("1e-12"), 16


def holding_differences(index: Bound, published: SharesByDay) -> Iterator[HoldingDifference]:
    """Shares that differ by more than their printed decimals, on the calculation days given."""
    numbers = [count for shares in published.values() for count in shares.values()]
    rounding = half_unit(min(printed_places([_NONE, *numbers]), _PLACES))
    earlier: dict[str, HoldingDifference] = {}
    for day, step in steps(index, max(published)) if published else ():
        if day not in published:
            continue
        theirs, ours, found = published[day], index.holdings(step.state).shares, {}
        for id in sorted({*theirs, *ours}):
            given, own = theirs.get(id, _NONE), ours.get(id, _NONE)
            margin = max(rounding, own * _FLOAT_NOISE)
            if abs(given - own) > margin or (own and id not in theirs):
                inherited = id in earlier and _same_ratio(earlier[id], given, own, margin)
                found[id] = HoldingDifference(
                    date=day, id=id, published=given, calculated=own, inherited=inherited
                )
        yield from found.values()
        earlier = found


def _same_ratio(before: HoldingDifference, given: Decimal, own: Decimal, margin: Decimal) -> bool:
    crossed = abs(given * before.calculated - own * before.published)
    return crossed <= 2 * margin * (own + before.calculated) and bool(own) == bool(
        before.calculated
    )

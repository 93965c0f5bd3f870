"""Comparing holdings."""

import datetime
from collections.abc import Iterator, Mapping
from decimal import Decimal
from statistics import median
from typing import TypeAlias

from indexspec.audit.reconcile.findings import HoldingDifference
from indexspec.audit.reconcile.judging import half_unit, printed_places
from indexspec.engine.loop import Bound, steps
from indexspec.files.single import FundShares

SharesByDay: TypeAlias = Mapping[datetime.date, Mapping[str, Decimal]]

_NONE = Decimal(0)
# The last of the 17 digits that a float prints are noise, as is any place beyond the 16 of a table.
_FLOAT_NOISE, _PLACES = Decimal("1e-12"), 16
# A fund trades in round lots and a little late, so it holds the index's shares only roughly.
FUND_MARGIN = Decimal("0.01")


def holding_differences(index: Bound, published: SharesByDay) -> Iterator[HoldingDifference]:
    """Shares that differ by more than their printed decimals, on the calculation days given."""
    numbers = [count for shares in published.values() for count in shares.values()]
    rounding = half_unit(min(printed_places([_NONE, *numbers]), _PLACES))
    earlier: dict[str, HoldingDifference] = {}
    for day, step in steps(index, max(published)) if published else ():
        if day not in published:
            continue
        theirs, ours, found = published[day], index.holdings(step.state).shares, {}
        is_fund = isinstance(theirs, FundShares)
        scale, noise = (_scale(theirs, ours), FUND_MARGIN) if is_fund else (1, _FLOAT_NOISE)
        for id in sorted({*theirs, *ours}):
            given, own = theirs.get(id, _NONE) * scale, ours.get(id, _NONE)
            margin = max(rounding * scale, own * noise)
            if abs(given - own) > margin or (own and id not in theirs):
                inherited = id in earlier and _same_ratio(earlier[id], given, own, margin)
                found[id] = HoldingDifference(
                    date=day, id=id, published=given, calculated=own, inherited=inherited
                )
        yield from found.values()
        earlier = found


def _scale(theirs: Mapping[str, Decimal], ours: Mapping[str, Decimal]) -> Decimal:
    """Index shares for one of a fund's: the median, which a few wrong positions do not move."""
    ratios = [own / theirs[id] for id, own in ours.items() if own and theirs.get(id, _NONE) > 0]
    return median(ratios) if ratios else Decimal(1)


def _same_ratio(before: HoldingDifference, given: Decimal, own: Decimal, margin: Decimal) -> bool:
    crossed = abs(given * before.calculated - own * before.published)
    return crossed <= 2 * margin * (own + before.calculated) and bool(own) == bool(
        before.calculated
    )

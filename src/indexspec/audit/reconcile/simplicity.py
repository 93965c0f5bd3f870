"""Which value of a range is the simplest, and what it costs to give it."""

import math
from decimal import Decimal

from indexspec.audit.reconcile.suspects.changes import Unknown, one_of


def simplest(low: Decimal, high: Decimal, unknown: Unknown) -> set[Decimal]:
    """The likely values in a range, the roundest, and the roundest multiple of the present one."""
    values = {x for x in unknown.likely if low <= x <= high} | _roundest(low, high)
    if was := unknown.was:
        values |= {was * x for x in _roundest(*sorted((low / was, high / was)))}
    return values


def _roundest(low: Decimal, high: Decimal) -> set[Decimal]:
    """The numbers of fewest digits in a range; of several, those near its middle."""
    middle, top = (low + high) / 2, max(abs(low), abs(high)).adjusted()
    for places in range(-top, 30 - top):
        near = (round(middle, places) + Decimal(x).scaleb(-places) for x in (-1, 0, 1))
        if found := {x for x in near if low <= x <= high}:
            return found
    return {middle}


def cost_of(value: Decimal, unknown: Unknown) -> float:
    """The bits that it takes to give a value: among the likely, by its digits, or as a multiple."""

    def digits(number: Decimal, origin: Decimal) -> float:
        last = number.normalize().as_tuple()
        step = Decimal(5 if last.digits[-1] == 5 else 1).scaleb(int(last.exponent))
        return math.log2(1 + abs(number - origin) / step)

    if value in unknown.likely:
        # The difference itself says on which side to look.
        return one_of(sum((x > unknown.was) == (value > unknown.was) for x in unknown.likely))
    multiple = 4 + digits(value / unknown.was, Decimal(1)) if unknown.was else math.inf
    return min(3 + digits(value, unknown.was), multiple)

"""Which value of a range is the simplest, and what it costs to give it."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from indexspec.audit.reconcile.suspects.changes import Unknown, one_of


def simplest(low: Decimal, high: Decimal, unknown: Unknown) -> set[Decimal]:
    """The likely values in a range, the roundest, and those a round step or multiple away."""
    values = {x for x in unknown.likely if low <= x <= high} | _roundest(low, high)
    if was := unknown.was:
        values |= {was + x for x in _roundest(low - was, high - was)}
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
    """The bits that it takes to give a value: among the likely, by its digits, or from ours."""

    def digits(number: Decimal, origin: Decimal) -> float:
        last = number.normalize().as_tuple()
        step = Decimal(5 if last.digits[-1] == 5 else 1).scaleb(int(last.exponent))
        return math.log2(1 + abs(number - origin) / step)

    if value in unknown.likely:
        # The difference itself says on which side to look.
        return one_of(sum((x > unknown.was) == (value > unknown.was) for x in unknown.likely))
    multiple = 4 + digits(value / unknown.was, Decimal(1)) if unknown.was else math.inf
    # One mistyped digit leaves the others as they were.
    step = 3 + digits(value - unknown.was, Decimal(0))
    return min(3 + digits(value, unknown.was), multiple, step)


def cut(value: Decimal, digits: int) -> set[Decimal]:
    """The numbers of so many digits on either side of a value."""
    unit = Decimal(1).scaleb(value.adjusted() + 1 - digits)
    return {value.quantize(unit, way) for way in (ROUND_FLOOR, ROUND_CEILING)}


def rounder(value: Decimal, unknown: Unknown) -> list[Decimal]:
    """A value cut to one or two digits either way, where that is simpler; the simplest first."""
    near = cut(value, 1) | cut(value, 2)
    costs = sorted((cost_of(x, unknown), x) for x in near - {unknown.was})
    return [x for cost, x in costs if cost < cost_of(value, unknown)]

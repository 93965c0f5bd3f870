"""Rounding to decimal places."""

from collections.abc import Mapping
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal, InvalidOperation
from itertools import repeat

from indexspec.model.clause import method
from indexspec.model.errors import InputError
from indexspec.model.spec import Ties

_MODES = {"half_up": ROUND_HALF_UP, "half_even": ROUND_HALF_EVEN}
_UNITS = {places: Decimal(f"1e-{places}") for places in range(41)}


@method
def rounded(number: Decimal, places: int, ties: Ties = "half_up") -> Decimal:
    """Round to `places` decimals; by default a tie goes away from zero, so 4.785 gives 4.79."""
    try:
        return number.quantize(_UNITS[places], _MODES[ties])
    except InvalidOperation:
        raise InputError(f"{number:.3e} is too large to be given to {places} places") from None
    except KeyError:
        remedy = "Give from 0 to 40 places, and half_up or half_even"
        raise InputError(f"cannot round to {places!r} places by {ties!r}", remedy=remedy) from None


@method
def rounded_each(numbers: Mapping[str, Decimal], places: int, ties: Ties) -> dict[str, Decimal]:
    """`rounded` for a whole basket, without a Python call for each number."""
    try:
        each = map(Decimal.quantize, numbers.values(), repeat(_UNITS[places]), repeat(_MODES[ties]))
        return dict(zip(numbers, each, strict=True))
    except (InvalidOperation, KeyError):
        return {id: rounded(number, places, ties) for id, number in numbers.items()}  # to name it

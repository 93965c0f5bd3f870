"""What the guidelines share when they begin at a published basket."""

from decimal import Decimal

from indexspec.model.baskets import PublishedBasket
from indexspec.model.errors import InputError
from .journal import Journal

_UNROUNDED = -6  # the exponent of a level whose rounding no later one can show


def given_level(basket: PublishedBasket, journal: Journal, otherwise: str = "") -> Decimal:
    """The level, where the components do not tell it."""
    if basket.level is None:
        cause = f"the basket of {basket.date} needs that day's level{otherwise}"
        raise InputError(cause, basket.source, "Add it as a column, or give --basket-levels")
    if int(basket.level.as_tuple().exponent) > _UNROUNDED:
        message = (
            f"later levels build on the rounded level {basket.level}, so their last digit may be "
            f"off. For exact ones, give the unrounded level{otherwise}"
        )
        journal.warn("basket-incomplete", message)
    return basket.level


def require_no_divisor(basket: PublishedBasket) -> None:
    """Where the level is the sum of shares x price, a divisor shows that the shares are others."""
    if basket.divisor not in (None, 1):
        cause = f"the basket has a divisor of {basket.divisor}, but this index has none"
        raise InputError(cause, basket.source, "Give the shares whose value is the level itself")


def not_ordinary(basket: PublishedBasket, why: str, remedy: str = "") -> InputError:
    """The error for a day on which more is under way than a basket can tell."""
    cause = f"a run cannot begin at the basket of {basket.date}: {why}"
    return InputError(cause, basket.source, remedy or "Take the basket of another day")

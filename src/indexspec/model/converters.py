"""What a constructor takes besides the type of its field, spelt so that type checkers see it.

Name one as a field's `converter`, in a class that uses `checked`. A field without one converts in
the same way when it runs, but a type checker then asks for the field's own type.
"""

import datetime
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import TypeAlias

from indexspec.model.errors import InputError

Number: TypeAlias = Decimal | int | str
Day: TypeAlias = datetime.date | str

# Far beyond any price, share count or ratio, and far within what Decimal multiplies quickly.
LARGEST_EXPONENT = 400


def to_decimal(number: object) -> Decimal:
    """A finite Decimal. A float gives the digits it prints as: 0.1 is 0.1."""
    if type(number) is not Decimal:
        if isinstance(number, bool) or not isinstance(number, int | float | str | Decimal):
            raise InputError(f"must be a number, not {number!r}")
        try:
            number = Decimal(repr(float(number)) if isinstance(number, float) else number)
        except InvalidOperation:
            raise InputError(f"must be a number, not {number!r}") from None
    if not number.is_finite() or (number and abs(number.adjusted()) > LARGEST_EXPONENT):
        raise InputError(f"must be a finite number of ordinary size, not {number}")
    return number


def as_decimal(given: Number) -> Decimal:
    """A number from a Decimal, an int or its digits."""
    return to_decimal(given)


def as_date(given: Day) -> datetime.date:
    """A day from a date or from text such as 2020-06-19. A time of day is never meant."""
    if isinstance(given, datetime.datetime):
        raise InputError("must be a date, not a datetime", remedy="Give its .date()")
    if isinstance(given, datetime.date):
        return given
    with suppress(TypeError, ValueError):
        if (day := datetime.date.fromisoformat(given)).isoformat() == given:
            return day
    raise InputError(f"must be a date such as 2020-06-19, not {given!r}")


def day_argument(given: Day, what: str = "the day") -> datetime.date:
    """`as_date` for an argument of a function."""
    try:
        return given if type(given) is datetime.date else as_date(given)
    except InputError as error:
        raise InputError(f"{what} {error.cause}", remedy=error.remedy) from None


def as_decimal_or_none(given: Number | None) -> Decimal | None:
    """A number, if there is one."""
    return None if given is None else to_decimal(given)


def as_date_or_none(given: Day | None) -> datetime.date | None:
    """A day, if there is one."""
    return None if given is None else as_date(given)


def as_texts(given: Iterable[str]) -> tuple[str, ...]:
    """Ids or other words in their order."""
    return tuple(given)


def as_ints(given: Iterable[int]) -> tuple[int, ...]:
    """Whole numbers in their order."""
    return tuple(given)


def as_numbers(given: Iterable[Number]) -> tuple[Decimal, ...]:
    """Numbers in their order."""
    return tuple(map(to_decimal, given))


def as_numbers_or_none(given: Iterable[Number] | None) -> tuple[Decimal, ...] | None:
    """Numbers in their order, if there are any."""
    return None if given is None else as_numbers(given)


def as_dates(given: Iterable[Day]) -> tuple[datetime.date, ...]:
    """Days in their order."""
    return tuple(map(as_date, given))


def as_date_set(given: Iterable[Day]) -> frozenset[datetime.date]:
    """Days in any order."""
    return frozenset(map(as_date, given))


def as_decimals(given: Mapping[str, Number]) -> Mapping[str, Decimal]:
    """Numbers by name."""
    return {name: to_decimal(number) for name, number in given.items()}

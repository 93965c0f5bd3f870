"""Comparing an outcome with what a fixture expects, both as plain JSON values."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from indexspec.model.clause import exact

# Far beyond any rounding in a guideline, and far within the library's 50 digits.
EXACT = Decimal("1e-30")

_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d{1,3})?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_MORE = "..."
_MOST_PROBLEMS = 20


@exact
def differences(
    expected: object, actual: object, *, partial: bool = False, tolerance: Decimal = EXACT
) -> tuple[str, ...]:
    """Where `actual` departs from `expected`.

    Numbers are equal within a relative `tolerance`; "~3.012" stands for whatever rounds to 3.012.
    An object must have exactly the expected keys, unless they are dates or one of them is "...".
    """
    return tuple(_compare(expected, actual, "", partial, tolerance))


def abridged(problems: tuple[str, ...]) -> tuple[str, ...]:
    """The first of a flood of differences, and how many more there are."""
    more = len(problems) - _MOST_PROBLEMS
    return (*problems[:_MOST_PROBLEMS], f"and {more} more differences") if more > 0 else problems


def _compare(
    expected: object, actual: object, path: str, partial: bool, tolerance: Decimal
) -> Iterator[str]:
    if isinstance(expected, Mapping) and isinstance(actual, Mapping):
        wanted = [key for key in expected if key != _MORE]
        by_date = bool(wanted) and all(_DATE.fullmatch(key) for key in wanted)
        for key in wanted:
            if key in actual:
                yield from _compare(expected[key], actual[key], f"{path}/{key}", False, tolerance)
            else:
                yield f"{path}/{key}: expected {_shown(expected[key])}, but it is absent"
        if not (wanted and (partial or by_date or _MORE in expected)):
            yield from (f"{path}/{key}: not expected" for key in actual if key not in expected)
    elif isinstance(expected, list) and isinstance(actual, list) and len(expected) == len(actual):
        for number, (one, other) in enumerate(zip(expected, actual, strict=True)):
            yield from _compare(one, other, f"{path}/{number}", False, tolerance)
    elif not _same(expected, actual, tolerance):
        yield f"{path or 'result'}: expected {_shown(expected)}, got {_shown(actual)}"


def _same(expected: object, actual: object, tolerance: Decimal) -> bool:
    approximate = isinstance(expected, str) and expected.startswith("~")
    wanted, found = _number(str(expected)[1:] if approximate else expected), _number(actual)
    if wanted is None or found is None:
        return type(expected) is type(actual) and expected == actual
    allowed = tolerance * (abs(wanted) or 1)
    if approximate:
        allowed += Decimal("0.5").scaleb(wanted.as_tuple().exponent)  # type: ignore[arg-type]
    return abs(found - wanted) <= allowed


def _number(value: object) -> Decimal | None:
    is_scalar = isinstance(value, str | int | Decimal) and not isinstance(value, bool)
    return Decimal(str(value)) if is_scalar and _NUMBER.fullmatch(str(value)) else None


def _shown(value: object) -> str:
    text = "null" if value is None else str(value)
    return text if len(text) <= 200 else f"{text[:200]}..."

"""Plain JSON values laid out for a reader."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from indexspec.model.codec import Json

_ABSENT = "(absent)"
_DIGITS = 8
_FRACTION = re.compile(r"(?<![\w.])(\d+)\.(\d+)(?![\w.])")


class Compared(NamedTuple):
    """One expected value beside the actual one."""

    path: str
    expected: str
    actual: str
    differs: bool


def inline(value: Json) -> str:
    """A value on one line, without the quotes of JSON."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    return value if isinstance(value, str) and value else json.dumps(value)


def digits_that_matter(row: Compared) -> tuple[str, str]:
    """The expected and the actual text, with long fractions cut where they tell no more.

    That is two places after a rounded expectation, or after the first digit that differs.
    """
    places = max((len(x[2]) + 2 for x in _FRACTION.finditer(row.expected)), default=0)
    if not row.differs:
        return _cut(row.expected, 12), _cut(row.actual, places if "~" in row.expected else 12)
    if row.expected.startswith(("[", "{")):  # which of its numbers differs is not known here
        return row.expected, row.actual
    whole, _, fraction = row.expected.lstrip("~").partition(".")
    padded = f"{whole}.{fraction}".ljust(len(row.actual), "0")
    first = next((n for n, digit in enumerate(row.actual) if digit != padded[n]), len(row.actual))
    alike = len(row.actual[:first].partition(".")[2])
    return _cut(row.expected, max(12, alike + 3)), _cut(row.actual, alike + 3)


def _cut(text: str, places: int) -> str:
    def shorter(number: re.Match[str]) -> str:
        whole, fraction = number[1], number[2].rstrip("0")
        zeros = len(fraction) - len(fraction.lstrip("0")) if whole == "0" else -len(whole)
        kept = max(2, places, _DIGITS + zeros)
        if len(number[2]) <= kept + 2:
            return number[0]
        return f"{whole}.{fraction[:kept]}".rstrip(".") + "…" * (len(fraction) > kept)

    return _FRACTION.sub(shorter, text)


def flattened(
    values: dict[str, Json], prefix: str = "", *, fully: bool = False
) -> Iterator[tuple[str, str]]:
    """A name and a text for each member. Unless `fully`, an object of scalars is one text."""
    for key, value in values.items():
        if isinstance(value, dict) and any(fully or _is_nested(x) for x in value.values()):
            yield from flattened(value, f"{prefix}{key}.", fully=fully)
        elif isinstance(value, list) and any(_is_nested(x) or "," in str(x) for x in value):
            yield f"{prefix}{key}", "\n".join(map(inline, value))
        else:
            yield f"{prefix}{key}", inline(value)


def _is_nested(item: Json) -> bool:
    return isinstance(item, dict | list)


def compared(
    expected: Json, actual: Json, problems: Sequence[str], path: str = ""
) -> Iterator[Compared]:
    """A row for each expected value. Whether it differs is the verification's own finding."""
    if not (isinstance(expected, dict) and isinstance(actual, dict) and _overlap(expected, actual)):
        yield _row(path, inline(expected), inline(actual), problems)
        return
    for key, item in expected.items():
        if key in actual:
            yield from compared(item, actual[key], problems, f"{path}/{key}")
        elif key != "...":
            yield _row(f"{path}/{key}", inline(item), _ABSENT, problems)
    for key, item in actual.items():
        if key not in expected:
            extra = _row(f"{path}/{key}", _ABSENT, inline(item), problems)
            if extra.differs:
                yield extra


def _overlap(expected: dict[str, Json], actual: dict[str, Json]) -> bool:
    return not expected.keys().isdisjoint(actual)


def _row(path: str, expected: str, actual: str, problems: Sequence[str]) -> Compared:
    starts: tuple[str, ...] = (f"{path or 'result'}:", f"{path}/")
    if path in ("", "/error"):
        starts += ("expected ", "the engine ")  # an error, or a fault, in place of the outcome
    differs = expected != actual and any(problem.startswith(starts) for problem in problems)
    return Compared(path[1:].replace("/", " / ") or "result", expected, actual, differs)

"""Plain JSON values laid out for a reader."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from indexspec.model.codec import Json

_ABSENT = "(absent)"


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


def flattened(values: dict[str, Json], prefix: str = "") -> Iterator[tuple[str, str]]:
    """A name and a text for each member; a table keeps a line for each of its rows."""
    for key, value in values.items():
        if isinstance(value, dict) and any(isinstance(x, dict | list) for x in value.values()):
            yield from flattened(value, f"{prefix}{key}.")
        elif isinstance(value, list) and any(_is_row(item) for item in value):
            yield f"{prefix}{key}", "\n".join(map(inline, value))
        else:
            yield f"{prefix}{key}", inline(value)


def _is_row(item: Json) -> bool:
    return isinstance(item, dict | list) or "," in str(item)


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
    # The whole result, and an error's name, differ if anything does.
    starts = (f"{path}:", f"{path}/") if path not in ("", "/error") else ("",)
    differs = any(problem.startswith(starts) for problem in problems)
    return Compared(path[1:].replace("/", " / ") or "result", expected, actual, differs)

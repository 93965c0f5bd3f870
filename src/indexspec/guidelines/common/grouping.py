"""Rows by a key."""

import datetime
from collections.abc import Callable, Iterable
from typing import TypeVar

ONE_DAY = datetime.timedelta(days=1)
K = TypeVar("K")
T = TypeVar("T")


def grouped(rows: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """The rows of each key, in their order."""
    groups: dict[K, list[T]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups

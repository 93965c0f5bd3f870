"""Comparing two prices, and naming a few of many things."""

from collections.abc import Sequence
from math import inf

_NAMED = 5


def move(one: float, other: float) -> float:
    """The larger of two prices over the smaller, less 1."""
    return abs(one - other) / min(one, other) if one > 0 < other else inf


def near(one: float, other: float, within: float = 0.05) -> bool:
    """Whether no more than an ordinary move lies between two prices."""
    return move(one, other) <= within


def some(names: Sequence[object]) -> str:
    """The first few of a list, and how many more there are."""
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(map(str, names[:_NAMED])) + more

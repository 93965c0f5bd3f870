"""Naming a few of many things."""

from collections.abc import Sequence

_NAMED = 5


def some(names: Sequence[object]) -> str:
    """The first few of a list, and how many more there are."""
    more = f" and {len(names) - _NAMED} more" if len(names) > _NAMED else ""
    return ", ".join(map(str, names[:_NAMED])) + more

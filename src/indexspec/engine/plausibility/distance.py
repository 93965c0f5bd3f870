"""How far apart two prices are."""

from math import inf


def move(one: float, other: float) -> float:
    """The larger of two prices over the smaller, less 1."""
    return abs(one - other) / min(one, other) if one > 0 < other else inf


def near(one: float, other: float, within: float = 0.05) -> bool:
    """Whether no more than an ordinary move lies between two prices."""
    return move(one, other) <= within

"""Citing this guideline's clauses by their short ids."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from indexspec.model.clause import clause

P = ParamSpec("P")
R = TypeVar("R")

PREFIX = "dillon-valuation/"


def section(*ids: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Cite the clauses with these ids."""
    return clause(*(PREFIX + id for id in ids))

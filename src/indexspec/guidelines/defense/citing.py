"""Citing a clause that both guidelines have."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from indexspec.model.clause import clause

P = ParamSpec("P")
R = TypeVar("R")


def defense_clause(*ids: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Cite the clauses with these ids in both registers."""
    return clause(*(f"{index}/{id}" for index in ("motif-defense", "defense-7-er") for id in ids))

"""The order of mergers and spin-offs that build on one another."""

from collections.abc import Sequence
from typing import TypeVar

from indexspec.model.actions import CorporateAction, Merger, Spinoff

A = TypeVar("A", bound=CorporateAction)


def in_chain_order(due: Sequence[A]) -> list[A]:
    """A merger into a company precedes its own merger, and its spin-off precedes one from it."""
    ordered: list[A] = []
    pending = list(due)

    def take(action: A) -> None:
        pending.remove(action)
        while isinstance(action, Merger | Spinoff) and (
            earlier := [one for one in pending if _leads_to(one, action)]
        ):
            take(earlier[0])
        ordered.append(action)

    while pending:
        take(pending[0])
    return ordered


def _leads_to(one: CorporateAction, action: CorporateAction) -> bool:
    alike = one.tag == action.tag and one.date <= action.date
    return alike and getattr(one, "other", None) == action.id

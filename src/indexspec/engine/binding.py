"""Binding a guideline to a spec and data."""

from typing import Any, NamedTuple, TypeAlias, get_args

from indexspec.engine.arguments import require_type
from indexspec.engine.baskets import from_basket
from indexspec.engine.normalising.guideline import (
    Normalised,
    needs_normalising,
    normalised,
    with_recalled_currencies,
)
from indexspec.engine.normalising.ids import IdHistory
from indexspec.engine.state import content_of
from indexspec.engine.strictness import explained_by
from indexspec.guidelines.base import Guideline
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.clause import exact
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError, SpecError
from indexspec.model.memory import Memory
from indexspec.model.results import State
from indexspec.model.spec import Spec

Bound: TypeAlias = Guideline[Any, Any]
GuidelineClass: TypeAlias = type[Guideline[Any, Any]]


@exact
def bind(spec: Spec, data: MarketData, guideline: GuidelineClass | None = None) -> Bound:
    """Bind the spec's guideline, or the one given, to a spec and data that suit it."""
    require_type(spec, Spec, "the spec")
    require_type(data, MarketData, "the data")
    kind = guideline or find_guideline(spec.guideline)
    if not isinstance(spec, kind.spec_type):
        raise SpecError(f"{spec.guideline} needs a {kind.spec_type.__name__}")
    known = tuple(row for table in kind.tables.values() for row in get_args(table) or (table,))
    for row in (*data.decisions, *data.records):
        if not isinstance(row, known):
            name = f"{type(row).__module__}.{type(row).__name__}"
            raise InputError(f"{spec.guideline} has no use for a {name}", row.source)
    kind = from_basket(kind) if data.basket else kind
    with explained_by(data.warnings):
        return (normalised(kind) if needs_normalising(data) else kind)(spec, data)


@exact
def continued(index: Bound, resume: State | None) -> Bound:
    """The guideline, knowing the changes of id, currencies and rates that a state recalls."""
    if resume is None:
        return index
    require_type(resume, State, "the state")
    memory = resume.memory or Memory()
    if not (memory.id_changes or isinstance(index, Normalised)):
        data = with_recalled_currencies(index.data, memory)
        return index if data is index.data else type(index)(index.spec, data)
    inner, _, given = parts_of(index)
    held = inner.holdings(content_of(resume, index)).shares
    return normalised(type(inner))(index.spec, given, memory, held)


class Parts(NamedTuple):
    """The guideline that calculates under lasting `ids`, and the data as it was `given`."""

    inner: Bound
    ids: IdHistory
    given: MarketData


def parts_of(index: Bound) -> Parts:
    """What is behind a bound guideline, whether or not its data had to be normalised."""
    if isinstance(index, Normalised):
        return Parts(index.inner, index.ids, index.given)
    return Parts(index, IdHistory(), index.data)

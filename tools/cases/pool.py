"""The folders from which cases are chosen, and on which their strength is judged."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from cases.drafts import Draft
from cases.padding import PADDING
from cases.wide import WIDE
from cases.written import WRITTEN
from indexspec.audit.conform.cases import Case, case_of
from indexspec.audit.conform.levels import Levels, our_levels
from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.audit.generated import generate_scenario
from indexspec.audit.generated.dice import Dice
from indexspec.audit.runner import spec_of
from indexspec.files.specs import changed_spec, load_spec
from indexspec.model.errors import IndexSpecError

_DAYS_AFTER_A_REVIEW, _DAYS_AFTER_A_RUN = 9, 2


class Candidate(NamedTuple):
    """A case named after its origin, with the clauses that its fixture asserts, and its levels."""

    case: Case
    levels: Levels


def candidates(cases: Iterable[Case]) -> Iterator[Candidate]:
    """Those that give at least two levels. Of several with one name, only the first such."""
    seen = set()
    for case in cases:
        try:
            if case.name not in seen and len(levels := our_levels(case.spec, case.data)) > 1:
                seen.add(case.name)
                yield Candidate(case, levels)
        except IndexSpecError:
            continue


def generated(index: str, seeds: Iterable[int]) -> Iterator[Case]:
    return (case_of(generate_scenario(index, seed, built_in=True)) for seed in seeds)


def wide(index: str, first_seed: int) -> Iterator[Case]:
    fill, count = WIDE[index]
    return (_drafted(index, "wide", fill, first_seed + n) for n in range(count))


def written(index: str, name: str) -> Iterator[Case]:
    """The folder that is made for a case, if there is one, with a few different price paths."""
    fill = WRITTEN.get((index, name))
    return (_drafted(index, "written", fill, seed) for seed in range(5 if fill else 0))


def _drafted(index: str, kind: str, fill: Callable, seed: int) -> Case:
    spec = load_spec(index)
    draft = Draft(spec, Dice(kind, seed))
    if review := fill(draft):
        draft.go_on(draft.calendar.shift(review, _DAYS_AFTER_A_REVIEW))
    spec = changed_spec(spec, draft.changes())
    return Case(name=f"{kind}-{seed}", spec=spec, tables=draft.tables())


def from_fixtures(index: str, clause: str = "") -> Iterator[Case]:
    """The tables of the fixtures that run or review, made to fit the built-in spec."""
    spec = load_spec(index)
    for fixture in load_fixtures(index):
        if fixture.call in ("run", "review") and not fixture.error:
            yield from _adapted(fixture, spec) if clause in ("", *fixture.clauses) else ()


def _adapted(fixture: Fixture, built_in) -> Iterator[Case]:
    own, draft = spec_of(fixture), Draft.of(fixture, Dice(fixture.id))
    if getattr(own, "keywords", ()) != getattr(built_in, "keywords", ()):
        return
    is_review = fixture.call == "review"
    review = datetime.date.fromisoformat(fixture.input["date"]) if is_review else None
    if not (draft.days or draft.rows["universe"]):
        return
    PADDING[fixture.index](draft, own, review)
    as_it_ends = draft.tables()
    last = draft.calendar.shift(draft.days[-1], _DAYS_AFTER_A_RUN)
    draft.go_on(max(last, draft.calendar.shift(review, _DAYS_AFTER_A_REVIEW)) if review else last)
    changes = draft.changes()
    if hasattr(own, "variant"):
        changes["variant"] = own.variant
    name, spec = fixture.id.partition("/")[2], changed_spec(built_in, changes)
    for tables in (draft.tables(), as_it_ends):
        yield Case(name=name, clauses=fixture.clauses, spec=spec, tables=tables)
    if "round" in fixture.id:  # a high level hides the rounding of shares
        spec = changed_spec(spec, {"base_level": own.base_level})
        yield Case(
            name=f"{name} at its own level", clauses=fixture.clauses, spec=spec, tables=tables
        )

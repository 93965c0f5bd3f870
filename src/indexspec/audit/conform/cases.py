"""The cases: those shipped for each index, and generated ones."""

import datetime
import functools
import json
import lzma
from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from attrs import evolve, field, frozen

from indexspec.audit.generated import Scenario, generate_scenario
from indexspec.audit.generated.folder import spec_text
from indexspec.files.documents import bundled, read_document
from indexspec.files.folder import data_from_texts
from indexspec.files.specs import changed_spec, index_names, load_spec
from indexspec.model.codec import from_plain
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError, SpecError, suggestion
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.spec import Spec


@frozen(kw_only=True)
class Case:
    """A synthetic data folder with its spec. Its levels are the library's, so they are not golden.

    It is named for the first of its `clauses`; a mixed or random case has none. `tables` holds the
    text of each file but the spec.
    """

    name: str
    clauses: tuple[str, ...] = ()
    spec: Spec = field(repr=False)
    tables: Mapping[str, str] = field(repr=False, hash=False)

    @functools.cached_property
    def data(self) -> MarketData:
        """The data, as `load_data` would give it."""
        return data_from_texts(self.spec, self.tables)

    def files(self) -> dict[str, str]:
        """The text of `spec.toml` and of each table, by file name."""
        return {"spec.toml": spec_text(self.spec), **self.tables}

    def under(self, readings: Mapping[str, str] | None) -> "Case":
        """The same case with some readings set."""
        if not readings:
            return self
        return evolve(self, spec=changed_spec(self.spec, {"readings": readings}))


@frozen(kw_only=True)
class _Entry:
    name: str
    clauses: tuple[str, ...]
    origin: str
    spec: Mapping[str, object]


@frozen(kw_only=True)
class _Listing:
    cases: tuple[_Entry, ...]


@functools.cache
def load_cases(index: str) -> tuple[Case, ...]:
    """The shipped cases of a built-in index."""
    entries, spec = _listing(index).cases, load_spec(index)
    tables = _unpacked(f"{index}.xz")
    return tuple(
        Case(
            name=entry.name,
            clauses=tuple(f"{index}/{id}" for id in entry.clauses),
            spec=changed_spec(spec, entry.spec),
            tables=FrozenMap(tables[entry.name]),
        )
        for entry in entries
    )


class Footprint(NamedTuple):
    """What one fault in some `clauses` did: the day on which each case that failed first did so."""

    clauses: tuple[str, ...]
    days: Mapping[str, datetime.date]


def load_footprints(index: str) -> tuple[Footprint, ...]:
    """What planted faults were seen to do to the shipped cases."""
    return tuple(
        Footprint(
            tuple(f"{index}/{id}" for id in ids.split()),
            {name: datetime.date.fromisoformat(day) for name, day in days.items()},
        )
        for ids, found in _unpacked(f"{index}.footprints.xz").items()
        for days in found
    )


def _unpacked(name: str) -> Any:
    return json.loads(lzma.decompress((bundled("specs") / "cases" / name).read_bytes()))


@frozen(kw_only=True)
class Selection:
    """The shipped cases whose names match a pattern, and some scenarios, under some readings."""

    index: str
    readings: Mapping[str, str]
    cases: str
    random: int
    seed: int

    @functools.cached_property
    def scenarios(self) -> Mapping[str, Scenario]:
        """The generated scenarios, by the names of their cases."""
        seeds = range(self.seed, self.seed + self.random)
        drawn = (generate_scenario(self.index, seed, built_in=True) for seed in seeds)
        return {_name_of(scenario): scenario for scenario in drawn}

    @functools.cached_property
    def chosen(self) -> tuple[Case, ...]:
        """The cases to run. There is at least one."""
        shipped = load_cases(self.index)
        found = [case for case in shipped if fnmatchcase(case.name, self.cases)]
        if not found and (self.cases or self.random < 1):
            remedy = suggestion(self.cases, (case.name for case in shipped))
            raise InputError(f"no case is named '{self.cases}'", remedy=remedy)
        found += map(case_of, self.scenarios.values())
        return tuple(case.under(self.readings) for case in found)

    @property
    def left_out(self) -> int:
        """How many shipped cases do not match."""
        return len(_listing(self.index).cases) + len(self.scenarios) - len(self.chosen)


def case_of(scenario: Scenario) -> Case:
    """A generated scenario as a case."""
    tables = {name: text for name, text in scenario.files().items() if name != "spec.toml"}
    return Case(name=_name_of(scenario), spec=scenario.spec, tables=FrozenMap(tables))


def _name_of(scenario: Scenario) -> str:
    return f"random-{scenario.story.seed}"


@functools.cache
def _listing(index: str) -> _Listing:
    if index not in index_names():
        cause = f"only a built-in index has cases, and '{index}' is not one"
        raise SpecError(cause, remedy=suggestion(str(index), index_names()))
    path = bundled("specs") / "cases" / f"{index}.json"
    return from_plain(read_document(path, "json"), _Listing)

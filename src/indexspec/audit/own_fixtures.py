"""A team's own cases: files of fixtures, and data folders with the levels that they expect."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from attrs import asdict, evolve, frozen

from indexspec.audit.fixtures import Fixture, OwnFixture, check_outcome
from indexspec.audit.functions import clause_functions
from indexspec.audit.reconcile.judging import printed_places
from indexspec.audit.scenarios import SCENARIOS
from indexspec.files.documents import blamed_on, read_document
from indexspec.files.single import read_levels
from indexspec.files.specs import changed_spec, index_names
from indexspec.files.tables.listing import stem_of
from indexspec.methods.rounding import rounded
from indexspec.model.clause import cited_clauses
from indexspec.model.codec import from_plain
from indexspec.model.errors import InputError, Source, suggestion
from indexspec.model.spec import Spec

_EXPECTED = ("expected", "expected_levels", "expected-levels", "levels")
_SPEC = "spec.toml"
_FEWEST_PLACES = 2  # a spreadsheet saves 100.00 as 100
_FLOAT_PLACES = 8


@frozen(kw_only=True)
class OwnCase:
    """A file of fixtures or a data folder. `name` is its path among the cases."""

    path: Path
    name: str
    index: str


def own_cases(folder: Path, index: str | None) -> tuple[OwnCase, ...]:
    """The cases in a folder. One is of `index` unless its spec or a folder's name tells another."""
    if not folder.is_dir():
        raise InputError(f"there is no folder {str(folder)!r}", remedy="Give the folder of cases")
    root, cases = folder.resolve(), []
    for path in _paths(folder, frozenset()):
        parts = path.relative_to(folder).parts
        with blamed_on(path):
            named = _index_of(path, (root.name, *parts)) or index
            if named is None:
                raise InputError(
                    "nothing tells which index this case is of",
                    remedy="Name the index after `verify`, or keep it in a folder of that name",
                )
        name = "/".join(x for x in parts if x != named) or root.name
        cases.append(OwnCase(path=path, name=name.removesuffix(".json"), index=named))
    if not any(index in (None, case.index) for case in cases):
        raise InputError(
            f"holds no case{f' of {index}' if index else ''}",
            Source(file=str(folder)),
            "A case is a .json file of fixtures, or a data folder with an expected.csv",
        )
    return tuple(cases)


def own_fixtures(folder: Path, spec: Spec) -> tuple[Fixture, ...]:
    """The cases of a spec's guideline in a folder, as fixtures that run under that spec."""
    fixtures: list[Fixture] = []
    for case in own_cases(folder, spec.guideline):
        if case.index == spec.guideline:
            with blamed_on(case.path):
                fixtures += [_of_folder(case, spec)] if case.path.is_dir() else _of_file(case, spec)
    return tuple(fixtures)


def _paths(folder: Path, above: frozenset[Path]) -> Iterator[Path]:
    entries = _entries(folder)
    if _is_data_folder(entries):
        yield folder
        return
    for path in entries:
        if path.is_dir() and path.resolve() not in above:
            yield from _paths(path, above | {folder.resolve()})
        elif path.suffix.lower() == ".json" and not path.name.endswith(".schema.json"):
            yield path


def _is_data_folder(entries: Sequence[Path]) -> bool:
    """Any part of a case makes one, so that a missing or misnamed part is an error."""
    if any(_stem(x) == "prices" or (_stem(x) in _EXPECTED and x.is_file()) for x in entries):
        return True
    suffixes = {"/" if x.is_dir() else x.suffix.lower() for x in entries}
    return not suffixes & {"/", ".json"} and bool(suffixes & {".csv", ".xlsx", ".toml"})


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(x for x in folder.iterdir() if not x.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Source(file=str(folder))) from None


def _stem(path: Path) -> str:
    return stem_of(path.name).lower()


def _index_of(path: Path, parts: tuple[str, ...]) -> str | None:
    named = _changes(path).get("guideline")
    if named is None:
        return next((part for part in reversed(parts) if part in index_names()), None)
    if named not in index_names():
        remedy = suggestion(str(named), index_names())
        raise InputError(f"the guideline {named} is not built in", remedy=remedy)
    return str(named)


def _changes(folder: Path) -> Mapping[str, object]:
    with blamed_on(folder / _SPEC):
        return read_document(folder / _SPEC, "toml") if (folder / _SPEC).is_file() else {}


def _of_file(case: OwnCase, spec: Spec) -> Iterator[Fixture]:
    written = read_document(case.path, "json").get("fixtures")
    if not written or not isinstance(written, list):
        raise InputError('it needs a list of "fixtures"')
    functions, prefix = clause_functions(case.index), f"{case.index}/"
    for number, members in enumerate(written, 1):
        if not isinstance(members, dict):
            raise InputError(f"fixture {number} is not an object")
        try:
            given = {"clauses": [], "derivation": "None is given.", **members, "origin": "own"}
            fixture = from_plain(given, Fixture)
        except InputError as error:
            raise InputError(f"fixture {number}: {error}") from None
        check_outcome(fixture, members)
        if fixture.call not in (calls := [*SCENARIOS, *functions]):
            cause = f"the fixture {fixture.id} has the unknown call '{fixture.call}'"
            raise InputError(cause, remedy=suggestion(fixture.call, calls))
        cited = [x for x in cited_clauses(functions.get(fixture.call)) if x.startswith(prefix)]
        clauses = [prefix + id.removeprefix(prefix) for id in fixture.clauses or cited]
        in_full = evolve(fixture, id=f"{_id(case)}/{fixture.id}", clauses=tuple(clauses))
        yield OwnFixture(**asdict(in_full, recurse=False), base=spec)


def _of_folder(case: OwnCase, base: Spec) -> Fixture:
    files = [x for x in _entries(case.path) if x.is_file() and _stem(x) in _EXPECTED]
    if len(files) != 1:
        raise InputError(
            f"needs one file of expected levels, and has {len(files)}",
            remedy="Give expected.csv or levels.csv, with the columns date and level",
        )
    changes = _changes(case.path)
    try:
        spec = changed_spec(base, changes)
    except InputError as error:
        raise InputError(error.cause, Source(file=str(case.path / _SPEC)), error.remedy) from None
    with blamed_on(files[0]):
        expected = _expected_levels(files[0], spec)
    return OwnFixture(
        id=_id(case),
        origin="own",
        clauses=(),
        derivation=f"The levels in {files[0].name}, at their printed decimals.",
        call="run",
        spec=changes,
        input={"end": max(expected)},
        expected={"levels": expected},
        base=base,
        folder=case.path,
    )


def _expected_levels(path: Path, spec: Spec) -> dict[str, str | None]:
    levels = read_levels(path)
    if not (numbers := [level for level in levels.values() if level is not None]):
        raise InputError("has no level")
    places = max(printed_places(numbers), _FEWEST_PLACES)
    if places > spec.level_places:  # unrounded, and perhaps in floats, whose last digits are noise
        places = min(spec.level_places, _FLOAT_PLACES)
    about = "~" if places < spec.level_places else ""

    def written(level: Decimal) -> str:
        return f"{about}{rounded(level, places, spec.readings.rounding):f}"

    return {str(day): None if x is None else written(x) for day, x in levels.items()}


def _id(case: OwnCase) -> str:
    return f"{case.index}/own/{case.name}"

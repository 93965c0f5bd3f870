"""Golden fixtures: what they are, and reading them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from attrs import evolve, frozen

from indexspec.files.documents import blamed_on, bundled, read_document
from indexspec.model.codec import from_plain
from indexspec.model.errors import InputError
from indexspec.model.fields import Id, Text, checked
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.spec import Spec


@frozen(kw_only=True, field_transformer=checked)
class Fixture:
    """One call with the outcome that the guideline requires.

    `call` is a clause function's name, or `run`, `review`, `schedule` or `intraday`. `spec` holds
    changes to the built-in spec. In place of `expected`, `error` may name an error class, and
    `message` a part of its text.
    """

    id: Id
    origin: Literal["published", "derived", "own"]
    clauses: tuple[Id, ...]
    readings: tuple[Id, ...] = ()
    derivation: Text
    call: Id
    spec: Mapping[str, object] = FrozenMap()
    input: Mapping[str, object] = FrozenMap()
    expected: object = None
    intermediates: Mapping[str, object] = FrozenMap()
    error: str = ""
    message: str = ""

    def __attrs_post_init__(self) -> None:
        if not self.clauses and self.origin != "own":
            raise InputError(f"the fixture {self.id} names no clause")

    @property
    def index(self) -> str:
        """The built-in index that it belongs to."""
        return self.id.partition("/")[0]


@frozen(kw_only=True)
class OwnFixture(Fixture):
    """A team's own case. Its `spec` changes `base`, and the data of a `run` may be in `folder`."""

    base: Spec
    folder: Path | None = None


@frozen(kw_only=True)
class _FixtureFile:
    fixtures: tuple[Fixture, ...]


def load_fixtures(index: str) -> tuple[Fixture, ...]:
    """The fixtures of a built-in index, with their ids and clauses in full."""
    paths = sorted((bundled("golden") / index).glob("*.json"))
    return tuple(fixture for path in paths for fixture in _read(index, path))


def check_outcome(fixture: Fixture, written: Mapping[str, object]) -> None:
    """Refuse a fixture that states no outcome, or two. Only the file tells null from absent."""
    if ("expected" in written) == ("error" in written):
        raise InputError(f"the fixture {fixture.id} needs either expected or error")


def _read(index: str, path: Path) -> list[Fixture]:
    with blamed_on(path):
        document = read_document(path, "json")
        fixtures = from_plain(document, _FixtureFile).fixtures
        for fixture, written in zip(fixtures, document["fixtures"], strict=True):  # type: ignore[call-overload]
            check_outcome(fixture, written)
    return [
        evolve(
            fixture,
            id=f"{index}/{path.stem}/{fixture.id}",
            clauses=tuple(f"{index}/{id}" for id in fixture.clauses),
        )
        for fixture in fixtures
    ]

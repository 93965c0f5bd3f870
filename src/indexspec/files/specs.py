"""Reading specs and clause registers."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import overload

from attrs import evolve, fields_dict

from indexspec.engine.loop import GuidelineClass
from indexspec.files.documents import blamed_on, bundled, read_document
from indexspec.guidelines.base import Guideline, SpecT, StateT
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.codec import from_plain, to_plain
from indexspec.model.errors import SpecError, suggestion
from indexspec.model.register import Register
from indexspec.model.spec import Spec


def index_names() -> tuple[str, ...]:
    """The names of the built-in indices."""
    return tuple(sorted(path.stem for path in bundled("specs").glob("*.toml")))


def spec_path(index: str | PathLike[str]) -> Path:
    """The file of a built-in index, or the path as it is."""
    if isinstance(index, str) and index in index_names():
        return bundled("specs") / f"{index}.toml"
    path = Path(index)
    if not path.suffix and not path.is_file():
        cause = f"'{index}' is neither a built-in index nor a spec file"
        raise SpecError(cause, remedy=suggestion(str(index), index_names()))
    return path


@overload
def load_spec(
    index: str | PathLike[str],
    *,
    start: datetime.date | None = None,
    base_level: Decimal | None = None,
    variant: str | None = None,
    readings: Mapping[str, str] | None = None,
    guideline: None = None,
) -> Spec: ...
@overload
def load_spec(
    index: str | PathLike[str],
    *,
    start: datetime.date | None = None,
    base_level: Decimal | None = None,
    variant: str | None = None,
    readings: Mapping[str, str] | None = None,
    guideline: type[Guideline[SpecT, StateT]],
) -> SpecT: ...
def load_spec(
    index: str | PathLike[str],
    *,
    start: datetime.date | None = None,
    base_level: Decimal | None = None,
    variant: str | None = None,
    readings: Mapping[str, str] | None = None,
    guideline: GuidelineClass | None = None,
) -> Spec:
    """The spec of a built-in index or of a TOML file, with any of these values replaced.

    With `guideline`, type checkers know the spec's own class and so its parameters.
    """
    path = spec_path(index)
    with blamed_on(path, SpecError):
        document = read_document(path, "toml")
        if "guideline" not in document:
            raise SpecError("guideline is missing", remedy=suggestion("", index_names()))
        kind = guideline or find_guideline(str(document["guideline"]))
        spec = from_plain(document, kind.spec_type)
    if variant is not None and "variant" not in fields_dict(type(spec)):
        raise SpecError(f"{spec.name} has no variants")
    changes = {"start": start, "base_level": base_level, "variant": variant, "readings": readings}
    return changed_spec(spec, {key: value for key, value in changes.items() if value is not None})


def changed_spec(spec: Spec, changes: Mapping[str, object]) -> Spec:
    """A spec with values replaced; a nested mapping changes only the keys that it has."""
    if not changes:
        return spec
    with blamed_on(spec.name, SpecError):
        return from_plain(_merged(to_plain(spec), changes), type(spec))


def _merged(base: object, change: object) -> object:
    if isinstance(base, Mapping) and isinstance(change, Mapping):
        return {**base, **{key: _merged(base.get(key), item) for key, item in change.items()}}
    return change


def load_register(index: str | PathLike[str]) -> Register:
    """The clause register of a built-in index, or of the guideline that a spec file follows."""
    name = (
        index if isinstance(index, str) and index in index_names() else load_spec(index).guideline
    )
    if name not in index_names():
        raise SpecError(f"the guideline {name} is not built in, so it has no register or fixtures")
    path = bundled("specs") / "clauses" / f"{name}.toml"
    with blamed_on(path, SpecError):
        register = from_plain(read_document(path, "toml"), Register)
    return evolve(
        register,
        clauses=tuple(evolve(row, id=f"{name}/{row.id}") for row in register.clauses),
        readings=tuple(evolve(row, clause=f"{name}/{row.clause}") for row in register.readings),
    )

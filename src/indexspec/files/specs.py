"""Reading specs and clause registers."""

import functools
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypedDict, Unpack, overload

from attrs import evolve, fields_dict

from indexspec.engine.loop import GuidelineClass
from indexspec.files.documents import blamed_on, bundled, read_document
from indexspec.guidelines.base import Guideline, SpecT, StateT
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.codec import from_plain, to_plain
from indexspec.model.converters import Day, Number
from indexspec.model.errors import SpecError, suggestion
from indexspec.model.register import Register
from indexspec.model.spec import Spec

if TYPE_CHECKING:
    from indexspec.guidelines.alt_funds_vt import AltFundsSpec
    from indexspec.guidelines.armada_reit import ArmadaSpec
    from indexspec.guidelines.defense_7_er import Defense7Spec
    from indexspec.guidelines.dillon_valuation import DillonSpec
    from indexspec.guidelines.motif_defense import MotifSpec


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


class _Changes(TypedDict, total=False):
    start: Day | None
    base_level: Number | None
    variant: str | None
    readings: Mapping[str, str] | None


@overload
def load_spec(index: Literal["alt-funds-vt"], **changes: Unpack[_Changes]) -> "AltFundsSpec": ...
@overload
def load_spec(index: Literal["armada-reit"], **changes: Unpack[_Changes]) -> "ArmadaSpec": ...
@overload
def load_spec(index: Literal["defense-7-er"], **changes: Unpack[_Changes]) -> "Defense7Spec": ...
@overload
def load_spec(index: Literal["dillon-valuation"], **changes: Unpack[_Changes]) -> "DillonSpec": ...
@overload
def load_spec(index: Literal["motif-defense"], **changes: Unpack[_Changes]) -> "MotifSpec": ...
@overload
def load_spec(
    index: str | PathLike[str], *, guideline: None = None, **changes: Unpack[_Changes]
) -> Spec: ...
@overload
def load_spec(
    index: str | PathLike[str],
    *,
    guideline: type[Guideline[SpecT, StateT]],
    **changes: Unpack[_Changes],
) -> SpecT: ...
def load_spec(
    index: str | PathLike[str],
    *,
    start: Day | None = None,
    base_level: Number | None = None,
    variant: str | None = None,
    readings: Mapping[str, str] | None = None,
    guideline: GuidelineClass | None = None,
) -> Spec:
    """The spec of a built-in index or of a TOML file, with any of these values replaced.

    Type checkers know the spec's own class from a built-in name, or from `guideline`.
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
    return _register(name)


@functools.cache
def _register(name: str) -> Register:
    path = bundled("specs") / "clauses" / f"{name}.toml"
    with blamed_on(path, SpecError):
        register = from_plain(read_document(path, "toml"), Register)
    return evolve(
        register,
        clauses=tuple(evolve(row, id=f"{name}/{row.id}") for row in register.clauses),
        readings=tuple(evolve(row, clause=f"{name}/{row.clause}") for row in register.readings),
    )

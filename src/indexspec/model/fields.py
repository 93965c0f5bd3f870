"""Field types, and the attrs hook that enforces a class's annotations when it is built.

Declare a value as `@frozen(kw_only=True, field_transformer=checked)`, in a module without
`from __future__ import annotations`. Lists become tuples, dicts become read-only, numbers become
`Decimal`, ISO dates become dates, and anything that does not fit is an `InputError`.
"""

import datetime
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from functools import reduce
from operator import or_
from types import GenericAlias, NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from attrs import NOTHING, Attribute, fields_dict

from indexspec.model.converters import LARGEST_EXPONENT, Day, Number, as_date
from indexspec.model.converters import to_decimal as to_decimal
from indexspec.model.deferred import DeferredTuple, StandIn
from indexspec.model.errors import InputError, suggestion
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.quick import quicken

Converter = Callable[[Any], Any]

_OWN = {FrozenMap, StandIn}  # already read-only, and checked when made
_ORDINARY = frozenset(range(-LARGEST_EXPONENT, LARGEST_EXPONENT + 1))


class Limit(NamedTuple):
    """A condition on a field, and the words that finish "must be ..."."""

    holds: Callable[[Any], bool]
    wording: str


FRACTION = Limit(lambda number: 0 <= number <= 1, "a fraction from 0 to 1 (5% is 0.05)")
_POSITIVE = Limit(lambda number: number > 0, "above zero")
_NOT_NEGATIVE = Limit(lambda number: number >= 0, "zero or more")

Id = Annotated[str, Limit(lambda text: text == text.strip() != "", "text without outer spaces")]
Text = Annotated[str, Limit(lambda text: text.strip() != "", "some text")]
Positive = Annotated[Decimal, _POSITIVE]
NonNegative = Annotated[Decimal, _NOT_NEGATIVE]
Proportion = Annotated[Decimal, FRACTION]
Count = Annotated[int, _NOT_NEGATIVE]
PositiveCount = Annotated[int, _POSITIVE]
Span = Annotated[int, Limit(lambda count: 1 <= count <= 10_000, "from 1 to 10000")]
Places = Annotated[int, Limit(lambda places: 0 <= places <= 20, "from 0 to 20")]


def checked(cls: type, fields: "list[Attribute[Any]]") -> "list[Attribute[Any]]":
    """The attrs `field_transformer` that makes a class enforce its annotations when built."""
    setattr(cls, "_finish", _Finish())  # noqa: B010 - `type` has no such attribute
    return [
        field if _converts_itself(field) else field.evolve(converter=_named(field.name, field.type))
        for field in fields
    ]


def _converts_itself(field: "Attribute[Any]") -> bool:
    """A converter named `as_...` is for type checkers: the annotation does the same, and more."""
    name = getattr(field.converter, "__name__", "")
    return field.converter is not None and not name.startswith("as_")


class _Finish:
    """Python calls this when attrs has built the slotted class, with all its methods."""

    def __set_name__(self, finished: Any, _: str) -> None:
        quicken(finished)
        _open_older_pickles(finished)


def _open_older_pickles(kind: Any) -> None:
    """Let a pickle from before a field was added open with that field's default."""
    restore = kind.__setstate__

    def with_defaults(value: object, state: dict[str, object]) -> None:
        restore(value, state)
        for name, field in fields_dict(kind).items():
            if name not in state and field.default is not NOTHING:
                object.__setattr__(value, name, field.default)

    kind.__setstate__ = with_defaults


def _named(name: str, annotation: object) -> Converter:
    convert = _converter(annotation)

    def convert_field(given: Any) -> Any:
        try:
            return convert(given)
        except InputError as error:
            raise InputError(f"{name} {error.cause}", remedy=error.remedy) from None

    convert_field.__annotations__["given"] = _taken(annotation)  # which help() shows
    vars(convert_field)["is_annotation"] = True  # so `quick` may tell from that when to call it
    return convert_field


def _taken(annotation: Any) -> Any:
    """The types that a field of this annotation takes."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _taken(arguments[0])
    if is_union(annotation):
        return reduce(or_, map(_taken, arguments))
    if origin is Mapping:
        return GenericAlias(Mapping, tuple(map(_taken, arguments)))
    if origin is frozenset or (origin is tuple and arguments[-1] is Ellipsis):
        return GenericAlias(Iterable, _taken(arguments[0]))
    return Number if annotation is Decimal else Day if annotation is datetime.date else annotation


def is_union(annotation: object) -> bool:
    """Whether an annotation is a union, in either spelling."""
    return get_origin(annotation) in (Union, UnionType)


def _converter(annotation: object) -> Converter:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation is Decimal:
        return to_decimal
    if annotation is datetime.date:
        return as_date
    if origin is Annotated:
        return _limited(_converter(arguments[0]), arguments[1])
    if origin is Literal:
        return one_of(arguments)
    if is_union(annotation):
        return _union(arguments)
    if origin is Mapping:
        return _mapping(_converter(arguments[1]))
    if origin is frozenset or (origin is tuple and arguments[-1] is Ellipsis):
        return _collection(origin, _converter(arguments[0]), arguments[0])
    if isinstance(annotation, type) and annotation is not object:
        return _instance_of((annotation,))
    return lambda given: given


def _limited(convert: Converter, limit: Limit) -> Converter:
    def within_limit(given: Any) -> Any:
        value = convert(given)
        if not limit.holds(value):
            shown = repr(value) if isinstance(value, str) else value
            raise InputError(f"must be {limit.wording}, not {shown}")
        return value

    return within_limit


def one_of(choices: tuple[object, ...]) -> Converter:
    """A check that a value is among the choices of a Literal."""

    def chosen(given: Any) -> Any:
        if given not in choices:
            remedy = suggestion(str(given), map(str, choices))
            raise InputError(f"cannot be {given!r}", remedy=remedy)
        return given

    return chosen


def _union(members: tuple[Any, ...]) -> Converter:
    others = tuple(member for member in members if member is not NoneType)
    convert = _converter(others[0]) if len(others) == 1 else _instance_of(others)
    if NoneType in members:
        return lambda given: None if given is None else convert(given)
    return convert


def _instance_of(kinds: tuple[type, ...]) -> Converter:
    # Python counts a bool as an int and a datetime as a date; neither is ever meant.
    impostors = tuple(kind for kind in (bool, datetime.datetime) if kind not in kinds)

    def instance(given: Any) -> Any:
        if not isinstance(given, kinds) or isinstance(given, impostors):
            wanted = " or ".join(kind.__name__ for kind in kinds)
            raise InputError(f"must be of type {wanted}, not {given!r}")
        return given

    return instance


def _mapping(convert: Converter) -> Converter:
    def read_only(given: Any) -> Any:
        if type(given) is not dict:  # which is quicker to tell than any other
            if not _OWN.isdisjoint(type(given).__mro__):
                return given
            if not isinstance(given, Mapping):
                raise InputError(f"must be a mapping, not {given!r}")
        return FrozenMap({key: convert(value) for key, value in given.items()})

    return read_only


def _collection(kind: Converter, convert: Converter, item: object) -> Converter:
    kinds = get_args(item) if is_union(item) else (item,)
    ready = {one for one in kinds if isinstance(one, type)} - {Decimal}

    def is_ready(items: Collection[Any]) -> bool:
        return _are_ordinary(items) if item is Decimal else ready.issuperset(map(type, items))

    def collected(given: Any) -> Any:
        if type(given) is DeferredTuple or (type(given) is kind and is_ready(given)):
            return given
        if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
            raise InputError(f"must be a list, not {given!r}")
        return kind(map(convert, given))

    return collected


def _are_ordinary(numbers: Collection[Any]) -> bool:
    """What `to_decimal` asks of each number, without a Python call for each."""
    if not {Decimal}.issuperset(map(type, numbers)) or not all(map(Decimal.is_finite, numbers)):
        return False
    return _ORDINARY.issuperset(map(Decimal.adjusted, numbers))

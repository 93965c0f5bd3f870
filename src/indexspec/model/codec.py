"""Values to and from JSON, through a private cattrs converter that coerces nothing."""

import datetime
import functools
import json
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from types import GenericAlias, NoneType
from typing import Any, Literal, TypeAlias, TypeVar, cast, get_args, get_origin, overload

import attrs
import cattrs
import numpy as np
from cattrs.gen import make_dict_structure_fn

from indexspec.model.errors import IndexSpecError, InputError, raise_all, suggestion
from indexspec.model.fields import is_union, one_of, to_decimal

T = TypeVar("T")
Json: TypeAlias = "bool | int | str | list[Json] | dict[str, Json] | None"
Hook: TypeAlias = Callable[[Any, Any], Any]

FORMAT = 1


def to_json(value: object) -> str:
    """Any value of the library as versioned JSON. Numbers are strings, so no digit is lost."""
    return json.dumps({"format": FORMAT, "value": to_plain(value)}, ensure_ascii=False)


@overload
def from_json(text: str, kind: type[T]) -> T: ...
@overload
def from_json(text: str, kind: object) -> object: ...
def from_json(text: str, kind: object) -> object:
    """The value of class `kind`, or of a union such as `CorporateAction`, that `to_json` wrote."""
    document = parse_json(text)
    if not isinstance(document, dict) or document.keys() != {"format", "value"}:
        raise InputError('this JSON lacks the members "format" and "value"')
    if document["format"] != FORMAT:
        raise InputError(f"format {document['format']} is unknown", remedy="Upgrade indexspec")
    return from_plain(document["value"], kind)


def parse_json(text: str) -> object:
    """JSON with its fractions as Decimal."""
    try:
        return json.loads(text, parse_float=Decimal)
    except RecursionError:
        raise InputError("this JSON is nested too deeply") from None
    except (ValueError, ArithmeticError) as error:
        raise InputError(f"this is not valid JSON: {error}") from None


def to_plain(value: object) -> Json:
    """A value as dicts, lists and scalars. A member of a tagged union gains the key `type`."""
    match value:
        case None | bool() | int() | str():
            return value
        case Decimal():
            return f"{value:f}" if value.as_tuple().exponent in range(-200, 1) else str(value)
        case datetime.date():
            return value.isoformat()
        case float():
            return repr(value) if value == value else None
        case np.ndarray():
            return to_plain(value.tolist())
        case Mapping():
            return {str(to_plain(key)): to_plain(item) for key, item in value.items()}
        case set() | frozenset():
            return [to_plain(item) for item in sorted(value)]
        case list() | tuple():
            return [to_plain(item) for item in value]
    return _fields_to_plain(value)


def _fields_to_plain(value: object) -> Json:
    kind = type(value)
    if not attrs.has(kind):
        raise InputError(f"a value of type {kind.__name__} cannot be written as JSON")
    plain: dict[str, Json] = {"type": kind.tag} if hasattr(kind, "tag") else {}
    for field in attrs.fields(kind):
        item = getattr(value, field.name)
        if field.init and not (field.name == "source" and item is None):
            plain[field.name] = to_plain(item)
    return plain


@overload
def from_plain(plain: object, kind: type[T]) -> T: ...
@overload
def from_plain(plain: object, kind: object) -> object: ...
def from_plain(plain: object, kind: object) -> object:
    """Build a value from dicts, lists and scalars, reporting every problem with its path."""
    try:
        return _converter().structure(plain, cast(type, kind))
    except (cattrs.BaseValidationError, IndexSpecError) as error:
        raise_all(_problems(error, ""))
        raise


def _problems(error: Exception, path: str) -> Iterator[InputError]:
    if isinstance(error, cattrs.ClassValidationError | cattrs.IterableValidationError):
        placed, unplaced = error.group_exceptions()
        for inner, note in placed:
            step = getattr(note, "name", None) or getattr(note, "index", "")
            yield from _problems(inner, f"{path}.{step}".lstrip("."))
        for inner in unplaced:
            yield from _problems(inner, path)
    elif isinstance(error, KeyError):
        yield InputError(f"{path} is missing")
    else:
        cause, remedy = getattr(error, "cause", str(error)), getattr(error, "remedy", "")
        yield InputError(f"{path}: {cause}" if path else cause, remedy=remedy)


def _scalar(plain: object, kind: type) -> object:
    if type(plain) is not kind:
        raise InputError(f"must be of type {kind.__name__}, not {plain!r}")
    return plain


def _date(plain: object, _: type) -> datetime.date:
    if type(plain) is datetime.date:
        return plain
    try:
        return datetime.date.fromisoformat(cast(str, plain))
    except (TypeError, ValueError):
        raise InputError(f"must be a date such as 2020-06-19, not {plain!r}") from None


def _literal(plain: object, kind: object) -> object:
    return one_of(get_args(kind))(plain)


def _members(kind: object) -> list[Any]:
    if not is_union(kind):
        return []
    return [member for member in get_args(kind) if member is not NoneType]


def _is_tagged_union(kind: object) -> bool:
    return len(_members(kind)) > 1 and all(hasattr(member, "tag") for member in _members(kind))


def _tagged(plain: Any, kind: object) -> object:
    if plain is None and NoneType in get_args(kind):
        return None
    classes = {member.tag: member for member in _members(kind)}
    tag = str(_shaped(plain, Mapping, "an object").get("type"))
    if tag not in classes:
        raise InputError(f"type cannot be '{tag}'", remedy=suggestion(tag, classes))
    return _converter().structure(plain, classes[tag])


def _shaped(plain: Any, shape: Any, wording: str) -> Any:
    if not isinstance(plain, shape):
        raise InputError(f"must be {wording}, not {plain!r}")
    return plain


def _class_hook(kind: Any, converter: cattrs.Converter) -> Hook:
    build = make_dict_structure_fn(kind, converter)
    known = {field.name for field in attrs.fields(kind) if field.init}

    def structure(plain: Any, _: object) -> object:
        for key, item in _shaped(plain, Mapping, "an object").items():
            if key not in known and (key, item) != ("type", getattr(kind, "tag", None)):
                raise InputError(f"unknown key '{key}'", remedy=suggestion(str(key), known))
        return build(plain, kind)

    return structure


def _guarded(hook: Hook, shape: object, wording: str) -> Hook:
    return lambda plain, kind: hook(_shaped(plain, shape, wording), kind)


def _items(plain: Any, kind: Any) -> object:
    # cattrs would take a string for a list of its letters.
    items = _shaped(plain, list | tuple, "a list")
    as_list: Any = GenericAlias(list, get_args(kind)[:1])
    built = _converter().structure(items, as_list)
    return frozenset(built) if get_origin(kind) is frozenset else tuple(built)


def _has_origin(origin: object) -> Callable[[object], bool]:
    return lambda kind: get_origin(kind) is origin


def _is_collection(kind: object) -> bool:
    origin = getattr(get_origin(kind), "__name__", "")
    return origin in ("frozenset", "Sequence", "Collection", "Iterable") or (
        origin == "tuple" and get_args(kind)[-1] is Ellipsis
    )


@functools.cache
def _converter() -> cattrs.Converter:
    converter = cattrs.Converter()
    for scalar in (str, int, bool):
        converter.register_structure_hook(scalar, _scalar)
    converter.register_structure_hook(Decimal, lambda plain, _: to_decimal(plain))
    converter.register_structure_hook(datetime.date, _date)
    converter.register_structure_hook_func(lambda kind: kind is object, lambda plain, _: plain)
    converter.register_structure_hook_func(_has_origin(Literal), _literal)
    converter.register_structure_hook_func(_is_tagged_union, _tagged)
    converter.register_structure_hook_func(_is_collection, _items)
    converter.register_structure_hook_func(
        lambda kind: "ndarray" in repr(get_origin(kind)).lower(), lambda plain, _: plain
    )
    converter.register_structure_hook_factory(
        _has_origin(Mapping),
        lambda kind: _guarded(converter.gen_structure_mapping(kind), Mapping, "an object"),
    )
    converter.register_structure_hook_factory(attrs.has, _class_hook)
    return converter

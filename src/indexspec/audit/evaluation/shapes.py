"""What an annotation asks a person to type, and how to say so."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from types import NoneType
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

import attrs

from indexspec.model.fields import is_union

_SCALARS: dict[object, str] = {
    Decimal: "number",
    int: "whole number",
    bool: "yes or no",
    str: "text",
    datetime.date: "date",
}


class Shape(NamedTuple):
    """`parts` are the types of a scalar, an item, a key and value or a row; or the choices."""

    form: Literal["scalar", "choice", "list", "pairs", "row"]
    parts: tuple[Any, ...]
    optional: bool = False


def shape_of(kind: Any) -> Shape:
    """The shape of an argument or of a row's field."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return shape_of(parts[0])
    if is_union(kind):
        members = tuple(part for part in parts if part is not NoneType)
        shape = shape_of(members[0]) if len(members) == 1 else Shape("row", members)
        return shape._replace(optional=NoneType in parts)
    if origin is Literal:
        return Shape("choice", parts)
    if origin is Mapping:
        return Shape("pairs", parts)
    if origin is not None:
        return Shape("list", parts[:1])
    return Shape("row" if attrs.has(kind) else "scalar", (kind,))


def is_compound(kind: object) -> bool:
    """Whether a value has parts, and so commas of its own."""
    return shape_of(kind).form not in ("scalar", "choice")


def row_fields(row: Any) -> "dict[str, attrs.Attribute[Any]]":
    """The fields of a row that can be typed."""
    return {x.name: x for x in attrs.fields(row) if x.init and x.name != "source"}


def described(kind: object) -> str:
    """What to type, in a few words."""
    shape = shape_of(kind)
    match shape.form:
        case "scalar":
            words = _SCALARS[shape.parts[0]]
        case "choice":
            words = " or ".join(shape.parts)
        case "list":
            words = f"list, each: {described(shape.parts[0])}"
        case "pairs":
            key = "date" if shape.parts[0] is datetime.date else "name"
            words = f"pairs of {key} and {described(shape.parts[1])}"
        case "row" if len(shape.parts) > 1:
            words = f"row of the type {' or '.join(row.tag for row in shape.parts)}"
        case "row":
            words = f"row with {field_names(shape.parts[0])}"
    return f"{words}, or none" if shape.optional else words


def field_names(row: Any) -> str:
    """The fields that a row needs, and then those that it may have."""
    fields = row_fields(row)
    needed = [name for name, field in fields.items() if field.default is attrs.NOTHING]
    others = [name for name in fields if name not in needed]
    return ", ".join(needed) + (f" (optional: {', '.join(others)})" if others else "")

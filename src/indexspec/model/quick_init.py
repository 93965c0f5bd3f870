"""A constructor for checked classes that converts only the values which need it.

Most values are already as they should be. Seeing that in place, without a call for each field,
makes a value two to three times as quick to build, and a run builds several each day.
"""

import functools
from collections.abc import Callable, Mapping
from decimal import Decimal
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import attrs

from indexspec.model.construction import is_simple, setter
from indexspec.model.converters import LARGEST_EXPONENT
from indexspec.model.frozenmap import FrozenMap


def quicken(kind: Any, annotations: Mapping[str, object]) -> None:
    """Replace the `__init__` that attrs wrote, when it is first called, to keep imports quick.

    `annotations` has those of the fields whose converter does nothing but enforce them.
    """
    fields, usual = attrs.fields(kind), kind.__init__
    is_by_keyword = fields and all(field.kw_only for field in fields)
    if not (is_by_keyword and is_simple(kind)) or "__attrs_init__" in vars(kind):
        return

    @functools.wraps(usual)
    def first_call(self: object, *args: object, **kwargs: object) -> None:
        kind.__init__ = quick = functools.wraps(usual)(_written(kind, annotations))
        quick(self, *args, **kwargs)

    kind.__init__ = first_call


def _written(kind: Any, annotations: Mapping[str, object]) -> Any:
    scope: dict[str, Any] = {}

    def named(constant: object) -> str:
        scope[name := f"_{len(scope)}"] = constant
        return name

    parameters, lines = [], []
    for field in attrs.fields(kind):
        name, has_default = field.alias, field.default is not attrs.NOTHING
        parameters.append(f"{name}={named(field.default)}" if has_default else name)
        value = f"{named(field.converter)}({name})"
        if field.name in annotations:
            value = f"{name} if {_is_ready(name, annotations[field.name], named)} else {value}"
        lines.append(f"{named(setter(kind, field.name))}(self, {value})")
    if hasattr(kind, "__attrs_post_init__"):
        lines.append("self.__attrs_post_init__()")
    source = "\n    ".join([f"def __init__(self, *, {', '.join(parameters)}):", *lines])
    exec(compile(source, f"<{kind.__qualname__}.__init__>", "exec"), scope)
    return scope["__init__"]


def _is_ready(name: str, annotation: Any, named: Callable[[object], str]) -> str:
    """The source of a test that holds only for a value which its converter would let pass."""
    origin, arguments = get_origin(annotation), get_args(annotation)

    def is_a(kind: object) -> str:
        return f"{named(type)}({name}) is {named(kind)}"

    if origin in (Union, UnionType):
        members = sorted(arguments, key=lambda member: member is not NoneType)
        return " or ".join(_is_ready(name, member, named) for member in members)
    if origin is Annotated:
        return f"({_is_ready(name, arguments[0], named)}) and {named(arguments[1].holds)}({name})"
    if origin is Literal:
        return f"{name} in {named(arguments)}"
    if origin is Mapping:
        return is_a(FrozenMap)
    if origin in (tuple, frozenset):
        return f"{is_a(origin)} and not {name}"
    if annotation is Decimal:
        size = f"-{LARGEST_EXPONENT} <= {name}.adjusted() <= {LARGEST_EXPONENT}"
        return f"{is_a(Decimal)} and {name}.is_finite() and {size}"
    return f"{name} is None" if annotation is NoneType else is_a(annotation)

"""A constructor that converts only the values which need it.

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


def quicken(kind: Any) -> None:
    """Replace the `__init__` that attrs wrote, when it is first called, to keep imports quick."""
    if not _is_plain(kind):
        return
    usual = kind.__init__

    @functools.wraps(usual)
    def first_call(self: object, *args: object, **kwargs: object) -> None:
        kind.__init__ = quick = functools.wraps(usual)(_written(kind))
        quick(self, *args, **kwargs)

    kind.__init__ = first_call


def _is_plain(kind: Any) -> bool:
    """Whether attrs wrote this very class's constructor, for keywords only and simple fields."""
    own = vars(kind)
    if "__attrs_attrs__" not in own or "__attrs_init__" in own or not is_simple(kind):
        return False
    return {field.kw_only for field in attrs.fields(kind)} == {True}


def _written(kind: Any) -> Any:
    """Each field's line reads like `set(self, x if type(x) is str else convert(x))`."""
    scope: dict[str, Any] = {}

    def named(constant: object) -> str:
        scope[name := f"_{len(scope)}"] = constant
        return name

    parameters, lines = [], []
    for field in attrs.fields(kind):
        value = name = field.alias
        if field.converter:
            value = f"{named(field.converter)}({name})"
        if getattr(field.converter, "is_annotation", False):
            value = f"{name} if {_is_ready(name, field.type, named)} else {value}"
        has_default = field.default is not attrs.NOTHING
        parameters.append(f"{name}={named(field.default)}" if has_default else name)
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

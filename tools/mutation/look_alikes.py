"""Values that a programmer could take for one another: today's and the previous price, say.

The types are those that the values have while the fixtures run.
"""

import ast
import datetime
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from difflib import SequenceMatcher
from types import FrameType

import attrs

Scope = Mapping[str, tuple[str, int]]

_DEPTH = 2


def kind_of(value: object) -> str | None:
    if isinstance(value, Decimal | datetime.date):
        return type(value).__name__
    if isinstance(value, Mapping) and value:
        inner = kind_of(next(iter(value.values())))
        return inner and f"mapping of {inner}"
    if isinstance(value, set | frozenset):
        return "set"
    return type(value).__qualname__ if attrs.has(type(value)) else None


def in_scope(frame: FrameType) -> Scope:
    """The kind and identity of each local and of its fields, by the expression that names it."""
    found: dict[str, tuple[str, int]] = {}
    for name, value in frame.f_locals.items():
        with suppress(AttributeError):  # an object that is still being built
            found.update(_named(name, value, _DEPTH))
    return found


def _named(name: str, value: object, depth: int) -> Iterator[tuple[str, tuple[str, int]]]:
    if not name[0].isidentifier():
        return
    if kind := kind_of(value):
        yield name, (kind, id(value))
    if depth and type(value).__module__.startswith("indexspec") and not isinstance(value, Mapping):
        fields = [*getattr(value, "__dict__", ())]
        fields += [x for base in type(value).__mro__ for x in vars(base).get("__slots__", ())]
        for field in fields:
            if name == "self" or field[0] != "_":
                yield from _named(f"{name}.{field}", getattr(value, field, None), depth - 1)


def look_alike(samples: Sequence[Scope], node: ast.expr) -> ast.expr | None:
    """The value in scope of the same kind whose name is the most like this one's.

    Another name for the same day or object is none. Numbers may be the same by chance, and count.
    """
    name = ast.unparse(node)
    alike = sorted(
        {
            other
            for scope in samples
            if name in scope
            for other, (kind, identity) in scope.items()
            if kind == scope[name][0] and other != name
            if identity != scope[name][1] or "Decimal" in kind
        }
    )
    if not alike:
        return None
    closest = max(alike, key=lambda other: SequenceMatcher(None, name, other).ratio())
    found = ast.parse(closest, mode="eval").body
    for part in ast.walk(found):
        ast.copy_location(part, node)
    return found

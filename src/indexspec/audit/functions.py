"""Finding the functions that cite a guideline's clauses."""

import functools
import importlib
import inspect
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from types import ModuleType

import attrs

from indexspec.guidelines.lookup import package_of
from indexspec.model.clause import cited_clauses
from indexspec.model.errors import SpecError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.spec import Spec


@functools.cache
def clause_functions(index: str) -> Mapping[str, Callable[..., object]]:
    """The clause functions of a built-in index by name, those it shares included."""
    package = importlib.import_module(package_of(index))
    inner = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    pending = {package.__name__, *(module.name for module in inner)}
    seen: set[str] = set()
    found: dict[str, Callable[..., object]] = {}
    while pending:
        seen.add(name := pending.pop())
        for value in vars(importlib.import_module(name)).values():
            home = value.__name__ if isinstance(value, ModuleType) else _module_of(value)
            if home.startswith(package_of("")) and home not in seen:
                pending.add(home)
            cites = any(id.startswith(f"{index}/") for id in cited_clauses(value))
            if cites and found.setdefault(value.__name__, value) is not value:
                raise SpecError(f"two clause functions of {index} are named {value.__name__}")
    return FrozenMap(sorted(found.items()))


def _module_of(value: object) -> str:
    return str(getattr(value, "__module__", ""))


def formula_of(function: Callable[..., object]) -> str:
    """A function's description, on one line."""
    return " ".join((inspect.getdoc(function) or "").split())


def sections_of(spec: Spec) -> Iterator[object]:
    """The spec and its groups of parameters, which are what clause functions take."""
    yield spec
    parts = (getattr(spec, field.name) for field in attrs.fields(type(spec)))
    yield from (part for part in parts if attrs.has(type(part)))


def section_for(kind: object, spec: Spec) -> object:
    """The one section that fits an argument of this type, or None."""
    if not isinstance(kind, type) or not attrs.has(kind):
        return None
    found = [x for x in sections_of(spec) if isinstance(x, kind)]
    return found[0] if len(found) == 1 else None


def functions_of(clause: str) -> tuple[Callable[..., object], ...]:
    """The functions that cite one clause."""
    functions = clause_functions(clause.partition("/")[0]).values()
    return tuple(function for function in functions if clause in cited_clauses(function))

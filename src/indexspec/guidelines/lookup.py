"""Find a guideline by name, importing only that one."""

import importlib
import importlib.util
import pkgutil
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, cast

import indexspec.guidelines
from indexspec.guidelines.base import Guideline
from indexspec.model.errors import SpecError, suggestion

_PACKAGE = "indexspec.guidelines"
_provided: ContextVar[type[Guideline[Any, Any]] | None] = ContextVar("guideline", default=None)


@contextmanager
def providing(guideline: type[Guideline[Any, Any]]) -> Iterator[None]:
    """Within the block, a class that is not installed answers to whatever name a spec gives."""
    token = _provided.set(guideline)
    try:
        yield
    finally:
        _provided.reset(token)


def package_of(name: str) -> str:
    """The package of a built-in guideline."""
    return f"{_PACKAGE}.{name.replace('-', '_')}"


def find_guideline(name: str) -> type[Guideline[Any, Any]]:
    """A built-in guideline, or one installed under the entry point `indexspec.guidelines`."""
    found = _provided.get() or _built_in(name) or _installed(name)
    if found is None:
        modules = pkgutil.iter_modules(indexspec.guidelines.__path__)
        known = filter(_built_in, (module.name.replace("_", "-") for module in modules))
        cause = f"there is no guideline '{name}', and none of your own was given with --guideline"
        raise SpecError(cause, remedy=suggestion(name, known))
    return cast(type[Guideline[Any, Any]], found)


def _built_in(name: str) -> object:
    if re.fullmatch(r"[a-z0-9-]+", name) and importlib.util.find_spec(package_of(name)):
        return getattr(importlib.import_module(package_of(name)), "GUIDELINE", None)
    return None


def _installed(name: str) -> object:
    from importlib.metadata import entry_points  # slow to import

    for point in entry_points(group=_PACKAGE, name=name):
        try:
            found = point.load()
        except (ImportError, AttributeError) as error:
            raise SpecError(f"the entry point {point.value} cannot be loaded: {error}") from None
        if not (isinstance(found, type) and issubclass(found, Guideline)):
            raise SpecError(f"the entry point {point.value} is not a Guideline class")
        return found
    return None

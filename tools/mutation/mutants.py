"""A function's mutants, and putting one in its place."""

import ast
import inspect
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import FunctionType
from typing import NamedTuple

from mutation.look_alikes import Scope, look_alike
from mutation.operators import Change, changes
from mutation.sources import compiled, name_of, tree_of
from mutation.trials import Line, lines_of


class Mutant(NamedTuple):
    """`name` survives edits elsewhere. `lines` is None where a cache hides who needs the code."""

    name: str
    function: FunctionType
    tree: ast.FunctionDef
    change: Change
    lines: list[Line] | None

    @contextmanager
    def in_place(self) -> Iterator[None]:
        original = self.function.__code__
        with self.change.applied():
            self.function.__code__ = compiled(self.function, self.tree)
        _forget_results(self.function)
        try:
            yield
        finally:
            self.function.__code__ = original
            _forget_results(self.function)


def mutants_of(function: FunctionType, scopes: Mapping[Line, list[Scope]]) -> list[Mutant]:
    """`scopes` has the kinds of the values at each line."""
    tree, file = tree_of(function), function.__code__.co_filename
    is_cached = any(inspect.unwrap(x) is function for x in _caches(function))

    def alike(place: ast.stmt, node: ast.expr) -> ast.expr | None:
        return look_alike([x for line in lines_of(file, place) for x in scopes.get(line, ())], node)

    found, uses = [], Counter[str]()
    for change in changes(tree, alike):
        uses[change.text] += 1
        again = f" (#{uses[change.text]})" if uses[change.text] > 1 else ""
        lines = None if is_cached else lines_of(file, change.place)
        name = f"{name_of(function)}: {change.text}{again}"
        found.append(Mutant(name, function, tree, change, lines))
    return found


def _caches(function: FunctionType) -> list:
    members = vars(sys.modules[function.__module__]).values()
    return [x for x in members if hasattr(x, "cache_clear") and x.__module__ == function.__module__]


def _forget_results(function: FunctionType) -> None:
    for cache in _caches(function):
        cache.cache_clear()

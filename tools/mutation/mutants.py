"""A function's mutants, and putting one in its place."""

import ast
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import FunctionType
from typing import NamedTuple

from mutation.look_alikes import Scope, look_alike
from mutation.operators import Change, changes
from mutation.sources import compiled, forget_results, is_slow_to_repeat, name_of, tree_of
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
        forget_results(self.function)
        try:
            yield
        finally:
            self.function.__code__ = original
            forget_results(self.function)


def mutants_of(function: FunctionType, scopes: Mapping[Line, list[Scope]]) -> list[Mutant]:
    """`scopes` has the kinds of the values at each line."""
    tree, file = tree_of(function), function.__code__.co_filename

    def alike(place: ast.stmt, node: ast.expr) -> ast.expr | None:
        return look_alike([x for line in lines_of(file, place) for x in scopes.get(line, ())], node)

    found, uses = [], Counter[str]()
    for change in changes(tree, alike):
        uses[change.text] += 1
        again = f" (#{uses[change.text]})" if uses[change.text] > 1 else ""
        lines = None if is_slow_to_repeat(function) else lines_of(file, change.place)
        name = f"{name_of(function)}: {change.text}{again}"
        found.append(Mutant(name, function, tree, change, lines))
    return found

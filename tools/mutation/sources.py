"""The functions under mutation, as syntax trees that compile back into their code."""

import ast
import copy
import functools
import importlib
import inspect
import pkgutil
import textwrap
from types import CodeType, FunctionType, ModuleType
from typing import Any

import indexspec.guidelines
import indexspec.methods
from indexspec.methods import calendars

# These only make synthetic data.
_LEFT_OUT = ("example", "synthetic")


def modules() -> list[ModuleType]:
    """Every module of the guidelines and of the shared methods."""
    packages = (indexspec.guidelines, indexspec.methods)
    found = (x for one in packages for x in pkgutil.walk_packages(one.__path__, one.__name__ + "."))
    return [importlib.import_module(x.name) for x in found if not x.name.endswith(_LEFT_OUT)]


def functions(module: ModuleType) -> list[FunctionType]:
    """The functions, methods and properties written in a module, without their decorators."""
    members = list(vars(module).values())
    members += [item for x in members if isinstance(x, type) for item in vars(x).values()]
    found = (inspect.unwrap(_function_in(x)) for x in members if not isinstance(x, type))
    own = (x for x in found if inspect.isfunction(x) and x.__code__.co_filename == module.__file__)
    return [x for x in dict.fromkeys(own) if x.__name__ != "<lambda>"]


def _function_in(member: object) -> object:
    for name in ("fget", "func", "__func__"):
        member = getattr(member, name, member)
    return member


def is_slow_to_repeat(function: object) -> bool:
    """Whether it builds the calendars, whose cache is kept while other code is mutated."""
    return inspect.unwrap(function) is inspect.unwrap(calendars._built_in)


def forget_results(mutated: FunctionType | None = None) -> None:
    """Empty the caches, which would hide a mutant, or the lines that a trial needs."""
    for cache in _caches():
        if not is_slow_to_repeat(cache) or is_slow_to_repeat(mutated):
            cache.cache_clear()


@functools.cache
def _caches() -> set[Any]:
    return {x for module in modules() for x in vars(module).values() if hasattr(x, "cache_clear")}


def name_of(function: FunctionType) -> str:
    module = function.__module__.removeprefix("indexspec.").removeprefix("guidelines.")
    return f"{module}.{function.__qualname__}"


def tree_of(function: FunctionType) -> ast.FunctionDef:
    """A function with the line numbers of its file, less decorators, annotations and docstring."""
    lines, first = inspect.getsourcelines(function)
    tree = ast.parse(textwrap.dedent("".join(lines))).body[0]
    assert isinstance(tree, ast.FunctionDef)
    ast.increment_lineno(tree, first - 1)
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            node.returns = None
            node.body = node.body[1:] or node.body if ast.get_docstring(node) else node.body
        elif isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.AnnAssign):
            node.annotation = ast.copy_location(ast.Constant(None), node)
    tree.decorator_list = []
    return tree


def compiled(function: FunctionType, tree: ast.FunctionDef) -> CodeType:
    # An enclosing function gives the mutant the same free variables, such as __class__.
    free = ", ".join(function.__code__.co_freevars)
    outer: Any = ast.parse(f"def _({free}):\n if False: [{free}]")
    inner = copy.copy(tree)
    inner.body = outer.body[0].body + tree.body
    outer.body[0].body = [ast.Global([tree.name]), inner]
    code = compile(ast.fix_missing_locations(outer), "<mutant>", "exec")
    for name in ("_", function.__name__):
        code = next(x for x in code.co_consts if isinstance(x, CodeType) and x.co_name == name)
    return code

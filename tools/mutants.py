"""The functions under mutation, and their mutants from cosmic-ray's operators."""

import ast
import importlib
import inspect
import pkgutil
import re
import textwrap
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import NamedTuple

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

import indexspec.methods
from indexspec import index_names
from indexspec.audit.functions import clause_functions

# Left out: swaps that only raise TypeError on a Decimal (<<, &, ~) and would flatter the score,
# `is` for `==`, and operators that need a configuration or do not touch a function's body.
_LEFT_OUT = re.compile(
    r"_(LShift|RShift|BitOr|BitAnd|BitXor|Invert)$|Operator_(?!Is)\w+_Is(Not)?$"
    r"|Operator_Is(Not)?_(?!Is)|Variable|RemoveDecorator|ExceptionReplacer"
)
# cosmic-ray has no operator for these, and guidelines are full of them.
_SWAPS = {"min": "max", "max": "min", "any": "all", "all": "any", " in ": " not in "}


class Mutant(NamedTuple):
    function: FunctionType
    code: CodeType
    line: str

    @property
    def is_control(self) -> bool:
        """Whether this is the function recompiled unchanged, which must survive."""
        return not self.line

    @property
    def name(self) -> str:
        """A name that survives edits elsewhere: the function, and the line as mutated."""
        module = self.function.__module__.removeprefix("indexspec.").removeprefix("guidelines.")
        return f"{module}.{self.function.__qualname__}: {self.line}"


def modules() -> list[ModuleType]:
    """Every module with a clause function, and every shared method but the example generator."""
    names = {x.__module__ for index in index_names() for x in clause_functions(index).values()}
    methods = pkgutil.walk_packages(indexspec.methods.__path__, "indexspec.methods.")
    names |= {module.name for module in methods} - {"indexspec.methods.synthetic"}
    return [importlib.import_module(name) for name in sorted(names)]


def functions(module: ModuleType) -> list[FunctionType]:
    """The functions, methods and properties written in a module, without their decorators."""
    members = list(vars(module).values())
    members += [item for x in members if isinstance(x, type) for item in vars(x).values()]
    found = (inspect.unwrap(getattr(x, "fget", x)) for x in members)
    own = (x for x in found if inspect.isfunction(x) and x.__code__.co_filename == module.__file__)
    return list(dict.fromkeys(own))


def mutants(function: FunctionType) -> Iterator[Mutant]:
    """A control, and each distinct mutant of a function's body."""
    tree = _without_annotations(ast.parse(textwrap.dedent(inspect.getsource(function))))
    source = ast.unparse(tree) + "\n"
    original = source.splitlines()
    yield Mutant(function, _compiled(function, source), "")
    for mutated in dict.fromkeys([*_by_cosmic_ray(source), *_by_swapping(source)]):
        pairs = zip(original, mutated.splitlines(), strict=False)
        line = next((new for old, new in pairs if old != new), None)
        if line is None or line.startswith("def "):
            continue
        try:
            yield Mutant(function, _compiled(function, mutated), " ".join(line.split()))
        except SyntaxError:
            continue


def _without_annotations(tree: ast.Module) -> ast.Module:
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            node.decorator_list, node.returns = [], None
            node.body = node.body[1:] or node.body if ast.get_docstring(node) else node.body
        elif isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.AnnAssign):
            node.annotation = ast.Name("object")
    return tree


def _by_cosmic_ray(source: str) -> Iterator[str]:
    nodes = list(ast_nodes(get_ast(source)))
    for name in operator_names():
        if not _LEFT_OUT.search(name):
            operator = get_operator(name)()
            places = sum(len(list(operator.mutation_positions(node))) for node in nodes)
            yield from filter(None, (mutate_code(source, operator, n) for n in range(places)))


def _by_swapping(source: str) -> Iterator[str]:
    for found in re.finditer(r"\b(min|max|any|all)(?=\()|(?<! not) in | not in ", source):
        mutated = source[: found.start()] + _SWAPS.get(found[0], " in ") + source[found.end() :]
        # A swap within a message changes no behaviour that a fixture should pin.
        if not any(found[0] in text for text in _strings(source) - _strings(mutated)):
            yield mutated


def _strings(source: str) -> set[str]:
    try:
        constants = [x.value for x in ast.walk(ast.parse(source)) if isinstance(x, ast.Constant)]
    except SyntaxError:
        return set()
    return {value for value in constants if isinstance(value, str)}


def _compiled(function: FunctionType, source: str) -> CodeType:
    # An enclosing function gives the mutant the same free variables, such as __class__.
    free = ", ".join(function.__code__.co_freevars)
    code = compile(f"def _({free}):\n{textwrap.indent(source, ' ')}", "<mutant>", "exec")
    for name in ("_", function.__name__):
        code = next(x for x in code.co_consts if isinstance(x, CodeType) and x.co_name == name)
    return code

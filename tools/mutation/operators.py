"""The small changes that make a mutant of a function."""

import ast
import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple

LookAlike = Callable[[ast.stmt, ast.expr], ast.expr | None]

_ARITHMETIC: dict[type, Sequence[type]] = {
    ast.Add: (ast.Sub, ast.Mult),
    ast.Sub: (ast.Add, ast.Div),
    ast.Mult: (ast.Div, ast.Add),
    ast.Div: (ast.Mult, ast.Sub),
    ast.FloorDiv: (ast.Mult, ast.Mod),
    ast.Mod: (ast.FloorDiv,),
    ast.Pow: (ast.Mult,),
    ast.BitOr: (ast.BitAnd,),
    ast.BitAnd: (ast.BitOr,),
}
_COMPARISONS: dict[type, Sequence[type]] = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
}
_OPPOSITES = {"min": "max", "any": "all", "bisect_left": "bisect_right"}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}
_SAYING = ("note", "warn", "unused", "reweight")
_DROPPED = (ast.Expr, ast.Assign, ast.AugAssign, ast.Delete, ast.Raise, ast.Continue, ast.Break)
_STEPS = (ast.Expr, ast.Assign, ast.AugAssign, ast.If, ast.For)


class Change(NamedTuple):
    """`value` takes the place of a field of `parent`, within the statement `place`."""

    kind: str
    place: ast.stmt
    parent: ast.AST
    field: str
    value: Any
    text: str

    @contextmanager
    def applied(self) -> Iterator[None]:
        original = getattr(self.parent, self.field)
        setattr(self.parent, self.field, self.value)
        try:
            yield
        finally:
            setattr(self.parent, self.field, original)


def changes(tree: ast.FunctionDef, look_alike: LookAlike) -> Iterator[Change]:
    """Every change to a function's body."""
    for parent in ast.walk(tree):
        for field in ("body", "orelse"):
            if isinstance(block := getattr(parent, field, None), list):
                yield from _of_block(parent, field, block)
                for statement in block:
                    yield from _within(statement, statement, look_alike)


def _of_block(parent: ast.AST, field: str, block: list[ast.stmt]) -> Iterator[Change]:
    for n, one in enumerate(block):
        is_bare_return = isinstance(one, ast.Return) and one.value is None
        if is_bare_return or (isinstance(one, _DROPPED) and not _is_filler(one)):
            without = [*block[:n], ast.Pass(), *block[n + 1 :]]
            yield Change("drop", one, parent, field, without, f"drop {_short(one)}")
    for n, (one, other) in enumerate(pairwise(block)):
        if isinstance(one, _STEPS) and isinstance(other, _STEPS) and _order_may_matter(one, other):
            swapped = [*block[:n], other, one, *block[n + 2 :]]
            yield Change("swap", one, parent, field, swapped, f"delay {_short(one)}")


def _names(node: ast.AST, context: type) -> set[str]:
    found = (x for x in ast.walk(node) if isinstance(x, ast.Name | ast.Attribute | ast.Subscript))
    used = (x for x in found if isinstance(x.ctx, context))
    return {ast.unparse(x.value if isinstance(x, ast.Subscript) else x) for x in used}


def _is_filler(statement: ast.stmt) -> bool:
    """Whether a statement is a docstring or `...`, whose loss changes nothing."""
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _order_may_matter(one: ast.stmt, other: ast.stmt) -> bool:
    """One sets what the other uses, or both are calls made for their effect."""
    first, second = _names(one, ast.Store), _names(other, ast.Store)
    shared = first & (second | _names(other, ast.Load)) or second & _names(one, ast.Load)
    return bool(shared) or (isinstance(one, ast.Expr) and isinstance(other, ast.Expr))


def _within(place: ast.stmt, parent: ast.AST, look_alike: LookAlike) -> Iterator[Change]:
    """The changes to a statement's own expressions. What is only said of a day is left alone."""
    if isinstance(parent, ast.Call) and getattr(parent.func, "attr", "") in _SAYING:
        return
    if isinstance(parent, ast.JoinedStr | ast.Raise | ast.FunctionDef | ast.pattern):
        return
    if isinstance(parent, ast.AugAssign):
        for operator in _ARITHMETIC.get(type(parent.op), ())[:1]:
            text = f"{operator.__name__} in {_short(place)}"
            yield Change("operator", place, parent, "op", operator(), text)
    for field, content in ast.iter_fields(parent):
        for n, child in enumerate(content if isinstance(content, list) else [content]):
            if not isinstance(child, ast.AST) or isinstance(child, ast.stmt):
                continue
            for kind, new in _replacements(place, parent, field, child, look_alike):
                value = [*content[:n], new, *content[n + 1 :]] if child is not content else new
                text = f"{_short(new)} for {_short(child)} in {_short(place)}"
                yield Change(kind, place, parent, field, value, text)
            yield from _within(place, child, look_alike)


def _replacements(
    place: ast.stmt, parent: ast.AST, field: str, node: Any, look_alike: LookAlike
) -> Iterator[tuple[str, ast.expr]]:
    if field in ("test", "ifs") and not isinstance(node, ast.Compare | ast.UnaryOp):
        yield "operator", ast.UnaryOp(ast.Not(), node)
    if field == "iter" and isinstance(parent, ast.For):
        yield "drop", ast.Tuple([], ast.Load())
    yield from (("operator", new) for new in _by_operator(node))
    is_read = isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load)
    if is_read and field != "func" and (other := look_alike(place, node)):
        yield "exchange", other


def _by_operator(node: ast.AST) -> Iterator[ast.expr]:
    match node:
        case ast.BinOp():
            yield from (_but(node, op=x()) for x in _ARITHMETIC.get(type(node.op), ()))
        case ast.Compare():
            for n, operator in enumerate(node.ops):
                for other in _COMPARISONS[type(operator)]:
                    yield _but(node, ops=[*node.ops[:n], other(), *node.ops[n + 1 :]])
        case ast.BoolOp():
            yield _but(node, op=ast.And() if isinstance(node.op, ast.Or) else ast.Or())
        case ast.UnaryOp():
            yield node.operand
        case ast.Constant(value=bool()):
            yield ast.Constant(not node.value)
        case ast.Constant(value=int() | float() as number):
            yield from (ast.Constant(number + 1), ast.Constant(number - 1))
        case ast.Name() if node.id in _OPPOSITES:
            yield _but(node, id=_OPPOSITES[node.id])


def _but(node: Any, **fields: object) -> Any:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _short(node: ast.AST) -> str:
    line = ast.unparse(node).partition("\n")[0]
    return f"`{line}`" if len(line) <= 90 else f"`{line[:87]}...`"

"""A traced call's own source, with the recorded numbers put in.

An expression is shown only if it gives the value that was recorded. That tells which branch ran,
and no line can say what the calculation did not do.
"""

import ast
import functools
import inspect
import textwrap
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from indexspec.audit.plaintext import readable, words
from indexspec.model.clause import Call

Scope = dict[str, Any]

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "x", ast.Div: "/", ast.Pow: "^"}
_STRENGTH = {ast.Add: 1, ast.Sub: 1, ast.Mult: 2, ast.Div: 2, ast.Pow: 3}
_HOLDERS = ("spec", "rules", "action", "decision")
_TERMS, _AS_GIVEN, _DIGITS = 2, 10, 8


def number(value: Decimal | int) -> str:
    """A short number as it was given, as in 3.00; a long one rounded."""
    figure = Decimal(value)
    return (
        f"{figure:,f}"
        if figure and len(figure.as_tuple().digits) <= _AS_GIVEN
        else readable(figure, _DIGITS)
    )


def with_rounding(value: Decimal, rounded: Decimal) -> str:
    """A result and what it was rounded to, or that alone if it has more digits than we show."""
    if rounded == value:
        return number(value)
    if len(rounded.as_tuple().digits) >= _DIGITS:
        return f"{rounded:,f} (rounded)"
    return f"{number(value)}, rounded to {rounded:,f}"


class Arithmetic:
    """The steps of one call. Of a calculation for every security, that for `id` is shown.

    `roundings` gives what each number that the day rounded became.
    """

    def __init__(
        self, function: Callable[..., object], call: Call, id: str, roundings: Mapping[Any, Any]
    ) -> None:
        self._function = inspect.unwrap(function)
        self._call, self._id, self._roundings = call, id, roundings
        self._scope = {**self._function.__globals__, **call.inputs, **call.intermediates}

    def steps(self, name: str = "") -> list[str]:
        """The local values in their order, and then the result, which is called `name`."""
        call, found, unused = self._call, [], list(self._call.calls)
        statements = _statements(self._function)
        for local, expression in statements:
            if local in call.intermediates:
                value = call.intermediates[local]
                found += self._step(local, expression, value)
                callee = _name(expression) if isinstance(expression, ast.Call) else ""
                for inner in (x for x in unused if words(x.function) == callee):
                    if inner.result is value:
                        found += self._inner(inner, local)
                        unused.remove(inner)
                        break
        for expression in (x for local, x in statements if not local):
            if result := self._step(name, expression, call.result):
                return found + result
        return found + [step for inner in unused for step in self._inner(inner, name)]

    def _inner(self, call: Call, name: str) -> list[str]:
        function = self._function.__globals__.get(call.function)
        if function is None or not _statements(inspect.unwrap(function)):
            return []
        return Arithmetic(function, call, self._id, self._roundings).steps(name)

    def _step(self, name: str, node: ast.expr, value: object) -> list[str]:
        scope = self._scope
        match node := _taken(node, scope):
            case ast.Call(func=ast.Name(id="rounded"), args=[inner, *_]):
                is_recorded = _value(node, scope) == value
                return self._step(name, inner, _value(inner, scope)) if is_recorded else []
            case ast.Call(func=ast.Attribute(value=ast.Call() as built)):
                return self._step(name, built, value)
            case ast.Call(keywords=[_, *_] as fields) if not isinstance(value, Decimal):
                parts = ((x.arg or "", x.value) for x in fields)
                return [y for n, x in parts for y in self._step(n, x, getattr(value, n, None))]
            case ast.DictComp() if isinstance(value, Mapping) and self._id in value:
                scope = next(x for x in _turns(node, scope) if _value(node.key, x) == self._id)
                name = f"{name} for {self._id}"
                node, value = _taken(node.value, scope), value[self._id]
        return self._line(name, node, scope, value)

    def _line(self, name: str, node: ast.expr, scope: Scope, value: object) -> list[str]:
        if not isinstance(value, Decimal) or _value(node, scope) != value:
            return []
        match node:
            case ast.BinOp():
                forms = [_written(node, scope, named=True), _written(node, scope)]
            case ast.Call(func=ast.Name(id="sum"), args=[ast.GeneratorExp() as terms, *_]):
                forms = self._sum(terms)
            case _:
                return []
        result = with_rounding(value, self._roundings.get(value, value))
        return [" = ".join(filter(None, (words(name), *forms, result)))]

    def _sum(self, terms: ast.GeneratorExp) -> list[str]:
        turns = sorted(_turns(terms, self._scope), key=lambda x: x.get("id") != self._id)
        shown = [_written(terms.elt, scope) for scope in turns[:_TERMS]]
        more = [f"{len(turns) - _TERMS} more"] if turns[_TERMS:] else []
        named = _written(terms.elt, turns[0], named=True) if turns else "nothing"
        return [f"sum of {named}", " + ".join(shown + more)]


@functools.cache
def _statements(function: Callable[..., object]) -> list[tuple[str, ast.expr]]:
    """Each assignment with its name, and each `return` without one. Empty without a source."""
    try:
        tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    except (OSError, TypeError, SyntaxError):
        return []
    found = []
    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets=[ast.Name(id=name)], value=expression):
                found.append((name, expression))
            case ast.Return(value=ast.expr() as expression):
                found.append(("", expression))
    return sorted(found, key=lambda statement: statement[1].lineno)


def _value(node: ast.expr, scope: Scope) -> Any:
    """An expression of a clause's source, which is pure. None if its branch did not run."""
    try:
        return eval(compile(ast.fix_missing_locations(ast.Expression(node)), "", "eval"), scope)
    except Exception:
        return None


def _turns(node: ast.DictComp | ast.GeneratorExp, scope: Scope) -> Iterator[Scope]:
    """The scope of each turn of a comprehension."""
    targets = (x for loop in node.generators for x in ast.walk(loop.target))
    names = [x.id for x in targets if isinstance(x, ast.Name)]
    values = ast.Tuple([ast.Name(name, ast.Load()) for name in names], ast.Load())
    for turn in _value(ast.ListComp(values, node.generators), scope) or ():
        yield scope | dict(zip(names, turn, strict=True))


def _taken(node: ast.expr, scope: Scope) -> ast.expr:
    """An expression without the branch not taken, or a call that only checks or converts it."""
    match node:
        case ast.IfExp():
            return _taken(node.body if _value(node.test, scope) else node.orelse, scope)
        case ast.Call(func=ast.Name(id=name), args=[inner, *_]) if name[0] in "_D":
            if _value(inner, scope) == _value(node, scope):
                return _taken(inner, scope)
    return node


def _written(node: ast.expr, scope: Scope, *, named: bool = False, outer: int = 0) -> str:
    """An expression in names or in numbers. `outer` is the strength of the operator around it."""
    node = _taken(node, scope)
    if isinstance(node, ast.BinOp) and type(node.op) in _SIGNS:
        strength = _STRENGTH[type(node.op)]
        left = _written(node.left, scope, named=named, outer=strength)
        right = _written(node.right, scope, named=named, outer=strength + 1)
        text = f"{left} {_SIGNS[type(node.op)]} {right}"
        return f"({text})" if strength < outer else text
    value = None if named else _value(node, scope)
    if not isinstance(value, Decimal | int):
        return _name(node)
    return f"({number(value)})" if value < 0 and outer else number(value)


def _name(node: ast.expr) -> str:
    match node:
        case ast.Attribute(value=ast.Name(id=holder)) if holder in _HOLDERS:
            return words(node.attr)
        case ast.Attribute():
            return f"{_name(node.value)} {words(node.attr)}"
        case ast.Call(func=inner) | ast.Subscript(value=inner) | ast.BoolOp(values=[inner, *_]):
            return _name(inner)
    return words(ast.unparse(node))

"""From a trace, which may hold any object, to values that can be kept and written."""

import datetime
import inspect
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from types import CodeType
from typing import Any

import attrs
import numpy as np

from indexspec.audit.explain.parts import Working
from indexspec.audit.functions import clause_functions, formula_of
from indexspec.files.specs import index_names
from indexspec.model.calendar import Calendar
from indexspec.model.clause import Call
from indexspec.model.data import MarketData
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import PricePanel
from indexspec.model.records import Record
from indexspec.model.spec import Spec

_TABLE = 20


class Transcriber:
    """Copies a trace, and notes in `rows` each row of input that passes through it."""

    def __init__(self, spec: Spec) -> None:
        self.rows: dict[Record, None] = {}
        self._spec = spec
        self._sections = set(map(id, _sections(spec)))
        functions = clause_functions(spec.guideline) if spec.guideline in index_names() else {}
        self._formulas = {name: formula_of(function) for name, function in functions.items()}
        self._names = {name: _names(inspect.unwrap(x).__code__) for name, x in functions.items()}

    def workings(self, calls: Sequence[Call]) -> tuple[Working, ...]:
        """The calls in their order, each with those it made."""
        return tuple(map(self._working, calls))

    def _working(self, call: Call) -> Working:
        parameters = {
            name: _excerpt(value, self._names.get(call.function, set()))
            for name, value in call.inputs.items()
            if id(value) in self._sections
        }
        own = f"{self._spec.guideline}/"
        return Working(
            function=call.function,
            clauses=tuple(x for x in call.clauses if x.startswith(own)) or call.clauses,
            formula=self._formulas.get(call.function, "") if call.clauses else "",
            inputs=self._named(call.inputs, parameters),
            parameters=parameters,
            intermediates=self._named(call.intermediates, ()),
            result=portable(call.result, self.rows.setdefault),
            workings=self.workings(call.calls),
        )

    def _named(self, values: Mapping[str, object], omit: Collection[str]) -> dict[str, object]:
        return {
            name: portable(value, self.rows.setdefault)
            for name, value in values.items()
            if name not in omit
        }


def portable(value: object, seen: Callable[[Record], object] = id) -> object:
    """A value as scalars, tuples and read-only mappings. Whole data sets are only named."""
    match value:
        case np.ndarray() | np.generic():
            return portable(value.tolist(), seen)
        case None | bool() | int() | str() | Decimal() | datetime.date():
            return value
        case float():
            return Decimal(repr(value)) if np.isfinite(value) else None
        case Calendar() | Spec():
            return value.name
        case Exception():
            return f"{type(value).__name__}: {value}"
        case Mapping():
            return FrozenMap({key: portable(item, seen) for key, item in value.items()})
        case Collection():
            items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
            # A clause that is handed a whole table uses the row that it returns, not all.
            return tuple(portable(item, seen if len(items) <= _TABLE else id) for item in items)
    if isinstance(value, MarketData | PricePanel) or not attrs.has(type(value)):
        return str(value) if isinstance(value, datetime.timedelta) else f"<{type(value).__name__}>"
    if isinstance(value, Record):
        seen(value)
    return portable(_fields(value), seen)


def _fields(value: object) -> dict[str, object]:
    kind: Any = type(value)
    tagged = {"type": kind.tag} if hasattr(kind, "tag") else {}
    names = (field.name for field in attrs.fields(kind) if field.name != "source")
    return tagged | {name: getattr(value, name) for name in names}


def _sections(value: object) -> Iterator[object]:
    if attrs.has(type(value)):
        yield value
        for field in _fields(value).values():
            yield from _sections(field)


def _excerpt(section: object, names: Collection[str]) -> object:
    """The parameters that a function names; all of a section that it only passes on."""
    named = {
        name: _excerpt(value, names) if attrs.has(type(value)) else portable(value)
        for name, value in _fields(section).items()
        if name in names
    }
    return FrozenMap(named) or portable(section)


def _names(code: CodeType) -> set[str]:
    inner = (_names(x) for x in code.co_consts if isinstance(x, CodeType))
    return set(code.co_names).union(*inner)


def scalars(value: object) -> Iterator[object]:
    """Every key and plain value within a portable one."""
    if isinstance(value, Mapping):
        yield from value
        value = tuple(value.values())
    if isinstance(value, tuple):
        for item in value:
            yield from scalars(item)
    else:
        yield value

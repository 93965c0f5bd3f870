"""The decorators that tie a function to its clause, and the trace they record on request."""

import copy
import functools
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import (
    ROUND_HALF_EVEN,
    Context,
    DivisionByZero,
    InvalidOperation,
    Overflow,
    getcontext,
    setcontext,
)
from types import FrameType
from typing import Any, ParamSpec, TypeVar

from attrs import frozen

from indexspec.model.frozenmap import FrozenMap

P = ParamSpec("P")
R = TypeVar("R")

# 50 digits hold price x shares x float x cap factor x exchange rate without loss. Every field is
# given, because Context() copies the rest from a default that callers can change.
_ARITHMETIC = Context(
    prec=50,
    rounding=ROUND_HALF_EVEN,
    Emin=-999_999,
    Emax=999_999,
    capitals=1,
    clamp=0,
    flags=[],
    traps=[InvalidOperation, DivisionByZero, Overflow],
)


@frozen(kw_only=True)
class Call:
    """One call of a clause or method as it really ran. A method cites no clause."""

    function: str
    clauses: tuple[str, ...]
    inputs: Mapping[str, object]
    intermediates: Mapping[str, object]
    result: object
    calls: "tuple[Call, ...]" = ()

    def walk(self) -> "Iterator[Call]":
        """This call and all calls below it, in the order they began."""
        yield self
        for call in self.calls:
            yield from call.walk()


_recording: ContextVar[list[Call] | None] = ContextVar("indexspec_trace", default=None)


@contextmanager
def tracing() -> Iterator[list[Call]]:
    """Collect the clause calls that this thread or task makes inside the block.

    A call that raises is recorded with the error as its result.
    """
    calls: list[Call] = []
    token = _recording.set(calls)
    try:
        yield calls
    finally:
        _recording.reset(token)


def is_tracing() -> bool:
    """Whether a trace is being recorded, so that a fast path can give way to its clause."""
    return _recording.get() is not None


def clause(first: str, /, *others: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Cite the clauses that a function implements, each as `index/id`."""
    return lambda function: _traced(function, (first, *others))


def method(function: Callable[P, R]) -> Callable[P, R]:
    """Mark mathematics that no guideline owns: traced like a clause, citing none."""
    return _traced(function, ())


def exact(function: Callable[P, R]) -> Callable[P, R]:
    """Run a function in the library's Decimal context, leaving the caller's untouched."""

    @functools.wraps(function)
    def in_context(*args: P.args, **kwargs: P.kwargs) -> R:
        outer = getcontext()
        if outer is _ARITHMETIC:
            return function(*args, **kwargs)
        setcontext(_ARITHMETIC)
        try:
            return function(*args, **kwargs)
        finally:
            setcontext(outer)

    return in_context


def cited_clauses(function: object) -> tuple[str, ...]:
    """The clauses that a function cites; none if it is not a clause."""
    return tuple(getattr(function, "__clauses__", ()))


def _traced(function: Callable[P, R], clauses: tuple[str, ...]) -> Callable[P, R]:
    @exact
    def slow_path(*args: P.args, **kwargs: P.kwargs) -> R:
        calls = _recording.get()
        if calls is None:
            return function(*args, **kwargs)
        return _record(calls, clauses, function, *args, **kwargs)

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        if getcontext() is _ARITHMETIC and _recording.get() is None:
            return function(*args, **kwargs)
        return slow_path(*args, **kwargs)

    wrapper.__dict__["__clauses__"] = clauses
    return wrapper


def _as_it_is(value: object) -> object:
    """Callers go on to change their own collections; the record must not change with them."""
    if type(value) in (dict, list, set):
        return copy.copy(value)
    return value


_signature = functools.cache(inspect.signature)


def _arguments(
    function: Callable[..., object], args: tuple[object, ...], kwargs: Mapping[str, object]
) -> Mapping[str, object]:
    """A call's arguments by name, defaults included."""
    signature = _signature(function)
    if not kwargs and len(args) == len(signature.parameters) == function.__code__.co_argcount:
        return dict(zip(signature.parameters, args, strict=True))  # as in most calls, and quicker
    bound = signature.bind(*args, **kwargs)
    bound.apply_defaults()
    return bound.arguments


def _catch_next_frame(frames: list[FrameType]) -> object:
    """A function's own locals are its intermediate values, so no formula is written twice.

    Keep what this returns during the call: Python 3.11 crashes if a hook is freed as it runs.
    """
    tracer = sys.gettrace()

    def as_profiler(frame: FrameType, event: str, _: object) -> None:
        if event == "call":
            sys.setprofile(None)
            frames.append(frame)

    def as_tracer(frame: FrameType, event: Any, argument: object) -> Any:
        sys.settrace(tracer)
        frames.append(frame)
        return tracer and tracer(frame, event, argument)

    # A running profiler could not be put back, so then the tracer's hook is borrowed.
    if sys.getprofile() is None:
        sys.setprofile(as_profiler)
    else:
        sys.settrace(as_tracer)
    return as_profiler, as_tracer


def _record(
    calls: list[Call],
    clauses: tuple[str, ...],
    function: Callable[P, R],
    /,
    *args: P.args,
    **kwargs: P.kwargs,
) -> R:
    given = _arguments(function, args, kwargs)
    inputs = FrozenMap({name: _as_it_is(value) for name, value in given.items()})
    frames: list[FrameType] = []
    outcome: object = None
    with tracing() as inner:
        try:
            _hooks = _catch_next_frame(frames)
            outcome = result = function(*args, **kwargs)
        except Exception as error:
            outcome = error
            raise
        finally:
            # Popped, or this frame and the caught one would form a cycle.
            names = frames.pop().f_locals if frames else {}
            intermediates = {
                name: _as_it_is(value)
                for name, value in names.items()
                if name not in given and name[0] != "_" and not callable(value)
            }
            calls.append(
                Call(
                    function=function.__name__,
                    clauses=clauses,
                    inputs=inputs,
                    intermediates=FrozenMap(intermediates),
                    result=_as_it_is(outcome),
                    calls=tuple(inner),
                )
            )
    return result

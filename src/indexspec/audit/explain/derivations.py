"""Finding the call behind an event or a level. A call names no security, so its numbers tell."""

import inspect
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

import attrs

from indexspec.audit.explain.arithmetic import Arithmetic, with_rounding
from indexspec.audit.explain.parts import Derivation
from indexspec.audit.explain.replay import Replay
from indexspec.audit.functions import clause_functions
from indexspec.engine.binding import Bound, parts_of
from indexspec.files.specs import index_names
from indexspec.model.clause import Call
from indexspec.model.results import Event

_NUMBER = re.compile(r"\d+(?:\.\d+)?")


class Derivations:
    """The formulas of one traced day."""

    def __init__(self, index: Bound, day: Replay) -> None:
        self._day, self._guideline = day, index.spec.guideline
        calls = [call for top in day.trace for call in top.walk()]
        self._calls = [x for x in calls if x.clauses and not isinstance(x.result, Exception)]
        self._roundings = dict(_roundings(calls))
        self._functions = (
            clause_functions(self._guideline)
            if self._guideline in index_names()
            else inspect.unwrap(type(parts_of(index).inner).step).__globals__
        )

    def of_event(self, event: Event) -> Derivation | None:
        """The call of its clause that gave the new value, or else one that took the old."""
        if event.after is None:
            return None
        # A detail may have the factors of a quantity, such as the q of q x ff x cf.
        results = _marks(
            *self._before_rounding(event.after),
            event.after - (event.before or 0),
            *(x for x in map(Decimal, _NUMBER.findall(event.detail)) if x != 1),
        )
        before, held = _marks(event.before), self._day.previous_holdings
        price = _marks(held.prices.get(event.id) if held else None)

        def fit(call: Call) -> tuple[bool, bool, bool]:
            given = _marks(*(x for value in call.inputs.values() for x in _own(value, event.id)))
            gave = bool(results & _marks(*_own(call.result, event.id)))
            return gave, bool(before & given), bool(price & given)

        fits = [(fit(x), x) for x in self._calls if event.clause in x.clauses]
        best = max((x for x, _ in fits), default=(False, False, False))
        if best[0] or (best[1] and not event.after):
            return self._first_with_steps((call for x, call in fits if x == best), event.id)
        # Its clause may leave the last step to another, as a spin-off that is paid like a dividend.
        others = (self._derivation(x, event.id, "") for x in self._calls if all(fit(x)[:2]))
        return next((x for x in others if x.steps), None)

    def of_level(self, id: str) -> tuple[Derivation, ...]:
        """The last layer that was calculated on the way, if one was, and then the level."""
        level, previous = self._day.level, self._day.previous_level
        if level.value is None:
            return ()
        values = self._before_rounding(level.value)
        calls = [x for x in self._calls if isinstance(x.result, Decimal)]
        own = self._first_with_steps((x for x in calls if x.result in values), id, "level")
        shown = {x.quantity for x in self._day.step.changes if isinstance(x, Event)}
        layers = {
            value: name
            for name, value in level.layers.items()
            if previous and value != previous.layers.get(name) and name not in shown
        }
        behind = (
            self._derivation(x, id, layers[x.result])
            for x in reversed(calls)
            if isinstance(x.result, Decimal) and x.result in layers and x.result not in values
        )
        layer = next((x for x in behind if x.steps), None)
        if own and not own.steps:
            own = attrs.evolve(own, steps=(f"level = {with_rounding(values[-1], level.value)}",))
        return tuple(x for x in (layer, own) if x)

    def _before_rounding(self, value: Decimal) -> list[Decimal]:
        return [value, *(x for x, rounded in self._roundings.items() if rounded == value)]

    def _first_with_steps(
        self, calls: Iterable[Call], id: str, name: str = ""
    ) -> Derivation | None:
        found = [self._derivation(call, id, name) for call in calls]
        return max(found, key=lambda x: bool(x.steps), default=None)

    def _derivation(self, call: Call, id: str, name: str) -> Derivation:
        function = self._functions.get(call.function)
        text = (inspect.getdoc(function) or "") if function else ""
        own = (x for x in call.clauses if x.startswith(f"{self._guideline}/"))
        steps = Arithmetic(function, call, id, self._roundings).steps(name) if function else ()
        return Derivation(
            function=call.function,
            clause=next(own, call.clauses[0]),
            formula=" ".join(text.partition("\n\n")[0].split()),
            steps=tuple(dict.fromkeys(steps)),
        )


def _roundings(calls: Iterable[Call]) -> Iterator[tuple[Decimal, Decimal]]:
    for call in calls:
        given, result = next(iter(call.inputs.values()), None), call.result
        if call.function == "rounded_each" and isinstance(given, dict) and isinstance(result, dict):
            yield from zip(given.values(), result.values(), strict=True)
        elif call.function == "rounded" and isinstance(given, Decimal):
            yield from [(given, result)] if isinstance(result, Decimal) else ()


def _own(value: object, id: str) -> Iterable[object]:
    """What an argument or a result says of one security."""
    if isinstance(value, Mapping):
        return (value.get(id),)
    kind = type(value)
    return [getattr(value, x.name) for x in attrs.fields(kind)] if attrs.has(kind) else (value,)


def _marks(*values: object) -> set[str]:
    """The numbers that can tell one call from another, without their last, inexact digits."""
    return {f"{x:.20e}" for x in values if isinstance(x, Decimal) and x}

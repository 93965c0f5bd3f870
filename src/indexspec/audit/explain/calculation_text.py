"""The workings of a day as text: long lists abridged, and repeated calls shown by example."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from math import inf

from indexspec.audit.explain.parts import Working
from indexspec.audit.explain.workings import scalars
from indexspec.audit.plaintext import WIDTH, itemised, paragraph, short, short_id
from indexspec.model.register import Clause

_ITEMS, _FIELDS = 4, 8


class CalculationText:
    """`ids` are the securities to show first. Of many calls, the one that `marks` ranks first."""

    def __init__(
        self, clauses: Sequence[Clause], ids: Sequence[str], marks: Mapping[object, int]
    ) -> None:
        self._clauses = {clause.id: clause for clause in clauses}
        self._ranks = {id: rank for rank, id in enumerate(dict.fromkeys(ids))}
        self._marks = marks
        self._introduced: set[str] = set()

    def lines(self, workings: Sequence[Working], indent: int = 2) -> Iterator[str]:
        """The calls in their order. Of many calls of one function, one stands for all."""
        calls: dict[str, list[int]] = {}
        seen: set[Working] = set()
        for number, working in enumerate(workings):
            if working not in seen:  # the same call again has nothing to add
                seen.add(working)
                calls.setdefault(working.function, []).append(number)
        chosen = {name: self._examples(numbers, workings) for name, numbers in calls.items()}
        for number in sorted(number for numbers in chosen.values() for number in numbers):
            name = workings[number].function
            yield from self._call(workings[number], indent)
            if len(chosen[name]) < len(calls[name]):
                total = sum(working.function == name for working in workings)
                yield f"{' ' * indent}... one of {total} calls of {name}"

    def _examples(self, numbers: list[int], workings: Sequence[Working]) -> list[int]:
        if len(numbers) <= _ITEMS:
            return numbers
        fits = {number: self._fit(workings[number]) for number in numbers}
        return [min(reversed(numbers), key=fits.__getitem__)]

    def _fit(self, working: Working) -> tuple[float, int]:
        """The best rank among a call's values, and how many more of that rank it has."""
        values = scalars((*working.inputs.values(), working.result))
        ranks = [self._marks[x] for x in values if x in self._marks]
        return (min(ranks), -ranks.count(min(ranks))) if ranks else (inf, 0)

    def _call(self, working: Working, indent: int) -> Iterator[str]:
        if working.function == "rounded" and not working.clauses:
            number, places, ties = map(self.value, working.inputs.values())
            result = self.value(working.result)
            yield f"{' ' * indent}rounded {number} to {places} places ({ties}): {result}"
            return
        cited = [self._clauses.get(id, id) for id in working.clauses]
        heading = ", ".join(x if isinstance(x, str) else _citation(x) for x in cited)
        yield from paragraph(working.function + (f" [{heading}]" if heading else ""), indent, 6)
        if working.function not in self._introduced:
            self._introduced.add(working.function)
            yield from paragraph(working.formula, indent + 4)
        yield from self._named("input", working.inputs, indent)
        yield from self._named("spec", dict(self._parameters(working.parameters)), indent)
        steps = {
            name: x
            for name, x in working.intermediates.items()
            if x is not working.result and not (isinstance(x, Mapping) and x == working.result)
        }
        yield from self._named("where", steps, indent)
        yield from self.lines(working.workings, indent + 4)
        yield from itemised(f"result {self.value(working.result)}", indent + 4, 9)

    def _parameters(self, sections: Mapping[str, object]) -> Iterator[tuple[str, object]]:
        for name, value in sections.items():
            if isinstance(value, Mapping) and len(value) <= _FIELDS:
                yield from self._parameters(value)
            elif name != "spec":
                yield name, value

    def _named(self, label: str, values: Mapping[str, object], indent: int) -> Iterator[str]:
        texts = [f"{name} = {self.value(value)}" for name, value in values.items()]
        if label == "spec" or sum(len(text) + 2 for text in texts) < 85 - indent:
            texts = ["; ".join(texts)] if texts else []
        for number, text in enumerate(texts):
            yield from itemised(f"{'' if number else label:7}{text}", indent + 4, 9)

    def value(self, value: object, depth: int = 0) -> str:
        """Any portable value on a line or two."""
        match value:
            case Decimal():
                return short(value)
            case None | bool():
                return str(value).lower()
            case Mapping():
                return self._mapping(value, depth)
            case tuple():
                return self._list(value, depth)
        return str(value)

    def _list(self, value: Sequence[object], depth: int) -> str:
        items = [self.value(item, depth + 1) for item in value[:_FIELDS]]
        if len(value) <= 2 or (len(value) <= _FIELDS and sum(map(len, items)) < WIDTH):
            return f"[{', '.join(items)}]"
        return f"[{items[0]}, ..., {self.value(value[-1], depth + 1)}] ({len(value)} in all)"

    def _mapping(self, value: Mapping[object, object], depth: int) -> str:
        keys = [key for key, item in value.items() if item is not None]
        limit = _FIELDS
        if any(key in self._ranks for key in keys) or len(keys) > 2 * _FIELDS:
            keys.sort(key=lambda key: self._ranks.get(str(key), len(self._ranks)))
            nested = depth or any(isinstance(item, Mapping | tuple) for item in value.values())
            limit = 1 if nested else _ITEMS - 1
        limit += len(keys) == limit + 1
        items = [f"{key}: {self.value(value[key], depth + 1)}" for key in keys[:limit]]
        more = [f"and {len(keys) - limit} more"] if len(keys) > limit else []
        return f"{{{', '.join(items + more)}}}"


def _citation(clause: Clause) -> str:
    numbered = short_id(clause.id).startswith(clause.section)
    return clause.id if numbered else f"{clause.id} ({clause.section})"

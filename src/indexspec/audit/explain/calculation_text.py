"""The workings of a day as text: long lists abridged, and repeated calls shown by example."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal

from indexspec.audit.explain.parts import Working
from indexspec.audit.explain.workings import scalars
from indexspec.audit.plaintext import counted, paragraph, short
from indexspec.model.register import Clause

_ITEMS, _FIELDS, _CALLS = 4, 8, 2


class CalculationText:
    """`ids` are the securities to show first. A call that meets one of `marks` is preferred."""

    def __init__(
        self, clauses: Sequence[Clause], ids: Sequence[str], marks: Collection[object]
    ) -> None:
        self._clauses = {clause.id: clause for clause in clauses}
        self._ranks = {id: rank for rank, id in enumerate(dict.fromkeys(ids))}
        self._marks = frozenset(marks)
        self._introduced: set[str] = set()

    def lines(self, workings: Sequence[Working], indent: int = 2) -> Iterator[str]:
        """The calls in their order. Of many calls of one function, a few stand for all."""
        calls: dict[str, list[int]] = {}
        for number, working in enumerate(workings):
            calls.setdefault(working.function, []).append(number)
        chosen = {name: self._examples(numbers, workings) for name, numbers in calls.items()}
        for number in sorted(number for numbers in chosen.values() for number in numbers):
            name = workings[number].function
            yield from self._call(workings[number], indent)
            if number == chosen[name][-1] and (rest := len(calls[name]) - len(chosen[name])):
                yield f"{' ' * indent}... and {counted(rest, 'more call')} of {name}"

    def _examples(self, numbers: list[int], workings: Sequence[Working]) -> list[int]:
        if len(numbers) <= _ITEMS:
            return numbers
        marked = [number for number in numbers if self._is_marked(workings[number])]
        return marked[:_CALLS] or numbers[-1:]

    def _is_marked(self, working: Working) -> bool:
        return not self._marks.isdisjoint(scalars((*working.inputs.values(), working.result)))

    def _call(self, working: Working, indent: int) -> Iterator[str]:
        if working.function == "rounded" and not working.clauses:
            number, places, ties = map(self.value, working.inputs.values())
            result = self.value(working.result)
            yield f"{' ' * indent}rounded {number} to {places} places ({ties}): {result}"
            return
        cited = [self._clauses.get(id, id) for id in working.clauses]
        heading = "; ".join(x if isinstance(x, str) else _citation(x) for x in cited)
        yield from paragraph(working.function + (f" [{heading}]" if heading else ""), indent, 6)
        if working.function not in self._introduced:
            self._introduced.add(working.function)
            yield from paragraph(working.formula, indent + 4)
        yield from self._named("input", working.inputs, indent)
        yield from self._named("spec", dict(self._parameters(working.parameters)), indent)
        steps = {name: x for name, x in working.intermediates.items() if x is not working.result}
        yield from self._named("where", steps, indent)
        yield from self.lines(working.workings, indent + 4)
        yield from paragraph(f"result {self.value(working.result)}", indent + 4, 7)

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
            yield from paragraph(f"{'' if number else label:7}{text}", indent + 4, 9)

    def value(self, value: object, depth: int = 0) -> str:
        """Any portable value on a line or two."""
        match value:
            case Decimal():
                return short(value)
            case None | bool():
                return str(value).lower()
            case Mapping():
                return self._mapping(value, depth)
            case tuple() if len(value) > (2 if value and isinstance(value[0], Mapping) else 5):
                ranked = [x for x in value if isinstance(x, str) and x in self._ranks]
                ends = sorted(ranked, key=self._ranks.__getitem__)[:2] or (value[0], value[-1])
                first, last = (self.value(x, depth + 1) for x in (ends[0], ends[-1]))
                return f"[{first}, ..., {last}] ({len(value)} in all)"
            case tuple():
                return f"[{', '.join(self.value(item, depth + 1) for item in value)}]"
        return str(value)

    def _mapping(self, value: Mapping[object, object], depth: int) -> str:
        keys = [key for key, item in value.items() if item is not None]
        limit = _FIELDS
        if not self._ranks.keys().isdisjoint(keys) or len(keys) > 2 * _FIELDS:
            keys.sort(key=lambda key: self._ranks.get(str(key), len(self._ranks)))
            nested = depth or any(isinstance(item, Mapping | tuple) for item in value.values())
            limit = 1 if nested else _ITEMS - 1
        limit += len(keys) == limit + 1
        items = [f"{key}: {self.value(value[key], depth + 1)}" for key in keys[:limit]]
        more = [f"and {len(keys) - limit} more"] if len(keys) > limit else []
        return f"{{{', '.join(items + more)}}}"


def _citation(clause: Clause) -> str:
    numbered = clause.id.partition("/")[2].startswith(clause.section)
    return clause.id if numbered else f"{clause.id}, section {clause.section}"

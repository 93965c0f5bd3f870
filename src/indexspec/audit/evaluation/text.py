"""An evaluation as text: the clause, the working, and last the result in full."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from indexspec.audit.explain.calculation_text import CalculationText
from indexspec.audit.explain.parts import Working
from indexspec.audit.plaintext import itemised, paragraph, short
from indexspec.model.register import Register


def evaluation_lines(working: Working, register: Register) -> Iterator[str]:
    """The report of `evaluate`."""
    for clause in map(register.clause, working.clauses):
        yield from paragraph(f"{clause.id}: {clause.text}", hang=2)
    yield from ("", "Working")
    yield from CalculationText(register.clauses, (), {}).lines([working])
    yield ""
    if isinstance(working.result, Mapping) and working.result:
        yield "Result"
        for key, value in working.result.items():
            yield from itemised(f"{key}: {_in_full(value)}", 2, 2)
    else:
        yield from (line[1:] for line in itemised(f"Result: {_in_full(working.result)}", 1, 2))


def _in_full(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return short(value)
        case Mapping() if value:
            named = (f"{key}: {_in_full(x)}" for key, x in value.items() if x is not None)
            return f"[{', '.join(named)}]"
        case tuple() if value:
            return f"[{', '.join(map(_in_full, value))}]"
        case None | tuple() | Mapping():
            return "none"
    return str(value)

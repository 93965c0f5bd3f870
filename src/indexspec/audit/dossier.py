"""All that is known of one clause: its text, readings, functions, fixtures and passages."""

from collections.abc import Iterator, Mapping

from attrs import frozen

from indexspec.audit.document import DocumentCheck, Passage
from indexspec.audit.document.text import passage_lines
from indexspec.audit.document.ties import load_ties
from indexspec.audit.evaluation.arguments import arguments_of
from indexspec.audit.evaluation.examples import example_command
from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.audit.functions import formula_of, functions_of
from indexspec.audit.plaintext import paragraph, short_id
from indexspec.files.specs import load_register, load_spec
from indexspec.model.display import counted
from indexspec.model.register import Clause, Reading


@frozen(kw_only=True)
class FunctionEntry:
    """A clause function. `arguments` says what to type for each, and `example` is a command."""

    name: str
    module: str
    formula: str
    arguments: Mapping[str, str]
    example: str


@frozen(kw_only=True)
class Dossier:
    """`tied` counts the clause's passages in the register; `passages` are those of a given copy."""

    document: str
    clause: Clause
    readings: tuple[Reading, ...]
    chosen: Mapping[str, str]
    functions: tuple[FunctionEntry, ...]
    fixtures: tuple[Fixture, ...]
    tied: int
    passages: tuple[Passage, ...]


def dossier(index: str, id: str, check: DocumentCheck | None = None) -> Dossier:
    """The dossier of a clause, whose id may lack the index's name."""
    spec, register = load_spec(index), load_register(index)
    prefix = f"{register.guideline}/"
    clause = register.clause(prefix + id.removeprefix(prefix))
    readings = tuple(reading for reading in register.readings if reading.clause == clause.id)
    functions = (
        FunctionEntry(
            name=function.__name__,
            module=function.__module__,
            formula=formula_of(function),
            arguments={name: x.description for name, x in arguments_of(function, spec).items()},
            example=example_command(index, spec, function),
        )
        for function in functions_of(clause.id)
    )
    return Dossier(
        document=f"{register.title} ({register.version})",
        clause=clause,
        readings=readings,
        chosen={x.switch: getattr(spec.readings, x.switch) for x in readings if x.switch},
        functions=tuple(functions),
        fixtures=tuple(x for x in load_fixtures(register.guideline) if clause.id in x.clauses),
        tied=sum(clause.id in tie.clauses for tie in load_ties(register.guideline).passages),
        passages=check.passages_of(clause.id) if check else (),
    )


def dossier_lines(dossier: Dossier) -> Iterator[str]:
    """The report of `clauses INDEX CLAUSE`."""
    clause = dossier.clause
    yield f"{clause.id} ({clause.kind})"
    yield from paragraph(f"{dossier.document}, section {clause.section}")
    yield ""
    yield from (*paragraph(clause.text, 2), *paragraph(clause.note and f"Note: {clause.note}", 2))
    for reading in dossier.readings:
        yield from ("", f"Reading {reading.id} ({reading.kind})")
        yield from _reading_lines(reading, dossier.chosen.get(reading.switch, ""))
    for function in dossier.functions:
        yield from ("", f"Function {function.name}, in {function.module}")
        yield from _function_lines(function)
    for fixture in dossier.fixtures:
        yield from ("", f"Fixture {short_id(fixture.id)} ({fixture.origin})")
        yield from paragraph(fixture.derivation, 2)
    yield ""
    yield from passage_lines(dossier.passages, everything=True)
    if dossier.tied and not dossier.passages:
        tied = counted(dossier.tied, "passage")
        yield f"It is tied to {tied} of the document: see them with --document FILE."


def _reading_lines(reading: Reading, chosen: str) -> Iterator[str]:
    yield from paragraph(reading.question, 2)
    yield from paragraph(f"Default: {reading.default}", 2, 2)
    yield from paragraph(f"Why: {reading.reason}", 2, 2)
    for value, meaning in reading.alternatives.items():
        mark = " (chosen in this spec)" if value == chosen else ""
        yield from paragraph(f"--reading {reading.switch}={value}{mark}: {meaning}", 2, 2)


def _function_lines(function: FunctionEntry) -> Iterator[str]:
    yield from paragraph(function.formula, 2)
    width = max(map(len, function.arguments), default=0)
    for name, description in function.arguments.items():
        yield from paragraph(f"{name:{width}}  {description}", 4, width + 2)
    if function.example:
        yield from ("  Try:", f"    {function.example}")

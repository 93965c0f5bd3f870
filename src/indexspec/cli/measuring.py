"""The command `readings`."""

from collections.abc import Iterator, Sequence

import click

from indexspec.audit.alternatives import meaning, other_readings, register_of
from indexspec.audit.plaintext import basis_points, paragraph
from indexspec.audit.readings import ReadingEffect, measure_readings
from indexspec.cli.options import Job, format_option, job_arguments
from indexspec.cli.printing import chosen_format, print_report, print_table, print_verdict
from indexspec.files.results import Table, shown
from indexspec.model.display import counted, some
from indexspec.model.register import Reading
from indexspec.model.spec import Spec

_LISTED = ("reading", "kind", "clause", "question", "default", "reason", "alternative", "meaning")
_MEASURED = ("days_changed", "last_bp", "largest_bp", "largest_on", "problem")


@click.command()
@job_arguments(data_required=False)
@format_option
def readings(job: Job, output_format: str | None) -> None:
    """List a guideline's ambiguities and errata; with DATA, measure each alternative."""
    register, measured = register_of(job.spec), job.folder is not None
    effects = (
        measure_readings(job.spec, job.load(), end=job.end)
        if measured
        else [ReadingEffect(switch=x.switch, value=x.value) for x in other_readings(job.spec)]
    )
    listed = [(x, [e for e in effects if e.switch == x.switch]) for x in register.readings]
    if chosen_format(output_format) == "table":
        listed.sort(key=lambda entry: not entry[1])
        blocks = [_block(x, register.clause(x.clause).section, own, job.spec) for x, own in listed]
        if output_format is None and listed:
            blocks = [_summary(listed)]
        print_report("\n\n".join(map("\n".join, blocks)) or "No readings are registered.")
        print_verdict(_verdict(len(listed), effects, measured), output_format)
        return
    columns = (*_LISTED, *(_MEASURED if measured else ()))
    rows = [row[: len(columns)] for reading, own in listed for row in _rows(reading, own)]
    print_table(Table(columns, rows), output_format)


def _summary(listed: Sequence[tuple[Reading, Sequence[ReadingEffect]]]) -> Iterator[str]:
    for reading, effects in listed:
        for effect in effects:
            option = f"--reading {effect.switch}={effect.value}"
            yield from paragraph(f"{option}: {meaning(reading, effect.value)}", 0, 2)
            yield from paragraph(_outcome(effect), 2, 2)
    if fixed := [reading.id for reading, effects in listed if not effects]:
        yield from paragraph(f"Without an alternative: {some(fixed)}.", 0, 2)
    yield "--format table gives each reading with its question and reason."


def _verdict(readings: int, effects: Sequence[ReadingEffect], measured: bool) -> str:
    text = f"{counted(readings, 'reading')}, {counted(len(effects), 'alternative')}"
    changing, failing = (
        sum(bool(x.days_changed) for x in effects),
        sum(bool(x.problem) for x in effects),
    )
    outcome = f"; levels change under {changing}" + f", and {failing} cannot run" * bool(failing)
    return f"{text}{outcome * measured}."


def _rows(x: Reading, effects: Sequence[ReadingEffect]) -> Iterator[tuple[object, ...]]:
    listed = (x.id, x.kind, x.clause, x.question, x.default, x.reason)
    if not effects:
        yield (*listed, "", "", None, None, None, None, "")
    for e in effects:
        yield (
            *(*listed, f"{e.switch}={e.value}", meaning(x, e.value), e.days_changed),
            *(shown(e.last_bp), shown(e.largest_bp), e.largest_on, e.problem),
        )


def _block(
    reading: Reading, section: str, effects: Sequence[ReadingEffect], spec: Spec
) -> Iterator[str]:
    yield from paragraph(f"{reading.id}: {reading.kind} in {reading.clause} ({section})", 0, 4)
    yield from paragraph(reading.question, 2)
    yield from paragraph(f"Default: {reading.default}", 2, 2)
    yield from paragraph(f"Reason: {reading.reason}", 2, 2)
    if (taken := getattr(spec.readings, reading.switch, "")) in reading.alternatives:
        yield from paragraph(f"Taken here: {meaning(reading, taken)}", 2, 2)
    for effect in effects:
        option = f"--reading {effect.switch}={effect.value}"
        yield from paragraph(f"{option}: {meaning(reading, effect.value)}", 2, 2)
        yield from paragraph(_outcome(effect), 4, 2)


def _outcome(effect: ReadingEffect) -> str:
    if effect.problem:
        return f"Cannot run on this data: {effect.problem}"
    if not effect.days_changed:
        return "" if effect.days_changed is None else "Effect: none on this data."
    changed = counted(effect.days_changed, "level")
    if effect.largest_on is None:
        return f"Effect: {changed} calculated under only one of the two; the others are equal."
    return (
        f"Effect: {basis_points(effect.last_bp)} bp on the last day, at most "
        f"{basis_points(effect.largest_bp)} bp on {effect.largest_on}; {changed} changed."
    )

"""The command `verify`."""

import sys
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path

import click

from indexspec.audit import verification
from indexspec.audit.conformance import TIMEOUT, TOLERANCE, ExternalEngine
from indexspec.audit.document import check_document
from indexspec.audit.own_fixtures import own_cases
from indexspec.audit.reports import terminal
from indexspec.audit.reports.verifying import report_format
from indexspec.audit.runner import run_fixture
from indexspec.cli.options import INDEX, PATH, format_option, parse_number
from indexspec.cli.printing import chosen_format, print_note, print_table
from indexspec.files.output import pending_file
from indexspec.files.specs import index_names
from indexspec.model.errors import InputError, Source


@click.command()
@click.argument("index", type=INDEX, required=False)
@click.option(
    "--report",
    "reports",
    type=PATH,
    multiple=True,
    help="Write the evidence as .html, .json or .xml (JUnit). May be repeated.",
)
@click.option("--document", type=PATH, help="Your copy of the guideline, as text or PDF.")
@click.option("--fixtures", type=PATH, help="A folder of your own cases to run as well.")
@click.option("--against", metavar="COMMAND", help="Test this program in place of the library.")
@click.option(
    "--timeout", type=parse_number, metavar="S", help=f"Seconds per fixture. Default: {TIMEOUT}."
)
@click.option(
    "--tolerance", type=parse_number, metavar="X", help=f"Relative. Default: {TOLERANCE:g}."
)
@click.option("--allow-partial", is_flag=True, help="Exit with 0 if a partial answer is right.")
@click.option("--all", "everything", is_flag=True, help="On a terminal, list every clause.")
@format_option
def verify(
    index: str | None,
    reports: tuple[Path, ...],
    document: Path | None,
    fixtures: Path | None,
    against: str | None,
    timeout: Decimal | None,
    tolerance: Decimal | None,
    allow_partial: bool,
    everything: bool,
    output_format: str | None,
) -> None:
    """Run the golden fixtures of one guideline, or of all, and account for every clause.

    INDEX may be a spec file, which passes only with the guideline's parameters.
    """
    writers = {path: report_format(path) for path in reports}  # refuses a name before the work
    if document and any(path.resolve() == document.resolve() for path in reports):
        raise click.UsageError("--report would overwrite the --document")
    if allow_partial and against is None:
        raise click.UsageError("--allow-partial applies only with --against")
    runner = _engine(against, timeout, tolerance) or run_fixture
    if index is None and document:
        index = _index_of(document)
    names = index_names() if index is None else (index,)
    with_cases = {x.index for x in own_cases(fixtures, None)} if fixtures and not index else names
    outcomes = [
        verification.verify(
            name,
            runner=runner,
            fixtures=fixtures if name in with_cases else None,
            document=document,
        )
        for name in names
    ]
    with ExitStack() as together:
        for path, writer in writers.items():
            together.enter_context(pending_file(path, writer(outcomes)))
    is_brief = sys.stdout.isatty() and not (everything or output_format)
    table = terminal.totals_table(outcomes) if is_brief else terminal.clause_table(outcomes)
    print_table(table, chosen_format(output_format))
    for line in terminal.notes(outcomes, is_brief=is_brief):
        print_note(line)
    if index is not None and index != outcomes[0].register.guideline:
        which = "golden fixtures" if fixtures else "fixtures"
        print_note(f"The {which} use the built-in spec, not the parameters of {index}")
    print_note(terminal.verdict(outcomes))
    status = verification.overall(outcomes)
    if status != "passed" and not (status == "partial" and allow_partial):
        raise SystemExit(1)


def _engine(
    command: str | None, timeout: Decimal | None, tolerance: Decimal | None
) -> ExternalEngine | None:
    given = {"timeout": timeout, "tolerance": tolerance}
    limits = {name: limit for name, limit in given.items() if limit is not None}
    if command is None and limits:
        raise click.UsageError(f"--{next(iter(limits))} applies only with --against")
    return None if command is None else ExternalEngine(command, **limits)


def _index_of(document: Path) -> str:
    check = check_document(index_names()[0], document)
    if check.is_other_document and not check.resembles:
        cause = "is none of the built-in guidelines, or too little of one to tell"
        raise InputError(cause, Source(file=str(document)), "Name the index after `verify`")
    return check.resembles or check.index

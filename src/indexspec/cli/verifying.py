"""The command `verify`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path

import click

from indexspec.audit import verification
from indexspec.audit.conformance import TIMEOUT, TOLERANCE, ExternalEngine
from indexspec.audit.reports.evidence import overall
from indexspec.audit.reports.rendering import visible
from indexspec.audit.reports.verifying import report_format
from indexspec.audit.runner import run_fixture
from indexspec.cli.options import PATH, format_option, parse_number
from indexspec.cli.printing import chosen_format, print_note, print_table
from indexspec.files.output import pending_file
from indexspec.files.results import Table
from indexspec.files.specs import index_names

_OUTCOMES = ("passed", "failed", "unsupported")


@click.command()
@click.argument("index", required=False)
@click.option(
    "--report",
    "reports",
    type=PATH,
    multiple=True,
    help="Write the evidence as .html, .json or .xml (JUnit). May be repeated.",
)
@click.option("--against", metavar="COMMAND", help="Test this program in place of the library.")
@click.option(
    "--timeout", type=parse_number, metavar="S", help=f"Seconds per fixture. Default: {TIMEOUT}."
)
@click.option(
    "--tolerance", type=parse_number, metavar="X", help=f"Relative. Default: {TOLERANCE:g}."
)
@format_option
def verify(
    index: str | None,
    reports: tuple[Path, ...],
    against: str | None,
    timeout: Decimal | None,
    tolerance: Decimal | None,
    output_format: str | None,
) -> None:
    """Run the golden fixtures of one guideline, or of all, and account for every clause."""
    writers = {path: report_format(path) for path in reports}  # refuses a name before the work
    engine = _engine(against, timeout, tolerance)
    outcomes = []
    for name in index_names() if index is None else (index,):
        outcomes.append(outcome := verification.verify(name, runner=engine or run_fixture))
        print_note(visible("\n".join(_summary(outcome))))
        if name != outcome.register.guideline:
            print_note(f"The fixtures use the built-in spec, not the parameters of {name}")
    with ExitStack() as together:
        for path, writer in writers.items():
            together.enter_context(pending_file(path, writer(outcomes)))
    status = overall(outcomes)
    if status == "unsupported":
        print_note("FAILED: the engine supports no fixture, so nothing was verified")
    print_table(_engine_table(outcomes) if engine else _own_table(outcomes), output_format)
    if chosen_format(output_format) == "table":
        print_note(f"Result: {status}")  # the summaries have scrolled out of sight
    if status != "passed":
        raise SystemExit(1)


def _engine(
    command: str | None, timeout: Decimal | None, tolerance: Decimal | None
) -> ExternalEngine | None:
    given = {"timeout": timeout, "tolerance": tolerance}
    limits = {name: limit for name, limit in given.items() if limit is not None}
    if command is None and limits:
        raise click.UsageError(f"--{next(iter(limits))} applies only with --against")
    return None if command is None else ExternalEngine(command, **limits)


def _own_table(outcomes: Sequence[verification.Verification]) -> Table:
    rows = [
        (one.clause.id, one.clause.kind, " ".join(one.functions), len(one.fixtures), one.status)
        for outcome in outcomes
        for one in outcome.clauses
    ]
    return Table(("clause", "kind", "function", "fixtures", "result"), rows)


def _engine_table(outcomes: Sequence[verification.Verification]) -> Table:
    rows = []
    for one in (one for outcome in outcomes for one in outcome.clauses):
        counts = Counter[str](result.status for result in one.fixtures)
        rows.append((one.clause.id, one.clause.kind, *(counts[x] for x in _OUTCOMES), one.status))
    return Table(("clause", "kind", *_OUTCOMES, "result"), rows)


def _summary(outcome: verification.Verification) -> Iterator[str]:
    # An engine that cannot start up fails every fixture alike; say so once.
    alike: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for result in outcome.fixtures:
        alike.setdefault((result.status, result.problems), []).append(result.fixture.id)
    for (status, problems), (first, *others) in alike.items():
        where = f"{first} and {len(others)} more" if others else first
        yield from (f"{status.upper()} {where}: {problem}" for problem in problems)
    yield from (f"UNVERIFIED {x.clause.id}" for x in outcome.clauses if x.status == "unverified")
    yield from (f"INCONSISTENT {problem}" for problem in outcome.problems)
    counts = Counter[str](result.status for result in outcome.fixtures)
    rest = "".join(f", {counts[status]} {status}" for status in _OUTCOMES[1:] if counts[status])
    yield (
        f"{outcome.register.guideline}: {len(outcome.clauses)} clauses, "
        f"{counts['passed']} of {len(outcome.fixtures)} fixtures passed{rest}"
    )

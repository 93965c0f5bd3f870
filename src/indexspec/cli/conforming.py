"""The command `conform`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from indexspec.audit import conform as checks
from indexspec.audit.conform.folders import LEVELS
from indexspec.audit.conform.levels import TOLERANCE
from indexspec.audit.conform.text import verdict
from indexspec.audit.conformance import TIMEOUT
from indexspec.audit.reports.conforming import conformance_format, conformance_json
from indexspec.cli.options import (
    INDEX,
    PATH,
    chosen_readings,
    parse_number,
    reading_option,
    report_format_option,
)
from indexspec.cli.printing import print_document, print_note, print_report, print_table
from indexspec.cli.progress import showing_progress
from indexspec.files.output import command_line, pending_file
from indexspec.files.results import Table
from indexspec.model.display import counted

_OUT = Path("disagreements")
_CHOOSING, _JUDGING = ("cases", "random", "seed"), ("out", "tolerance", "report")
_OPTIONS_OF = {
    "engine": (*_CHOOSING, *_JUDGING, "timeout", "jobs"),
    "write": _CHOOSING,
    "judge": _JUDGING,
}


@click.command()
@click.argument("index", type=INDEX)
@click.option("--engine", metavar="'COMMAND {}'", help="Prints date,level for the folder {}.")
@click.option("--write", type=PATH, help="Write the cases into this new folder instead.")
@click.option("--judge", type=PATH, help=f"Judge the {LEVELS} in each case written there.")
@reading_option
@click.option("--cases", metavar="PATTERN", help="Only those named so, such as '4.3.*'.")
@click.option("--random", type=click.IntRange(0), metavar="N", help="Add N generated scenarios.")
@click.option("--seed", type=int, metavar="S", help="That of the first scenario. Default: 0.")
@click.option("--out", type=PATH, help=f"Save disagreements here. Default with --random: {_OUT}.")
@click.option(
    "--report",
    type=PATH,
    multiple=True,
    help="Write .html, .json or .xml (JUnit). May be repeated.",
)
@click.option(
    "--tolerance",
    type=parse_number,
    metavar="X",
    help=f"Relative, on top of the rounding. Default: {TOLERANCE:g}.",
)
@click.option(
    "--timeout", type=parse_number, metavar="S", help=f"Seconds per case. Default: {TIMEOUT}."
)
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="Default: one for each core.")
@report_format_option
def conform(
    index: str, reading: tuple[tuple[str, str], ...], output_format: str, **given: Any
) -> None:
    """Check an engine that only gives levels, and trace its faults to their clauses.

    Each case is a data folder that also holds spec.toml. INDEX is a built-in name.
    """
    options = {name: value for name, value in given.items() if value not in (None, ())}
    way = _way(options)
    target, options["readings"] = options.pop(way), chosen_readings(reading)
    if way == "write":
        written = checks.write_cases(index, target, **options)
        command = command_line(["indexspec", "conform", index, "--judge", str(target)])
        print_note(
            f"Wrote {counted(len(written), 'case')}. Put a {LEVELS} in each, then: {command}"
        )
        return
    writers = {path: conformance_format(path) for path in options.pop("report", ())}
    if options.get("random"):
        options.setdefault("out", _OUT)
    check = checks.conform if way == "engine" else checks.judge_cases
    with showing_progress(logged=20) as progress:
        found = check(index, target, progress=progress, **options)
    _print(found, output_format)
    with ExitStack() as together:
        for path, writer in writers.items():
            together.enter_context(pending_file(path, writer(found)))
    if not found.passed:
        raise SystemExit(1)


def _way(options: dict[str, Any]) -> str:
    ways = [name for name in _OPTIONS_OF if name in options]
    if len(ways) != 1:
        raise click.UsageError("give one of --engine, --write and --judge")
    if unused := [name for name in options if name not in (ways[0], *_OPTIONS_OF[ways[0]])]:
        raise click.UsageError(f"--{unused[0]} does not apply with --{ways[0]}")
    if "seed" in options and "random" not in options:
        raise click.UsageError("--seed applies only with --random")
    return ways[0]


def _print(found: checks.Conformance, output_format: str) -> None:
    match output_format:
        case "json":
            print_document(conformance_json(found))
        case "csv":
            rows = [(x.clause.id, len(x.cases), x.status, x.detail) for x in found.clauses]
            print_table(Table(("clause", "cases", "result", "detail"), rows), "csv")
            print_note(verdict(found))
        case _:
            print_report(str(found))

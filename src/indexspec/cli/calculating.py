"""The commands `run`, `review` and `intraday`."""

import datetime
from contextlib import nullcontext
from pathlib import Path

import click
from attrs import evolve

from indexspec.cli.cautions import held_back
from indexspec.cli.options import PATH, Job, date_option, format_option, job_arguments
from indexspec.cli.printing import (
    chosen_format,
    print_report,
    print_table,
    print_verdict,
    print_warnings,
)
from indexspec.cli.strictness import strict_options
from indexspec.engine.calculation import intraday_of, review_of
from indexspec.engine.loop import bind, calculate
from indexspec.engine.strictness import Strictness
from indexspec.files.results import level_table, review_table
from indexspec.files.single import read_quotes
from indexspec.files.states import StateFile, load_state
from indexspec.model.display import counted
from indexspec.model.results import Result


@click.command()
@job_arguments()
@click.option("--out", type=PATH, help="Write levels, holdings, events, manifest and report here.")
@click.option("--layers", is_flag=True, help="Also print the back-test mark and every layer.")
@click.option("--resume", type=PATH, help="Continue from a saved state.")
@click.option("--save-state", "state_file", type=PATH, help="Save the last day's state.")
@strict_options
@format_option
def run(
    job: Job,
    out: Path | None,
    layers: bool,
    resume: Path | None,
    state_file: Path | None,
    strictness: Strictness,
    output_format: str | None,
) -> None:
    """Calculate the level of every day."""
    if out and state_file:
        _require_apart(out, state_file)
    target = StateFile(state_file) if state_file else None
    state = load_state(job.spec, resume) if resume else None
    data = job.load()
    result = calculate(bind(job.spec, data), job.end, state)
    strictness.enforce(result.warnings)
    print_warnings(result.warnings)
    # The state moves on last, so that a day that failed anywhere can be run again.
    with target.saving(result.state) if target else nullcontext():
        if out:
            from indexspec.audit.export import write_result  # the report's templates load slowly

            write_result(job.spec, data, result, out, resume=state, options=job.options)
        print_table(level_table(result.levels, layers=layers), output_format)
        print_verdict(_verdict(result), output_format)


def _verdict(result: Result) -> str:
    last = result.levels[-1]
    level = "No level" if last.value is None else f"Level {last.value:f} ({last.status})"
    unofficial = sum(x.status != "official" for x in result.levels)
    days = counted(len(result.levels), "day") + f", {unofficial} not official" * bool(unofficial)
    warnings = counted(len(result.warnings), "warning")
    return f"{level} on {last.date}; {days}; {warnings}."


def _require_apart(out: Path, state_file: Path) -> None:
    from indexspec.audit.export import RESULT_FILES

    folder = out.resolve()
    if state_file.resolve() in (folder, *folder.parents, *(folder / x for x in RESULT_FILES)):
        raise click.UsageError(f"--out needs the path of --save-state, {state_file}, for itself")


@click.command()
@job_arguments()
@date_option
@strict_options
@format_option
def review(job: Job, day: datetime.date, strictness: Strictness, output_format: str | None) -> None:
    """Select and weight for one selection day, with a reason for every candidate."""
    job.require_within(day)
    index = bind(job.spec, job.load())
    outcome = review_of(index, day)
    strictness.enforce(outcome.warnings)
    print_warnings(outcome.warnings)
    if chosen_format(output_format) == "table":
        from indexspec.audit.reviews.text import review_text  # a program's CSV does not need it

        print_report(review_text(index, outcome, whole=output_format is not None))
    else:
        print_table(review_table(outcome), output_format)


@click.command()
@job_arguments()
@click.argument("quotes", type=PATH)
@click.option("--state", type=PATH, required=True, help="The state of the last close.")
@strict_options
@format_option
def intraday(
    job: Job, quotes: Path, state: Path, strictness: Strictness, output_format: str | None
) -> None:
    """Value the index at current QUOTES: a table of id,price or id,bid,ask."""
    last_close = load_state(job.spec, state)
    with held_back() as cautions:
        prices = read_quotes(quotes, options=job.options)
    job = evolve(job, warnings=(*job.warnings, *cautions))
    result = intraday_of(bind(job.spec, job.load()), last_close, prices)
    job.require_within(result.levels[-1].date)
    strictness.enforce(result.warnings)
    print_warnings(result.warnings)
    print_table(level_table(result.levels), output_format)

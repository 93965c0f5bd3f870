"""The commands `run`, `review` and `intraday`."""

import datetime
from pathlib import Path

import click

from indexspec.cli.options import Job, date_option, format_option, job_arguments
from indexspec.cli.printing import print_table, print_warnings
from indexspec.engine.calculation import intraday_of, review_of
from indexspec.engine.loop import bind, calculate
from indexspec.files.results import level_table, review_table
from indexspec.files.single import read_quotes
from indexspec.files.states import load_state, save_state

_PATH = click.Path(path_type=Path)


@click.command()
@job_arguments()
@click.option("--out", type=_PATH, help="Write levels, holdings, events, manifest and report here.")
@click.option("--layers", is_flag=True, help="Also print the back-test mark and every layer.")
@click.option("--resume", type=_PATH, help="Continue from a saved state.")
@click.option("--save-state", "state_file", type=_PATH, help="Save the last day's state.")
@format_option
def run(
    job: Job,
    out: Path | None,
    layers: bool,
    resume: Path | None,
    state_file: Path | None,
    output_format: str | None,
) -> None:
    """Calculate the level of every day."""
    state = load_state(job.spec, resume) if resume else None
    data = job.load()
    result = calculate(bind(job.spec, data), job.end, state)
    print_warnings(result.warnings)
    if out:
        from indexspec.audit.export import write_result  # the report's templates load slowly

        write_result(job.spec, data, result, out)
    if state_file:
        save_state(result.state, state_file)
    print_table(level_table(result.levels, layers=layers), output_format)


@click.command()
@job_arguments()
@date_option
@format_option
def review(job: Job, day: datetime.date, output_format: str | None) -> None:
    """Select and weight for one selection day, with a reason for every candidate."""
    outcome = review_of(bind(job.spec, job.load()), day)
    print_warnings(outcome.warnings)
    print_table(review_table(outcome), output_format)


@click.command()
@job_arguments()
@click.argument("quotes", type=_PATH)
@click.option("--state", type=_PATH, required=True, help="The state of the last close.")
@format_option
def intraday(job: Job, quotes: Path, state: Path, output_format: str | None) -> None:
    """Value the index at current QUOTES: a table of id,price or id,bid,ask."""
    last_close = load_state(job.spec, state)
    prices = read_quotes(quotes, options=job.options)
    result = intraday_of(bind(job.spec, job.load()), last_close, prices)
    print_warnings(result.warnings)
    print_table(level_table(result.levels), output_format)

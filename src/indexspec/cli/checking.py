"""The command `check`."""

import click

from indexspec.audit import checking
from indexspec.cli.options import Job, format_option, job_arguments
from indexspec.cli.printing import print_note, print_progress, print_table
from indexspec.files.results import Table


@click.command()
@job_arguments()
@format_option
def check(job: Job, output_format: str | None) -> None:
    """Report all the problems of a data folder, each with its file, row, cause and remedy."""
    assert job.folder is not None
    problems = checking.check(
        job.spec, job.folder, end=job.end, options=job.options, progress=print_progress
    )
    rows = [
        (x.severity, x.source and x.source.file, x.source and x.source.row, x.cause, x.remedy)
        for x in problems
    ]
    print_table(Table(("severity", "file", "row", "cause", "remedy"), rows), output_format)
    errors = sum(problem.severity == "error" for problem in problems)
    print_note(f"errors: {errors}, warnings: {len(problems) - errors}")
    if errors:
        raise SystemExit(2)

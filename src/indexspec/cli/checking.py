"""The command `check`."""

from pathlib import Path

import click

from indexspec.audit import checking
from indexspec.cli.options import PATH, Job, format_option, job_arguments
from indexspec.cli.printing import print_note, print_progress, print_table
from indexspec.cli.strictness import strict_options
from indexspec.engine.strictness import Strictness
from indexspec.files.results import Table
from indexspec.files.states import load_state


@click.command()
@job_arguments()
@click.option("--resume", type=PATH, help="Check the days after a saved state.")
@strict_options
@format_option
def check(job: Job, resume: Path | None, strictness: Strictness, output_format: str | None) -> None:
    """Report all the problems of a data folder, each with its file, row, cause and remedy."""
    assert job.folder is not None
    problems = checking.check(
        job.spec,
        job.folder,
        end=job.end,
        resume=load_state(job.spec, resume) if resume else None,
        basket=job.basket,
        options=job.options,
        progress=print_progress,
        strict=strictness.strict,
        allow=strictness.allow,
    )
    problems += tuple(checking.warning_problem(x, strictness) for x in job.warnings)
    places = ((x.source.file, x.source.row) if x.source else (None, None) for x in problems)
    rows = [
        (x.severity, *at, x.cause, x.remedy, x.code) for x, at in zip(problems, places, strict=True)
    ]
    print_table(Table(("severity", "file", "row", "cause", "remedy", "code"), rows), output_format)
    errors = sum(problem.severity == "error" for problem in problems)
    print_note(f"errors: {errors}, warnings: {len(problems) - errors}")
    if errors:
        raise SystemExit(2)

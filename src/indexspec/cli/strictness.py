"""The options `--strict` and `--allow`."""

import functools
from typing import Any

import click

from indexspec.cli.options import Command, Job
from indexspec.engine.strictness import strictness_for
from indexspec.guidelines.lookup import find_guideline

_STRICT = click.option("--strict", is_flag=True, help="Treat any warning as an error.")
_ALLOW = click.option(
    "--allow",
    multiple=True,
    metavar="CODE",
    help="Exempt one code of warning from --strict. May be repeated.",
)


def strict_options(command: Command) -> Command:
    """Add both options to a command that takes a `Job`; it gets them as `strictness`."""

    @functools.wraps(command)
    def with_strictness(job: Job, strict: bool, allow: tuple[str, ...], **given: Any) -> None:
        strictness = strictness_for(find_guideline(job.spec.guideline), strict, allow)
        command(job, strictness=strictness, **given)

    return _STRICT(_ALLOW(with_strictness))

"""The arguments and options that commands share."""

import datetime
import functools
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

import click
from attrs import evolve, fields_dict, frozen
from click.shell_completion import CompletionItem

from indexspec.cli.cautions import held_back
from indexspec.cli.printing import print_progress
from indexspec.engine.strictness import explained_by
from indexspec.files.baskets import read_basket
from indexspec.files.folder import ReadOptions, load_data
from indexspec.files.guideline_file import load_guideline
from indexspec.files.specs import index_names, load_spec
from indexspec.guidelines.lookup import providing
from indexspec.model.baskets import PublishedBasket
from indexspec.model.data import MarketData
from indexspec.model.errors import InputError
from indexspec.model.fields import to_decimal
from indexspec.model.results import Caution
from indexspec.model.spec import Spec

Command = Callable[..., None]


def parse_date(text: str) -> datetime.date:
    """A date on the command line."""
    with suppress(ValueError):
        if "W" not in text:  # a week, which would be taken for its Monday
            return datetime.date.fromisoformat(text)
    raise click.BadParameter(f"'{text}' is not a date such as 2020-06-19")


def parse_number(text: str) -> Decimal:
    """A number on the command line."""
    try:
        return to_decimal(text)
    except InputError as error:
        raise click.BadParameter(error.cause) from None


def parse_reading(text: str) -> tuple[str, str]:
    """A reading on the command line."""
    key, equals, value = text.partition("=")
    if not equals:
        raise click.BadParameter(f"'{text}' is not KEY=VALUE; `indexspec readings` lists them")
    return key.strip().replace("-", "_"), value.strip()


def chosen_readings(given: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The values of a repeated `--reading`."""
    readings: dict[str, str] = {}
    for key, value in given:
        if readings.setdefault(key, value) != value:
            raise click.UsageError(f"--reading gives {key} as both {readings[key]} and {value}")
    return readings


@frozen(kw_only=True)
class Job:
    """What INDEX, DATA and the shared options ask for. `warnings` are of files outside DATA."""

    spec: Spec
    folder: Path | None
    end: datetime.date | None
    options: ReadOptions
    basket: PublishedBasket | None = None
    warnings: tuple[Caution, ...] = ()

    def load(self) -> MarketData:
        """Read the data folder."""
        if self.folder is None:
            raise click.UsageError("DATA is missing")
        with explained_by(self.warnings):
            data = load_data(self.spec, self.folder, options=self.options, progress=print_progress)
        if not (self.basket or self.warnings):
            return data
        return evolve(data, basket=self.basket, warnings=(*self.warnings, *data.warnings))

    def require_within(self, day: datetime.date) -> None:
        """Refuse a day that `--end` excludes."""
        if self.end is not None and day > self.end:
            raise click.UsageError(f"the day to calculate, {day}, is after --end {self.end}")


class _PathType(click.ParamType):  # type: ignore[type-arg]  # not generic before click 8.4
    name = "path"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        if not value:  # an unset shell variable must not mean the working directory
            raise click.BadParameter("the path is empty")
        return Path(value)

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        return [CompletionItem(incomplete, type="file")]


class _PageType(_PathType):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        if (path := super().convert(value, param, ctx)).suffix.lower() not in (".html", ".htm"):
            raise click.BadParameter("this is a page, so its name must end in .html")
        return path


class _IndexType(click.ParamType):  # type: ignore[type-arg]  # not generic before click 8.4
    name = "index"

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        # A shell that is asked for files drops the other suggestions, so it is one or the other.
        names = [CompletionItem(name) for name in index_names() if name.startswith(incomplete)]
        return names or [CompletionItem(incomplete, type="file")]


PATH, PAGE, INDEX = _PathType(), _PageType(), _IndexType()


def formats(help: str, default: str | None = None) -> Callable[[Command], Command]:
    """The option `--format`, with a command's own default."""
    choices = click.Choice(["table", "csv", "json"])
    return click.option("--format", "output_format", type=choices, default=default, help=help)


format_option = formats("Default: a summary on a terminal, CSV when piped. table has every row.")
report_format_option = formats(
    "Default: table, the report for reading, also when piped. json is unabridged.", "table"
)
variant_option = click.option("--variant", help="For armada-reit: price, gross or net.")
reading_option = click.option(
    "--reading",
    type=parse_reading,
    multiple=True,
    metavar="KEY=VALUE",
    help="Take an alternative reading. May be repeated.",
)
date_option = click.option("--date", "day", type=parse_date, metavar="DATE", required=True)

_OPTIONS = (
    click.option("--start", type=parse_date, metavar="DATE", help="Replaces the spec's start."),
    click.option("--end", type=parse_date, metavar="DATE", help="Default: the last prices."),
    click.option("--base-level", type=parse_number, metavar="X", help="The level at the start."),
    click.option("--basket", type=PATH, help="Begin at this published basket, not at the start."),
    click.option("--basket-date", type=parse_date, metavar="DATE", help="Default: its last date."),
    click.option("--basket-levels", type=PATH, help="Published levels up to the basket's date."),
    variant_option,
    reading_option,
    click.option("--guideline", type=PATH, help="A Python file with a Guideline class to run."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="Settles 01/02/2020."),
    click.option("--decimal-mark", type=click.Choice([".", ","]), help="Settles 1,234."),
    click.option("--encoding", help="The code page of files that are not Unicode."),
    click.option("--timezone", help="The zone in which time stamps become dates."),
    click.option("--price-column", help="The column that holds the close."),
    click.option("--id-column", help="The column that holds the id."),
    click.option("--level-column", help="The column that holds a published level."),
    click.option("--rate-column", help="The column that holds the rate."),
    click.option("--sheet", help="The sheet to read in a workbook."),
    click.option(
        "--actions-from-prices",
        is_flag=True,
        default=None,
        help="Apply the dividends and splits that come with a vendor's prices.",
    ),
)


def _basket(given: dict[str, Any], options: ReadOptions) -> PublishedBasket | None:
    path, day, levels = map(given.pop, ("basket", "basket_date", "basket_levels"))
    if path is None and (day or levels):
        raise click.UsageError("--basket-date and --basket-levels apply only with --basket")
    return read_basket(path, date=day, levels=levels, options=options) if path else None


def job_arguments(*, data_required: bool = True) -> Callable[[Command], Command]:
    """Add INDEX, DATA and the shared options; the command gets them as one `Job`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_job(index: str, data: Path | None, **given: Any) -> None:
            for name in ("start", "end", "base_level", "basket", *fields_dict(ReadOptions)):
                if data is None and given[name] is not None:
                    raise click.UsageError(f"--{name.replace('_', '-')} applies only with DATA")
            if path := given.pop("guideline"):
                click.get_current_context().with_resource(providing(load_guideline(path)))
            spec = load_spec(
                index,
                start=given.pop("start"),
                base_level=given.pop("base_level"),
                variant=given.pop("variant"),
                readings=chosen_readings(given.pop("reading")) or None,
            )
            settings = {name: given.pop(name) for name in fields_dict(ReadOptions)}
            options = ReadOptions(**{name: x for name, x in settings.items() if x is not None})
            job = Job(spec=spec, folder=data, end=given.pop("end"), options=options)
            with held_back() as cautions:
                basket = _basket(given, options)
            command(evolve(job, basket=basket, warnings=tuple(cautions)), **given)

        decorated: Command = with_job
        for option in reversed(_OPTIONS):
            decorated = option(decorated)
        data = click.argument("data", type=PATH, required=data_required)
        return click.argument("index", type=INDEX)(data(decorated))

    return decorate

"""What settles an ambiguous file: options for every file, and formats.toml for single ones."""

import zoneinfo
from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Any, Literal, TypeAlias

import attrs
from attrs import frozen

from indexspec.files.documents import parse_toml
from indexspec.files.tables import limits
from indexspec.files.tables.findings import shown
from indexspec.model.errors import InputError, suggestion
from indexspec.model.fields import checked

FORMATS_FILE = "formats.toml"
Formats: TypeAlias = Mapping[str, Mapping[str, Any]]


@frozen(kw_only=True, field_transformer=checked)
class ReadOptions:
    """Settings for files that are ambiguous by themselves.

    A file that shows its own date order, decimal mark or encoding keeps it. A column or sheet is
    taken from every file that has one of that name. `actions_from_prices` applies the dividends
    and splits that come with a vendor's prices, and restores the closes as traded.
    """

    date_order: Literal["dmy", "mdy"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    encoding: str | None = None
    timezone: str | None = None
    price_column: str | None = None
    rate_column: str | None = None
    sheet: str | None = None
    id_column: str | None = None
    level_column: str | None = None
    actions_from_prices: bool = False

    def __attrs_post_init__(self) -> None:
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                cause = f"there is no encoding {shown(self.encoding)}"
                raise InputError(cause, remedy="Name one such as utf-8 or cp1250") from None
        if self.timezone is not None:
            try:
                zoneinfo.ZoneInfo(self.timezone)
            except (LookupError, ValueError, OSError):
                cause = f"there is no time zone {shown(self.timezone)}"
                raise InputError(cause, remedy="Name one such as Europe/Berlin") from None


NO_OPTIONS = ReadOptions()


def parse_formats(text: str) -> Formats:
    """The settings in formats.toml, by file name or pattern."""
    if len(text) > limits.SETTINGS_BYTES:
        raise limits.beyond(limits.SETTINGS_BYTES, "bytes")
    document = parse_toml(text)
    version = document.pop("format", None)
    if type(version) is not int or version != 1:
        raise InputError("the format is missing or unknown", remedy="Begin with format = 1")
    known = attrs.fields_dict(ReadOptions)
    for pattern, settings in document.items():
        if not isinstance(settings, dict) or not all(
            isinstance(setting, str | bool) for setting in settings.values()
        ):
            remedy = 'Put a quoted file name such as ["prices.csv"] above settings given as text'
            raise InputError(f"{shown(pattern)} is not a file with its settings", remedy=remedy)
        for name in settings:
            if name not in known:
                cause = f"there is no setting {shown(name)}"
                raise InputError(cause, remedy=suggestion(name, known))
        ReadOptions(**settings)
    return document


def matches(file: str, pattern: str) -> bool:
    """Whether a heading in formats.toml means this file."""
    return fnmatchcase(file.casefold(), pattern.casefold())


def options_for(file: str, options: ReadOptions, formats: Formats) -> ReadOptions:
    """The options, overridden by the file's own settings in the order written."""
    for pattern, settings in formats.items():
        if matches(file, pattern):
            options = attrs.evolve(options, **settings)
    return options

"""Everything the library raises or warns with."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from attrs import frozen


@frozen(kw_only=True)
class Source:
    """Where an input came from. `row` counts from 1, as an editor or spreadsheet does."""

    file: str
    row: int | None = None

    def __str__(self) -> str:
        return self.file if self.row is None else f"{self.file}, row {self.row}"


class IndexSpecError(Exception):
    """The base of every error of this library: a cause, and where known its place and remedy."""

    warnings: tuple[Any, ...] = ()
    """Each `Caution` given before the failure, which may explain it."""

    def __init__(self, cause: str, source: Source | None = None, remedy: str = "") -> None:
        super().__init__(cause, source, remedy)
        self.cause = cause
        self.source = source
        self.remedy = remedy

    def __str__(self) -> str:
        place = f"{self.source}: " if self.source else ""
        return f"{place}{self.cause}" + (f". {self.remedy}" if self.remedy else "")


class InputError(IndexSpecError, ValueError):
    """A value, row or file is invalid, or data that the guideline needs is absent."""


class InputErrorGroup(InputError):  # noqa: N818 - named after ExceptionGroup
    """Several problems found in one pass."""

    def __init__(self, problems: Iterable[IndexSpecError]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))
        self.args = (self.problems,)


class SpecError(InputError):
    """A spec or reading is invalid."""


class StateError(InputError):
    """A saved state is damaged, or belongs to another spec."""


class CalendarError(InputError):
    """A date lies outside a calendar's range, or is not the kind of day required."""


class InsufficientHistoryError(InputError):
    """The data begins too late for a clause that looks back."""


class MissingExtraError(InputError):
    """This input needs an optional package that is not installed."""


class DecisionRequiredError(IndexSpecError):
    """The guideline leaves this case to a committee or agent, and no decision is on file."""


class InfeasibleWeightsError(IndexSpecError):
    """No weights satisfy the guideline's limits."""


class IndexSpecWarning(UserWarning):
    """The category of every warning of this library."""


def raise_all(problems: Iterable[IndexSpecError]) -> None:
    """Raise one problem as itself and several as a group."""
    found = tuple(problems)
    if found:
        raise found[0] if len(found) == 1 else InputErrorGroup(found)


def missing_extra(package: str, extra: str) -> MissingExtraError:
    """The error for an optional package that failed to import."""
    remedy = f"Install indexspec with its extra: indexspec[{extra}]"
    return MissingExtraError(f"this needs the package {package}", remedy=remedy)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for a misspelt name."""
    known = sorted(choices)
    close = get_close_matches(word.lower(), known, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Choose from: {', '.join(known)}"

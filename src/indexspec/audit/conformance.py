"""Testing another implementation with the fixtures: the request, and reading the answer."""

import json
import os
import shlex
import sys
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Annotated

from attrs import field, frozen

from indexspec.audit.answers import judged, wanted_members
from indexspec.audit.fixtures import Fixture, OwnFixture
from indexspec.audit.processes import run_program
from indexspec.audit.runner import FixtureResult, spec_of
from indexspec.audit.scenarios import expanded
from indexspec.files.output import command_line
from indexspec.model.codec import Json, parse_json, to_plain
from indexspec.model.converters import as_decimal
from indexspec.model.errors import InputError
from indexspec.model.fields import Limit, checked, to_decimal
from indexspec.model.spec import Spec

__all__ = [
    "TIMEOUT",
    "TOLERANCE",
    "ExternalEngine",
    "checked_tolerance",
    "fixture_request",
    "judged",
]

PROTOCOL = 1
TIMEOUT = Decimal(30)
# Room for the error of 64-bit floats, and for a tenth decimal of a level that it tips over.
TOLERANCE = Decimal("1e-11")

_ANSWERS = ("result", "error", "unsupported")
_DEEPEST = 32

Seconds = Annotated[Decimal, Limit(lambda time: 0 < time <= 86_400, "above 0 and at most 86400")]


def checked_tolerance(given: Decimal | float | str) -> Decimal:
    """A relative tolerance. From 1 upward it would let a result of zero pass for any number."""
    if not 0 <= (tolerance := to_decimal(given)) < 1:
        raise InputError(f"tolerance must be at least 0 and below 1, not {tolerance}")
    return tolerance


def _split(command: str) -> list[str]:
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if sys.platform == "win32":  # where a backslash is part of a path, and so is an apostrophe
        lexer.escape, lexer.quotes = "", '"'
    return list(lexer)


def _words(command: str | Sequence[str | os.PathLike[str]]) -> tuple[str, ...]:
    try:
        given = _split(command) if isinstance(command, str) else command
    except ValueError as error:
        raise InputError(f"the command cannot be read: {str(error).lower()}") from None
    if not given:
        raise InputError("the command is empty")
    return tuple(os.fspath(word) for word in given)


@frozen(field_transformer=checked)
class ExternalEngine:
    """A program that answers one fixture per process; pass it to `verify` as its `runner`.

    `timeout` is in seconds per fixture, and `tolerance` is relative. No shell is involved.
    """

    command: tuple[str, ...] = field(converter=_words)
    timeout: Seconds = field(default=TIMEOUT, converter=as_decimal, kw_only=True)
    tolerance: Decimal = field(default=TOLERANCE, converter=checked_tolerance, kw_only=True)

    def __call__(self, fixture: Fixture) -> FixtureResult:
        request = json.dumps(fixture_request(fixture)) + "\n"
        finished = run_program(self.command, request.encode(), float(self.timeout))
        try:
            if finished.fault:
                raise InputError(finished.fault)
            return judged(fixture, _parsed(finished.output), self.tolerance)
        except InputError as error:
            log = f"; its standard error ends: {finished.log}" if finished.log else ""
            problem = f"the engine {error.cause}{log}"
            return FixtureResult(fixture=fixture, status="failed", problems=(problem,))

    def __str__(self) -> str:
        return f"{command_line(self.command)} (relative tolerance {self.tolerance:g})"


def fixture_request(fixture: Fixture) -> dict[str, Json]:
    """All that an engine needs to answer a fixture, and nothing of the answer."""
    spec, given = spec_of(fixture), dict(fixture.input)
    if isinstance(fixture, OwnFixture) and fixture.folder:
        given["folder"] = str(fixture.folder.resolve())
    return {
        "format": PROTOCOL,
        "id": fixture.id,
        "index": fixture.index,
        "call": fixture.call,
        "clauses": list(fixture.clauses),
        "wanted": list(wanted_members(fixture)),
        "spec": to_plain(spec),
        "input": _spelled_out(to_plain(given), spec),
    }


def _spelled_out(given: Json, spec: Spec) -> Json:
    if isinstance(given, dict):
        return {key: _spelled_out(item, spec) for key, item in given.items()}
    if not isinstance(given, list):
        return given
    lines = [item for item in given if isinstance(item, str)]
    if len(lines) == len(given):
        return list(expanded(spec, lines))
    return [_spelled_out(item, spec) for item in given]


def _parsed(output: bytes) -> Mapping[str, object]:
    text = output.decode("utf-8-sig", errors="replace")
    if not text.strip():
        raise InputError("wrote nothing to standard output")
    try:
        answer = parse_json(text)
    except InputError:
        raise InputError(f"wrote something other than one JSON value: {text[:80]!r}") from None
    if not isinstance(answer, dict) or sum(key in answer for key in _ANSWERS) != 1:
        raise InputError(f"must answer with an object that has one of {', '.join(_ANSWERS)}")
    _check_values(answer.values(), _DEEPEST)
    version = answer.pop("format", PROTOCOL)
    if type(version) is not int or version != PROTOCOL:
        raise InputError(f"answered in a format other than {PROTOCOL}")
    if unknown := sorted(answer.keys() - {*_ANSWERS, "message"}):
        raise InputError(f"answered with the unknown member {unknown[0][:80]!r}")
    if not all(isinstance(item, str) for key, item in answer.items() if key != "result"):
        raise InputError("must give error, message and unsupported as strings")
    return answer


def _check_values(values: Iterable[object], depth: int) -> None:
    if not depth:
        raise InputError(f"wrote JSON nested more than {_DEEPEST} deep")
    for value in values:
        if isinstance(value, float):  # fractions were read as Decimal
            raise InputError(f"wrote {value}, which is not a JSON number")
        if isinstance(value, dict | list):
            _check_values(value.values() if isinstance(value, dict) else value, depth - 1)

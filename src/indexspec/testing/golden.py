"""The golden fixtures as pytest parameters, and the assertion that goes with them."""

import os
from collections.abc import Callable, Mapping
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING

import numpy as np
import pytest

from indexspec.audit.conformance import TOLERANCE, checked_tolerance, fixture_request, judged
from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.files.specs import index_names, load_register
from indexspec.model.codec import Json, to_plain
from indexspec.model.errors import InputError

if TYPE_CHECKING:
    from _pytest.mark import ParameterSet


def fixture_params(
    index: str | os.PathLike[str] | None = None, *, clause: str = "*", call: str = "*"
) -> "list[ParameterSet]":
    """The fixtures of one index, or of all, for `pytest.mark.parametrize`, each named by its id.

    `clause` (without the `index/`) and `call` are shell-style patterns, such as `"disruption.*"`.
    """
    names = index_names() if index is None else (load_register(index).guideline,)
    found = [
        pytest.param(fixture, id=fixture.id)
        for name in names
        for fixture in load_fixtures(name)
        if fnmatchcase(fixture.call, call)
        and any(fnmatchcase(id.partition("/")[2], clause) for id in fixture.clauses)
    ]
    if not found:  # pytest would skip the test, and a misspelling would go unnoticed
        cause = f"no fixture has the clause '{clause}' and the call '{call}'"
        raise InputError(cause, remedy="`indexspec verify` lists the clauses and their functions")
    return found


def assert_conforms(
    fixture: Fixture,
    engine: Callable[[Mapping[str, Json]], object],
    *,
    tolerance: Decimal | float | str = TOLERANCE,
) -> None:
    """Call `engine` with the fixture's request, and fail unless it returns the expected result.

    An expected error is met by raising a class of that name. `NotImplementedError` skips the test.
    """
    __tracebackhide__ = True
    allowed, request = checked_tolerance(tolerance), fixture_request(fixture)
    answer: Mapping[str, object]
    try:
        result = engine(request)
    except NotImplementedError as error:
        pytest.skip(f"unsupported: {str(error) or fixture.call}")
    except Exception as error:
        if type(error).__name__ != fixture.error:
            error.add_note(f"{fixture.id} expects {fixture.error or 'a result'}")
            raise
        answer = {"error": fixture.error}
    else:
        answer = {"result": _plain(result)}
    if problems := judged(fixture, answer, allowed).problems:
        lines = (f"{fixture.id} fails {', '.join(fixture.clauses)}", *problems, fixture.derivation)
        raise AssertionError("\n".join(lines))


def _plain(value: object) -> Json:
    """As `to_plain`, but with numpy's scalars, and with a NaN that does not pass for `None`."""
    match value:
        case np.generic() | np.ndarray():
            return _plain(value.tolist())
        case float():
            return repr(value)
        case Mapping():
            return {str(_plain(key)): _plain(item) for key, item in value.items()}
        case list() | tuple():
            return [_plain(item) for item in value]
    return to_plain(value)

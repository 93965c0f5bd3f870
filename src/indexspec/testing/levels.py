"""The cases of `conform` as pytest parameters, and the assertion that goes with them."""

from collections.abc import Mapping
from decimal import Decimal
from typing import TYPE_CHECKING

import pytest

from indexspec.audit.conform.cases import Case, Selection
from indexspec.audit.conform.engines import LevelsFunction, levels_of
from indexspec.audit.conform.levels import TOLERANCE, first_disagreement, our_levels
from indexspec.audit.conformance import checked_tolerance
from indexspec.model.errors import IndexSpecError

if TYPE_CHECKING:
    from _pytest.mark import ParameterSet


def case_params(
    index: str,
    *,
    readings: Mapping[str, str] | None = None,
    cases: str = "*",
    random: int = 0,
    seed: int = 0,
) -> "list[ParameterSet]":
    """The cases for `pytest.mark.parametrize`, chosen as by `conform`, each under its name."""
    selection = Selection(
        index=index, readings=readings or {}, cases=cases, random=random, seed=seed
    )
    return [pytest.param(case, id=case.name) for case in selection.chosen]


def assert_levels(
    case: Case, engine: LevelsFunction, *, tolerance: Decimal | float | str = TOLERANCE
) -> None:
    """Call `engine` with the case's spec and data, and fail unless it returns our levels."""
    __tracebackhide__ = True
    allowed = checked_tolerance(tolerance)
    try:
        ours = our_levels(case.spec, case.data)
    except IndexSpecError as error:
        pytest.skip(f"we give no levels: {error.cause}")
    theirs = levels_of(engine(case.spec, case.data))
    if isinstance(theirs, str):
        raise AssertionError(f"{case.name}: {theirs}")
    if found := first_disagreement(case.spec, case.data, ours, theirs, allowed):
        raise AssertionError(f"{case.name}: {found}")

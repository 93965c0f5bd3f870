"""Shrinking a disagreement, and saving it where a person can study it."""

from collections.abc import Callable
from itertools import count
from pathlib import Path

from attrs import evolve

from indexspec.audit.conform.answered import Answered, Readings
from indexspec.audit.conform.cases import Case, case_of
from indexspec.audit.conform.engines import Answer
from indexspec.audit.conform.levels import Levels, our_levels
from indexspec.audit.explain import explain
from indexspec.audit.generated import Scenario, shrink_scenario
from indexspec.files.output import csv_table, write_folder
from indexspec.model.errors import IndexSpecError


def shrunk(
    failed: Answered, scenario: Scenario, ask: Callable[[Case], Answer], readings: Readings
) -> Answered:
    """The smallest part of a scenario on which the engine gives levels, and they are not ours."""
    smallest = failed

    def disagrees(smaller: Scenario) -> bool:
        nonlocal smallest
        case = evolve(failed.case, tables=case_of(smaller).tables)
        try:
            our_levels(case.under(readings).spec, case.data)  # before the engine takes its time
        except IndexSpecError:
            return False
        if isinstance(theirs := ask(case), str):
            return False
        answered = evolve(failed, case=case, theirs=theirs)
        if answered.disagreement(readings):
            smallest = answered
        return smallest is answered

    shrink_scenario(scenario, disagrees)
    return smallest


def save(failed: Answered, readings: Readings, out: Path) -> Path:
    """Write a case with our levels, the engine's, and how ours came about on the day they part.

    It gets a new folder, since a table left over from an earlier case would change its levels.
    """
    case, found = failed.case.under(readings), failed.disagreement(readings)
    assert found is not None
    ours = our_levels(case.spec, case.data)
    day = found.date if found.date in ours else max(x for x in ours if x < found.date)
    files = {
        **case.files(),
        "ours.csv": _csv(ours),
        "theirs.csv": _csv(failed.theirs),
        "explanation.txt": f"{case.name}: {found}\n\n{explain(case.spec, case.data, day)}\n",
    }
    names = (case.name + (f" ({number})" if number > 1 else "") for number in count(1))
    folder = next(out / name for name in names if not (out / name).exists())
    write_folder(folder, files)
    return folder


def _csv(levels: Levels) -> str:
    return csv_table(("date", "level"), sorted(levels.items()))

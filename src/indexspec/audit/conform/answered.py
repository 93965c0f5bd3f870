"""A case with an engine's levels, and the readings under which such cases agree with ours."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from attrs import frozen

from indexspec.audit.alternatives import other_readings
from indexspec.audit.conform.cases import Case
from indexspec.audit.conform.levels import Disagreement, Levels, first_disagreement, our_levels
from indexspec.model.errors import IndexSpecError

Readings = Mapping[str, str]
_NEVER = datetime.date.max


@frozen
class Answered:
    """The levels that an engine gave for a case."""

    case: Case
    theirs: Levels
    tolerance: Decimal

    def disagreement(self, readings: Readings) -> Disagreement | None:
        """The first, if we take these readings. It raises if we then give no levels."""
        spec, data = self.case.under(readings).spec, self.case.data
        return first_disagreement(spec, data, our_levels(spec, data), self.theirs, self.tolerance)

    def agrees_until(self, readings: Readings) -> datetime.date:
        """The day of the first disagreement, and the end of time if there is none."""
        try:
            found = self.disagreement(readings)
        except IndexSpecError:
            return datetime.date.min
        return found.date if found else _NEVER


def readings_taken(
    answers: Sequence[Answered],
    until: Sequence[datetime.date],
    progress: Callable[[int, int], None],
) -> dict[str, str]:
    """Other readings that make some cases pass, and make none disagree sooner than `until`.

    A reading that only puts off a disagreement is kept for the time being, since a second one may
    remove the rest.
    """
    if all(day == _NEVER for day in until):
        return {}
    found: dict[str, str] = {}
    reached, before = until, None
    while found != before:
        before, others = dict(found), list(other_readings(answers[0].case.under(found).spec))
        for done, (switch, value, _) in enumerate(others, 1):
            if later := _improved(answers, reached, found | {switch: value}):
                found[switch], reached = value, later
            progress(done, len(others))
    mended = [x for x, old, new in zip(answers, until, reached, strict=True) if old < new == _NEVER]

    def is_needed(switch: str) -> bool:
        rest = {key: value for key, value in found.items() if key != switch}
        return any(answer.agrees_until(rest) < _NEVER for answer in mended)

    return {switch: value for switch, value in found.items() if is_needed(switch)}


def _improved(
    answers: Sequence[Answered], until: Sequence[datetime.date], readings: Readings
) -> list[datetime.date] | None:
    """How far each case then agrees, if that is further for some and less far for none."""
    reached = list(until)
    for n in sorted(range(len(answers)), key=until.__getitem__):
        if until[n] == _NEVER and reached == list(until):
            return None  # no failing case has gained, so spare those that pass
        reached[n] = answers[n].agrees_until(readings)
        if reached[n] < until[n]:
            return None
    return None if reached == list(until) else reached

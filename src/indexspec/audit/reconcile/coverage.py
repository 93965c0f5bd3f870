"""Which days a published series is meant to have."""

import datetime
from collections.abc import Callable, Mapping, Sequence

from indexspec.audit.reconcile.findings import Frequency

_PERIODS: Mapping[Frequency, Callable[[datetime.date], object]] = {
    "yearly": lambda day: day.year,
    "quarterly": lambda day: (day.year, (day.month - 1) // 3),
    "monthly": lambda day: (day.year, day.month),
    "weekly": lambda day: day.isocalendar()[:2],
}
# A series of month-ends may have a stray row; a daily one with holes is nowhere near this.
_MOSTLY = 0.75


def coverage(
    given: Sequence[datetime.date], calculated: Sequence[datetime.date]
) -> tuple[Frequency, list[datetime.date]]:
    """How often a series has a level, and the days that it lacks between its first and last.

    `given` are those of the `calculated` days that it has. Both are in order.
    """
    present = set(given)
    lacking = [day for day in calculated if given[0] < day < given[-1] and day not in present]
    for frequency, period in _PERIODS.items() if lacking else ():
        ends = set({period(day): day for day in calculated}.values())
        on_ends, strays = len(present & ends), len(set(given[1:-1]) - ends)
        if on_ends >= 2 and on_ends >= _MOSTLY * (on_ends + strays):
            return frequency, [day for day in lacking if day in ends]
    return "daily", lacking

"""Closes that were filled forward: those of one security, or all of a day."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from indexspec.engine.plausibility.series import Quarter
from indexspec.model.memory import Doubt

_UNTRADED_REPEATS = 2
# Where volumes do not tell, a series' own record says how likely repeats are by chance.
_KNOWN_MOVES, _LEAST_REPEATS, _CHANCE_OF_REPEATS, _CHANCE_OF_COPY = 5, 3, 1e-5, 1e-3
# A copied day may have a few closes from another source.
_MOVING_SHARE = 0.1
_REMINDER_DAYS = 20


def repeated_closes(quarter: Quarter, ids: Sequence[str]) -> Iterator[Doubt]:
    """A doubt at the start of each spell of repeats that trading does not explain."""
    columns, runs = quarter.idle
    least = _LEAST_REPEATS if quarter.volumes is None else _UNTRADED_REPEATS
    long = runs.max(axis=0) >= least
    if not long.any():
        return
    columns, runs = columns[long], runs[:, long]
    tally = quarter.tally(columns)
    days = np.maximum(tally.days - runs + 1, tally.moves)  # those before the spell
    chance = 1 - tally.moves / (days + 1)
    with np.errstate(divide="ignore"):
        needed = np.ceil(np.log(_CHANCE_OF_REPEATS) / -np.abs(np.log(chance)))
    needed[tally.moves < _KNOWN_MOVES] = np.inf
    untraded = _untraded(quarter)[:, columns]
    beyond = runs - np.where(untraded, _UNTRADED_REPEATS, np.maximum(needed, _LEAST_REPEATS))
    due = quarter.repeats[:, columns] & (beyond >= 0)
    for row, n in np.argwhere(due & (np.maximum(beyond, 0) % _REMINDER_DAYS == 0)).tolist():
        id, close = ids[columns[n]], quarter.closes[row, columns[n]]
        sign = "without volume" if untraded[row, n] else "although it usually moves"
        yield Doubt(
            code="repeated-close",
            date=quarter.dates[row],
            id=id,
            finding=f"{id} closes at {close:.15g} on {runs[row, n] + 1:.0f} days in a row, {sign}",
            cause="are missing closes filled forward, or is it suspended?",
            reminder=bool(beyond[row, n]),
        )


def _untraded(quarter: Quarter) -> NDArray[np.bool_]:
    """Where a series that has had volume has none: zero, or an empty cell among filled ones."""
    if (volumes := quarter.volumes) is None:
        return np.zeros(quarter.closes.shape, bool)
    left_out = np.isnan(volumes) & (volumes > 0).any(axis=1, keepdims=True)
    untraded: NDArray[np.bool_] = ((volumes == 0) | left_out) & (quarter.last_volumes[:-1] > 0)
    return untraded


def copied_days(quarter: Quarter) -> Iterator[Doubt]:
    """A doubt for each day on which the series that usually move all stand still."""
    compared, repeats = quarter.compared, quarter.repeats
    if np.count_nonzero(repeats) < (1 - _MOVING_SHARE) * np.count_nonzero(compared.all(axis=0)):
        return  # too few for even one day
    counts = repeats.sum(axis=1, dtype=np.int32)
    rows = np.flatnonzero(counts > 1)
    rows = rows[counts[rows] >= (1 - _MOVING_SHARE) * compared[rows].sum(axis=1, dtype=np.int32)]
    if not rows.size:
        return
    tally = quarter.tally(np.arange(repeats.shape[1]))
    idle = np.zeros(repeats.shape)
    idle[:, quarter.idle[0]] = quarter.idle[1]
    for row in rows.tolist():
        moving = tally.moves[row] / (tally.days[row] + 1) * compared[row]
        still = moving[repeats[row] & (idle[row] <= 1)]  # a longer spell has had its doubt
        nearly_all = still.sum() >= (1 - _MOVING_SHARE) * moving.sum()
        if nearly_all and (1 - still).prod() < _CHANCE_OF_COPY:
            yield Doubt(
                code="copied-day",
                date=quarter.dates[row],
                finding=f"{counts[row]} of {compared[row].sum()} closes equal those before them",
                cause="is this day a copy of the previous one?",
            )

"""Notice a download that broke off within its last row."""

import re
from collections.abc import Sequence

from indexspec.files.tables.findings import Findings, shown
from indexspec.model.errors import Source

TAIL = 2**18
"""How many characters from the end of a file are enough to judge it by."""

_ROWS_COMPARED = 20
_DECIMALS = re.compile(r"-?\d+(?:[.,](\d*))?")


def warn_if_cut_short(tail: str, delimiter: str, last_row: Source, findings: Findings) -> None:
    """A missing line end alone is ordinary, so the last row must also fall short of those above."""
    *above, last = (line.rstrip("\r").split(delimiter) for line in tail.split("\n"))
    above = above[1:][-_ROWS_COMPARED:]  # the first line is the header, or incomplete
    if last != [""] and not tail.endswith("\r") and _falls_short(last, above):
        ending = shown(delimiter.join(last)[-30:])
        message = f"the file ends in {ending} without a line end: was it cut short?"
        findings.warn("cut-short", message, last_row)


def _falls_short(last: Sequence[str], above: Sequence[Sequence[str]]) -> bool:
    ending, endings = last[-1], [cells[-1] for cells in above]
    if re.fullmatch(r"-?\d+[.,]", ending):
        return not any(other.endswith(ending[-1]) for other in endings)
    if len(above) < 2:
        return False
    if len(last) < min(map(len, above)):
        return True
    decimals = {_decimals(other) for other in endings}
    if None in decimals or (ending and _decimals(ending) is None):
        return False
    is_long = len(above) == _ROWS_COMPARED
    if decimals == {0}:  # volumes: no day has a hundredth of the others'
        return is_long and len(ending) + 2 < min(map(len, endings))
    is_fixed = len(decimals) == 1 and (is_long or any(x.endswith("0") for x in endings))
    return is_fixed and (_decimals(ending) or 0) < (decimals.pop() or 0)


def _decimals(text: str) -> int | None:
    number = _DECIMALS.fullmatch(text)
    return len(number[1] or "") if number else None

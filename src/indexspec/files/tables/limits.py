"""Limits on input, far above real use. docs/reading-files.md states them."""

from indexspec.model.errors import InputError

FILE_BYTES = 2**30
EXPANSION = 250
"""How many times its own size a packed file may grow to, once it passes `SMALL_BYTES`."""
SMALL_BYTES = 2**24
SETTINGS_BYTES = 2**20
CELLS = 100_000_000
SPARSE_CELLS = 10_000_000
"""Beyond so many dates times ids, one in `SPARSEST` must have a row."""
SPARSEST = 100
WORKBOOK_CELLS = 20_000_000
WORKBOOK_TEXT_BYTES = 2**32
COLUMNS = 50_000
HEADER_ROWS = 50
PROBLEMS_SHOWN = 20


def unpacked_limit(packed: int) -> int:
    """The most bytes that a packed file of this size may hold."""
    return min(FILE_BYTES, max(SMALL_BYTES, packed * EXPANSION))


def check_panel(dates: int, ids: int, filled: int) -> None:
    """Refuse prices whose grid of dates and ids would exhaust memory, before it is made."""
    if dates * ids > CELLS:
        raise beyond(CELLS, "dates times ids")
    if dates * ids > max(SPARSE_CELLS, filled * SPARSEST):
        cause = f"only {filled:,} prices are spread over {dates:,} dates times {ids:,} ids"
        raise InputError(cause, remedy="Check that the right columns hold the dates and the ids")


def beyond(limit: int, unit: str) -> InputError:
    """The refusal of a file that passes a limit."""
    return InputError(
        f"the file holds more than the limit of {limit:,} {unit}",
        remedy="Check that it is the right file, and leave out what the index does not need",
    )

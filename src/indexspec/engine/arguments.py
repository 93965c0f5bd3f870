"""Refusing the wrong arguments that a caller without a type checker is likely to give."""

import datetime

from indexspec.model.errors import InputError


def require_type(value: object, kind: type, what: str) -> None:
    """A datetime, such as a pandas Timestamp, passes for a date with Python, but not here."""
    stamp = kind is datetime.date and isinstance(value, datetime.datetime)
    if stamp or not isinstance(value, kind):
        cause = f"{what} must be a {kind.__name__}, not a {type(value).__name__}"
        raise InputError(cause, remedy="Give its .date()" if stamp else "")

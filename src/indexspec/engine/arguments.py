"""Refusing the wrong arguments that a caller without a type checker is likely to give."""

from indexspec.model.errors import InputError


def require_type(value: object, kind: type, what: str) -> None:
    """Name the argument, the type that it needs and the one that it has."""
    if not isinstance(value, kind):
        raise InputError(f"{what} must be a {kind.__name__}, not a {type(value).__name__}")

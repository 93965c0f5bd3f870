"""Calling other packages' readers of binary files."""

from collections.abc import Iterator
from contextlib import contextmanager

from indexspec.model.errors import InputError


@contextmanager
def damaged_if_failing(refusal: InputError) -> Iterator[None]:
    """Raise `refusal` for whatever such a reader raises on a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except BaseException as error:
        # A panic in Rust code is no Exception, and its class cannot be imported.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise refusal from None
        raise

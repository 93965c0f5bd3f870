"""Warnings that stop a calculation, and those that go with an error."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager

from attrs import frozen

from indexspec.model.errors import IndexSpecError, InputError, suggestion
from indexspec.model.results import Caution
from indexspec.model.warning_codes import WARNING_CODES


class StrictError(IndexSpecError):
    """A strict calculation met a warning that is not allowed. `warnings` has all that it met."""


@frozen
class Strictness:
    """Whether warnings stop a calculation, and the codes of those that do not."""

    strict: bool = False
    allow: frozenset[str] = frozenset()

    def stops(self, caution: Caution) -> bool:
        """Whether a warning counts as an error."""
        return self.strict and caution.code not in self.allow

    def enforce(self, cautions: Sequence[Caution]) -> None:
        """Raise a `StrictError` if any of a calculation's warnings counts as an error."""
        if codes := [caution.code for caution in cautions if self.stops(caution)]:
            count = "1 warning stops" if len(codes) == 1 else f"{len(codes)} warnings stop"
            error = StrictError(
                f"{count} this strict run: {', '.join(dict.fromkeys(codes))}",
                remedy=f"Correct the data, or exempt a code, as with --allow {codes[0]}",
            )
            error.warnings = tuple(cautions)
            raise error


def strictness_for(guideline: type, strict: bool, allow: Collection[str]) -> Strictness:
    """Refuses a code that does not exist, unless a guideline of the user's own might give it."""
    codes = frozenset([allow] if isinstance(allow, str) else allow)
    if guideline.__module__.startswith("indexspec."):
        for code in sorted(map(str, codes - WARNING_CODES)):
            cause = f"'{code}' is not the code of a warning"
            raise InputError(cause, remedy=suggestion(code, WARNING_CODES))
    return Strictness(strict, codes)


@contextmanager
def explained_by(cautions: Iterable[Caution]) -> Iterator[None]:
    """Give an error of the block the warnings found by then, as one of them may explain it."""
    try:
        yield
    except IndexSpecError as error:
        error.warnings = (*cautions, *error.warnings)
        raise

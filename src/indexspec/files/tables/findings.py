"""What reading many files brings up, gathered to be reported at once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from attrs import evolve

from indexspec.files.tables.limits import PROBLEMS_SHOWN
from indexspec.model.errors import IndexSpecError, InputError, InputErrorGroup, Source, raise_all
from indexspec.model.results import Caution

_LONGEST_SHOWN = 60
_FILES_NAMED = 5
_NAMES_LISTED = 8


def shown(cell: object) -> str:
    """A user's text for a message: quoted, short, and free of control characters."""
    text = str(cell)
    return repr(text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "...")


def listed(names: Sequence[str]) -> str:
    """The first few names for a message, and a count of the others."""
    rest = len(names) - _NAMES_LISTED
    return ", ".join(names[:_NAMES_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


class Findings:
    """Keeps the first problems of each file, and counts the rest."""

    def __init__(self) -> None:
        self._warnings: dict[tuple[str, Source | None], Caution] = {}
        self.digests: dict[str, str] = {}
        self.counts: Counter[str] = Counter()
        self._kept: dict[str, list[IndexSpecError]] = {}

    def add(self, error: IndexSpecError, place: Source | None = None) -> None:
        """Note a problem. `place` serves where the error names no file of its own."""
        if isinstance(error, InputErrorGroup):
            for problem in error.problems:
                self.add(problem, place)
            return
        source = error.source or place
        file = source.file if source else ""
        self.counts[file] += 1
        if self.counts[file] <= PROBLEMS_SHOWN:
            self._kept.setdefault(file, []).append(type(error)(error.cause, source, error.remedy))

    def warn(self, code: str, message: str, source: Source | None) -> None:
        """Note something that does not stop the reading."""
        self._warnings[message, source] = Caution(code=code, message=message, source=source)

    @property
    def warnings(self) -> tuple[Caution, ...]:
        """The warnings. One that many files share, as a vendor's exports do, is given once."""
        alike: dict[str, list[Caution]] = {}
        for caution in self._warnings.values():
            alike.setdefault(caution.message, []).append(caution)
        cautions = []
        for message, same in alike.items():
            if len(same) > _FILES_NAMED:
                same = [evolve(same[0], message=f"{message} (and in {len(same) - 1} more files)")]
            cautions += same
        return tuple(cautions)

    @contextmanager
    def catching(self, file: str | None = None) -> Iterator[None]:
        """Note the error that ends the reading of one file, and go on to the next."""
        try:
            yield
        except InputError as error:
            self.add(error, None if file is None else Source(file=file))
        except MemoryError:
            remedy = "Leave out what the index does not need"
            source = None if file is None else Source(file=file)
            self.add(InputError("there is not enough memory to read it", source, remedy))

    def keep_warnings(self, trial: "Findings") -> None:
        """Take over the warnings and digests of a reading that was tried apart."""
        self._warnings |= trial._warnings
        self.digests |= trial.digests

    @property
    def problems(self) -> list[IndexSpecError]:
        """All that was noted, by file and row."""
        problems = []
        for file, kept in self._kept.items():
            problems += sorted(kept, key=lambda error: (error.source and error.source.row) or 0)
            if rest := self.counts[file] - len(kept):
                source = Source(file=file) if file else None
                problems.append(InputError(f"{rest:,} more not shown", source))
        return problems

    def raise_problems(self) -> None:
        """Raise the problems, together with the warnings, which often explain them."""
        try:
            raise_all(self.problems)
        except IndexSpecError as error:
            error.warnings = self.warnings
            raise

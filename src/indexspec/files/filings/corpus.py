"""Filling `Filing` rows from their documents."""

from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing, suppress
from importlib import import_module
from pathlib import Path

from attrs import evolve

from indexspec.files.filings import workers
from indexspec.files.filings.outcome import Outcome, of_file, of_text
from indexspec.files.filings.storage import UnreadableError, locate
from indexspec.methods.text import tally
from indexspec.model.errors import InputError, missing_extra
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.records import Filing

# About a second of work: any less does not repay starting a process.
_BYTES_PER_WORKER = 32 * 2**20
_GZIP_RATIO = 8


def count_filings(
    folder: Path,
    filings: Sequence[Filing],
    keywords: Sequence[str],
    *,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[tuple[Filing, ...], Mapping[str, str]]:
    """The filings with their keyword and token counts, and the SHA-256 of each file by its name.

    Each `Filing.file` is a path within `folder`. A filing that cannot be read comes back with
    `problem` set and no counts. `progress(done, total)` counts files, in the caller's thread.
    """
    _check(keywords)
    names = list(dict.fromkeys(filing.file for filing in filings))
    outcomes: dict[str, Outcome] = {}
    with closing(_outcomes(Path(folder), names, tuple(keywords))) as stream:
        for name, outcome in zip(names, stream, strict=True):
            outcomes[name] = _keyed_by(keywords, outcome)
            if progress:
                progress(len(outcomes), len(names))
    digests = {name: outcome.digest for name, outcome in outcomes.items() if outcome.digest}
    return tuple(_filled(filing, outcomes[filing.file]) for filing in filings), FrozenMap(digests)


def count_texts(
    texts: Mapping[str, str], filings: Sequence[Filing], keywords: Sequence[str]
) -> tuple[Filing, ...]:
    """As `count_filings`, for documents in memory under each `Filing.file`."""
    _check(keywords)
    outcomes: dict[str, Outcome] = {}
    for name in dict.fromkeys(filing.file for filing in filings):
        text = texts.get(name)
        if text is None:
            outcomes[name] = Outcome(problem="no text is given for it")
        elif isinstance(text, str):
            outcomes[name] = of_text(text, keywords)
        else:
            cause = f"the text of {name!r} must be of type str, not {type(text).__name__}"
            raise InputError(cause, remedy="Decode it first")
    return tuple(_filled(filing, outcomes[filing.file]) for filing in filings)


def _check(keywords: Sequence[str]) -> None:
    """What would spoil every filing is an error at once, not a problem of each."""
    tally("", keywords)


def _require_extra() -> None:
    """A worker could only report a missing package as a problem of the filing."""
    for package in ("lxml", "unicode-segmentation-rs"):
        try:
            import_module(package.replace("-", "_"))
        except ImportError:
            raise missing_extra(package, "filings") from None


def _outcomes(
    folder: Path, names: Sequence[str], keywords: Sequence[str]
) -> Generator[Outcome, None, None]:
    work = sum(_likely_size(folder, name) for name in names)
    cores = min(workers.usable_cores(), len(names), work // _BYTES_PER_WORKER)
    if cores > 1:
        _require_extra()
        return workers.in_parallel(folder, names, keywords, cores)
    return (of_file(folder, name, keywords) for name in names)


def _likely_size(folder: Path, name: str) -> int:
    with suppress(UnreadableError, OSError):  # reported when the file is read
        return locate(folder, name).stat().st_size * (_GZIP_RATIO if name.endswith(".gz") else 1)
    return 0


def _keyed_by(keywords: Sequence[str], outcome: Outcome) -> Outcome:
    """Share the caller's keywords: a worker's answer brings its own copy of each."""
    if outcome.problem:
        return outcome._replace(counts=FrozenMap(), exhibit_counts=FrozenMap())
    return outcome._replace(
        counts=FrozenMap({each: outcome.counts[each] for each in keywords}),
        exhibit_counts=FrozenMap({each: outcome.exhibit_counts[each] for each in keywords}),
    )


def _filled(filing: Filing, outcome: Outcome) -> Filing:
    return evolve(
        filing,
        counts=outcome.counts,
        tokens=outcome.tokens,
        exhibit_counts=outcome.exhibit_counts,
        exhibit_tokens=outcome.exhibit_tokens,
        problem=outcome.problem,
    )

"""Tell which file holds which table."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from indexspec.files.tables.cells.headings import key, nearest
from indexspec.files.tables.findings import Findings
from indexspec.model.errors import InputError, Source

_READ = re.compile(r"(?:\.(?:csv|tsv|txt)(?:\.gz)?|\.xlsx)$", re.IGNORECASE)
_NOT_READ = re.compile(r"\.(?:xls|xlsm|xlsb|ods|numbers|parquet|zip|gz|bz2|xz|json)$|^[^.]*$", re.I)
# Hidden files, and the lock that Excel keeps beside an open workbook.
_UNSEEN = re.compile(r"(?:^|/)(?:\.|~\$)|(?:thumbs\.db|desktop\.ini)$", re.IGNORECASE)


def stem_of(name: str) -> str:
    """A file's name without its ending. Ids such as BRK.B keep their dot."""
    return _READ.sub("", name)


def sort_files(
    names: Iterable[str], tables: Collection[str], findings: Findings
) -> Mapping[str, Sequence[str]]:
    """The files of each table that has any: one, or for prices those in the folder prices/."""
    found: dict[str, list[str]] = {}
    folders: dict[str, list[str]] = {}
    for name in sorted(name for name in names if not _UNSEEN.search(name)):
        folder, slash, inner = name.partition("/")
        if slash and folder.lower() == "prices":
            if _READ.search(inner) and "/" not in inner:
                folders.setdefault(folder + slash, []).append(name)
            else:
                message = "not read: prices/ holds .csv, .csv.gz or .xlsx files, and no folders"
                findings.warn("unread-file", message, Source(file=name))
        elif _READ.search(name) and stem_of(name).lower() in tables:
            found.setdefault(stem_of(name).lower(), []).append(name)
        elif not slash:
            _warn_if_near(name, tables, findings)
    for folder in folders:
        found.setdefault("prices", []).append(folder)
    for table, (first, *others) in found.items():
        if others:
            cause = f"the table {table} is also in {' and '.join(others)}"
            findings.add(InputError(cause, Source(file=first), "Keep one of them"))
    return {table: folders.get(first, [first]) for table, (first, *_) in found.items()}


def _warn_if_near(name: str, tables: Collection[str], findings: Findings) -> None:
    if _READ.search(name) or _NOT_READ.search(name):
        stem = name.partition(".")[0]
        words = {key(stem), *re.findall("[a-z]+", stem.lower())}
        within = next((table for table in tables if key(table) in words), None)
        if table := within or nearest(stem, tables, 0.82):
            message = f"not read. If it is the table {table}, save it as {table}.csv"
            findings.warn("unread-file", message, Source(file=name))

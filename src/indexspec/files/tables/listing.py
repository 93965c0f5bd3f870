"""Tell which file holds which table."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from indexspec.files.tables.cells.headings import key, nearest
from indexspec.files.tables.findings import Findings
from indexspec.model.errors import InputError, Source

VENDOR_ACTIONS = "vendor actions"
"""In place of a table's name: vendors' separate files of dividends and splits."""
ACTIONS_SUFFIX = re.compile(r"[-_. ](?:dividends?|splits?|actions)$", re.IGNORECASE)

_ACTION_NAMES = ("dividends", "splits")
FOLDERS = ("prices", "weights", "actions", *_ACTION_NAMES)

_READ = re.compile(r"(?:\.(?:csv|tsv|txt)(?:\.gz)?|\.xlsx?|\.parquet)$", re.IGNORECASE)
# Such a file is often the original beside its converted copy, which is then the one read.
_ORIGINAL = re.compile(r"\.(?:xls|parquet)$", re.IGNORECASE)
_NOT_READ = re.compile(r"\.(?:xlsm|xlsb|ods|numbers|zip|gz|bz2|xz|json)$|^[^.]*$", re.IGNORECASE)
# Hidden files, and the lock that Excel keeps beside an open workbook.
_UNSEEN = re.compile(r"(?:^|/)(?:\.|~\$)|(?:thumbs\.db|desktop\.ini)$", re.IGNORECASE)


def stem_of(name: str) -> str:
    """A file's name without its ending. Ids such as BRK.B keep their dot."""
    return _READ.sub("", name)


def sort_files(
    names: Iterable[str], tables: Collection[str], findings: Findings
) -> Mapping[str, Sequence[str]]:
    """The files of each table that has any: one, or for prices and weights those of a folder."""
    found: dict[str, list[str]] = {}
    folders: dict[str, list[str]] = {}
    vendor_actions = []
    for name in _without_originals(sorted(x for x in names if not _UNSEEN.search(x)), findings):
        folder, slash, inner = name.partition("/")
        table = (folder if slash else stem_of(name)).lower()
        if slash and table not in FOLDERS:
            continue
        if not _READ.search(name) or "/" in inner:
            _warn_of_unread(name, tables, findings)
        elif _holds_vendor_actions(name, table, tables):
            vendor_actions.append(name)
        elif table not in tables:
            _warn_of_unread(name, tables, findings)
        elif slash:
            folders.setdefault(folder + slash, []).append(name)
        else:
            found.setdefault(table, []).append(name)
    for folder in folders:
        found.setdefault(folder[:-1].lower(), []).append(folder)
    chosen = {table: _one_of(table, places, findings) for table, places in found.items()}
    files = {table: folders.get(place, [place]) for table, place in chosen.items()}
    return {**files, VENDOR_ACTIONS: vendor_actions}


def _holds_vendor_actions(name: str, table: str, tables: Collection[str]) -> bool:
    if "/" not in name:
        return table in _ACTION_NAMES and table not in tables
    return table != "weights" and (table != "prices" or bool(ACTIONS_SUFFIX.search(stem_of(name))))


def _without_originals(names: Sequence[str], findings: Findings) -> Iterator[str]:
    copies = {stem_of(x).lower(): x for x in names if _READ.search(x) and not _ORIGINAL.search(x)}
    copies |= {x.partition("/")[0].lower(): x.partition("/")[0] + "/" for x in names if "/" in x}
    for name in names:
        if not _ORIGINAL.search(name) or (copy := copies.get(stem_of(name).lower())) is None:
            yield name
        elif name.partition("/")[0].lower() in FOLDERS or "/" not in name:
            findings.warn("unread-file", f"not read, since {copy} is", Source(file=name))


def _one_of(table: str, places: Sequence[str], findings: Findings) -> str:
    first, *others = places
    if table == "weights" and len(others) == 1 and others[0].endswith("/"):
        findings.warn("unread-file", f"not read, since {first} is", Source(file=others[0]))
    elif others:
        cause = f"the table {table} is also in {' and '.join(others)}"
        findings.add(InputError(cause, Source(file=first), "Keep one of them"))
    return first


def _warn_of_unread(name: str, tables: Collection[str], findings: Findings) -> None:
    """Warn of a file that seems to be meant as a table."""
    stem, message = name.partition(".")[0], None
    folder, slash, _ = name.lower().partition("/")
    if slash:
        if folder in tables:
            message = f"not read: {folder}/ holds CSV, Excel or Parquet files, and no folders"
    elif _READ.search(name) or _NOT_READ.search(name):
        words = {key(stem), *re.findall("[a-z]+", stem.lower())}
        within = next((table for table in tables if key(table) in words), None)
        if table := within or nearest(stem, tables, 0.82):
            message = f"not read. If it is the table {table}, save it as {table}.csv"
        elif kind := next((one for one in _ACTION_NAMES if one in words), None):
            message = f"not read. If it has a vendor's {kind}, save it as {kind}/ID.csv"
    if message:
        findings.warn("unread-file", message, Source(file=name))

"""Tell which file holds which table."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from indexspec.files.tables.cells.headings import key, nearest
from indexspec.files.tables.findings import Findings
from indexspec.model.errors import InputError, Source

VENDOR_ACTIONS = "vendor actions"
"""In place of a table's name: vendors' separate files of dividends and splits."""
ACTIONS_SUFFIX = re.compile(r"[-_. ](?:dividends?|splits?|actions)$", re.IGNORECASE)

_ACTION_NAMES = ("dividends", "splits")
FOLDERS = ("prices", "weights", "actions", *_ACTION_NAMES)

_READ = re.compile(r"(?:\.(?:csv|tsv|txt)(?:\.gz|\.zip)?|\.xlsx?|\.parquet|\.zip)$", re.IGNORECASE)
# Such a file is often the original beside its converted copy, which is then the one read.
_ORIGINAL = re.compile(r"\.(?:xls|parquet|zip)$", re.IGNORECASE)
_NOT_READ = re.compile(r"\.(?:xlsm|xlsb|ods|numbers|gz|bz2|xz|json)$|^[^.]*$", re.IGNORECASE)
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
    seen = sorted(name for name in names if not _UNSEEN.search(name))
    copies = _converted_copies(seen)
    for name in seen:
        folder, slash, inner = name.partition("/")
        table = (folder if slash else stem_of(name)).lower()
        if slash and table not in FOLDERS:
            continue
        if not _READ.search(name) or "/" in inner:
            _warn_of_unread(name, tables, findings)
        elif name in copies and table in tables:
            findings.warn("unread-file", f"not read, since {copies[name]} is", Source(file=name))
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


def _converted_copies(names: Sequence[str]) -> Mapping[str, str]:
    """For each original that has one, the file or folder that is read in its place."""
    plain = [name for name in names if _READ.search(name) and not _ORIGINAL.search(name)]
    places = {"prices": "prices/"} if any(x.lower().startswith("prices/") for x in plain) else {}
    by_stem = {stem_of(name).lower(): name for name in plain}
    copies = {}
    for name in filter(_ORIGINAL.search, names):
        stem = stem_of(name).lower()
        if copy := by_stem.get(stem) or by_stem.get(stem.partition("/")[0]) or places.get(stem):
            copies[name] = copy
    return copies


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

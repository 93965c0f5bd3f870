"""One file, text or frame, not yet read."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from indexspec.files.tables.containers.decoding import (
    decode,
    is_parquet,
    is_workbook,
    read_bytes,
    unpack,
)
from indexspec.files.tables.containers.delimited import read_delimited
from indexspec.files.tables.containers.header import Wanted
from indexspec.files.tables.containers.parquet import read_parquet
from indexspec.files.tables.containers.workbook import read_workbook
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.options import NO_OPTIONS, ReadOptions
from indexspec.files.tables.table import Table

Content = bytes | str | Callable[[Wanted, ReadOptions, Findings], Table]


class TableInput(NamedTuple):
    """`name` is what messages call it. `origin` is a path, or the content itself."""

    name: str
    origin: Path | Content
    options: ReadOptions = NO_OPTIONS

    def fetched(self, findings: Findings) -> "TableInput":
        """The same with a file's unpacked bytes in place of its path."""
        if not isinstance(self.origin, Path):
            return self
        content = read_bytes(self.origin)
        findings.digests[self.name] = hashlib.sha256(content).hexdigest()
        return self._replace(origin=unpack(content))

    def table(self, wanted: Wanted, findings: Findings) -> Table:
        """Read it as a table."""
        name, origin, options = self.fetched(findings)
        if callable(origin):
            return origin(wanted, options, findings)
        if isinstance(origin, bytes):
            if is_workbook(origin):
                return read_workbook(name, origin, wanted, options, findings)
            if is_parquet(origin):
                return read_parquet(name, origin, wanted, options, findings)
            origin = decode(origin, options.encoding, name, findings)
        return read_delimited(name, str(origin), wanted, options, findings)

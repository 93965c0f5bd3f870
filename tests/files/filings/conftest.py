import datetime

import pytest

from indexspec.files.filings import count_filings
from indexspec.model.records import Filing


@pytest.fixture(scope="session")
def row():
    return lambda file, **fields: Filing(
        id="A", form="10-K", filed=datetime.date(2020, 2, 3), file=file, **fields
    )


@pytest.fixture(scope="session")
def read(tmp_path_factory, row):
    """Count "Aircraft" and "Missile Defense" in a file with the given content."""
    folder = tmp_path_factory.mktemp("filings")

    def counted(content):
        (folder / "filing").write_bytes(content.encode() if isinstance(content, str) else content)
        (filing,), _ = count_filings(folder, [row("filing")], ["Aircraft", "Missile Defense"])
        return filing

    return counted

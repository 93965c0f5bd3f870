"""Writing an index's synthetic example folder."""

from os import PathLike
from pathlib import Path

from indexspec.files.output import write_folder
from indexspec.guidelines.lookup import find_guideline
from indexspec.model.errors import InputError, Source
from indexspec.model.spec import Spec

_NOTE = "Synthetic example data for {}. No company, price or figure in this folder is real.\n"


def write_example(spec: Spec, folder: str | PathLike[str]) -> None:
    """Write a complete, seeded, synthetic data folder. It never overwrites other data."""
    target = Path(folder)
    files = {**find_guideline(spec.guideline).example(), "README.txt": _NOTE.format(spec.guideline)}
    for path in sorted(target.rglob("*")):
        text = files.get(path.relative_to(target).as_posix())
        if path.is_file() and (text is None or path.read_bytes() != text.encode()):
            raise InputError(
                "this folder already holds other files",
                Source(file=str(target)),
                "Choose a new or empty folder",
            )
    write_folder(target, files)

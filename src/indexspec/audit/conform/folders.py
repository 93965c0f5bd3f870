"""The cases as folders, for an engine that cannot be started from here."""

import json
import os
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

from attrs import evolve

from indexspec.audit.conform.cases import Case, Selection
from indexspec.audit.conform.checking import Check, Progress
from indexspec.audit.conform.engines import Answer, file_answer
from indexspec.audit.conform.levels import TOLERANCE
from indexspec.audit.conform.results import Conformance
from indexspec.audit.conformance import checked_tolerance
from indexspec.files.documents import blamed_on, read_document
from indexspec.files.output import write_folder
from indexspec.files.specs import load_spec
from indexspec.model.codec import FORMAT, from_plain, to_plain
from indexspec.model.errors import InputError, Source
from indexspec.model.frozenmap import FrozenMap

LEVELS, SPEC, _RECORD = "levels.csv", "spec.toml", "cases.json"
_OWN = ("start", "base_level", "variant")  # what a case sets in the built-in spec


def write_cases(
    index: str,
    folder: str | os.PathLike[str],
    *,
    readings: Mapping[str, str] | None = None,
    cases: str = "*",
    random: int = 0,
    seed: int = 0,
) -> tuple[Case, ...]:
    """Write a data folder for each case into a new folder. The arguments are those of `conform`."""
    root = Path(folder)
    if root.is_dir() and any(root.iterdir()):  # old levels could pass for answers
        raise InputError("is not empty", Source(file=str(root)), "Name a new folder")
    selection = Selection(
        index=index, readings=FrozenMap(readings or {}), cases=cases, random=random, seed=seed
    )
    files = {f"{x.name}/{name}": text for x in selection.chosen for name, text in x.files().items()}
    record = {"format": FORMAT, "selection": to_plain(selection)}
    write_folder(root, {**files, _RECORD: json.dumps(record, indent=2) + "\n"})
    return selection.chosen


def judge_cases(
    index: str,
    folder: str | os.PathLike[str],
    *,
    readings: Mapping[str, str] | None = None,
    out: str | os.PathLike[str] | None = None,
    tolerance: Decimal | float | str = TOLERANCE,
    progress: Progress | None = None,
) -> Conformance:
    """Judge the `levels.csv` in each folder that `write_cases` wrote. One without it is unanswered.

    `readings` are added to those with which the cases were written.
    """
    root = Path(folder)
    written = _written(index, root)
    selection = evolve(written, readings=FrozenMap({**written.readings, **(readings or {})}))
    check = Check(selection, checked_tolerance(tolerance), progress)
    check.ask(lambda case: _answer(case, root / case.name), jobs=1)
    return check.conformance(f"the levels in {root}", out)


def _written(index: str, root: Path) -> Selection:
    if not (path := root / _RECORD).is_file():
        remedy = "Name the folder that `indexspec conform --write` made"
        raise InputError(f"has no {_RECORD}", Source(file=str(root)), remedy)
    with blamed_on(path):
        selection = from_plain(read_document(path, "json").get("selection"), Selection)
        if selection.index != index:
            raise InputError(f"these are cases of {selection.index}, not of {index}")
    return selection


def _answer(case: Case, folder: Path) -> Answer:
    if not (folder / LEVELS).is_file():
        return f"there is no {LEVELS}"
    if name := _first_other(case, folder):
        return f"its {name} is not what this release writes. Write the cases again"
    return file_answer(LEVELS, folder / LEVELS)


def _first_other(case: Case, folder: Path) -> str | None:
    """A file that shows the levels to be those of another case. The data may have been removed."""
    paths = {name: folder / name for name in case.tables}
    if any(path.is_file() for path in paths.values()):
        for name, path in paths.items():
            lines = path.read_bytes().splitlines() if path.is_file() else None
            if lines != case.tables[name].encode().splitlines():
                return name
    if (folder / SPEC).is_file():
        written = load_spec(folder / SPEC)
        if any(getattr(written, x, None) != getattr(case.spec, x, None) for x in _OWN):
            return SPEC
    return None

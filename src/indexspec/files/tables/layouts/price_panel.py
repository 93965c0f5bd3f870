"""From one price file, or a folder of them, to the price panel."""

import functools
from collections.abc import Callable, Mapping, Sequence
from itertools import compress
from operator import attrgetter
from pathlib import PurePosixPath
from typing import NamedTuple, cast

import numpy as np

from indexspec.files.tables import limits
from indexspec.files.tables.containers.table_input import TableInput
from indexspec.files.tables.findings import Findings
from indexspec.files.tables.layouts.fast_path import read_clean
from indexspec.files.tables.layouts.price_block import Block, Needs, read_block
from indexspec.files.tables.layouts.price_columns import PRICES, Layout, price_layout
from indexspec.files.tables.layouts.vendor_actions import VendorAction
from indexspec.files.tables.layouts.vendor_headings import Adjustment
from indexspec.files.tables.listing import stem_of
from indexspec.files.tables.records.id_spelling import warn_of_twins
from indexspec.files.tables.table import Table
from indexspec.model.errors import InputError, Source
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import Floats, PricePanel


class Prices(NamedTuple):
    """The closes as the files give them, the actions beside them, and each id's adjustment."""

    panel: PricePanel
    actions: Sequence[VendorAction] = ()
    adjustments: Mapping[str, Adjustment] = FrozenMap()


def read_price_files(
    files: Sequence[TableInput], findings: Findings, needs: Needs
) -> Prices | None:
    """The prices of all files, or None if any has a problem."""
    before = findings.counts.total()
    blocks = []
    for given in files:
        with findings.catching(given.name):
            blocks.append(_block(given, findings, needs))
    owners: dict[str, str] = {}
    for block in blocks:
        for id in block.ids:
            if owners.setdefault(id, block.file) != block.file:
                cause = f"{id} has prices in {owners[id]} too"
                findings.add(InputError(cause, Source(file=block.file), "Keep them in one file"))
    warn_of_twins(owners, findings)
    if blocks and findings.counts.total() == before:
        with findings.catching(files[0].name.partition("/")[0]):
            return Prices(
                _panel(blocks, owners),
                [action for block in blocks for action in block.actions],
                {id: one for block in blocks for id, one in block.adjustments.items()},
            )
    return None


def _block(given: TableInput, findings: Findings, needs: Needs) -> Block:
    stem = stem_of(PurePosixPath(given.name).name).strip()
    own_id = None if stem.lower() in ("prices", "") else stem
    layout_of = functools.partial(price_layout, own_id=own_id, in_folder="/" in given.name)
    given = given.fetched(findings)
    if (block := _clean_block(given, layout_of, findings, needs)) is not None:
        return block
    table = given.table(PRICES, findings)
    return read_block(table, layout_of(table), needs)


def _clean_block(
    given: TableInput,
    layout_of: Callable[[Table], Layout],
    findings: Findings,
    needs: Needs,
) -> Block | None:
    """A file with any problem is read again by the general path, so that messages never differ."""
    trial = Findings()
    with trial.catching():
        if (table := read_clean(given, layout_of, trial)) is not None:
            block = read_block(table, layout_of(table), needs)
            if not trial.counts:
                findings.keep_warnings(trial)
                return block
    return None


def _panel(blocks: Sequence[Block], files: dict[str, str]) -> PricePanel:
    """A date without any close is left out, so that it cannot extend a run."""
    priced = [np.count_nonzero(~np.isnan(block.closes), axis=1) > 0 for block in blocks]
    days = [list(compress(block.dates, kept)) for block, kept in zip(blocks, priced, strict=True)]
    dates, ids = sorted(set().union(*days)), sorted(files)
    limits.check_panel(len(dates), len(ids), filled=sum(block.closes.size for block in blocks))
    row, column = ({label: n for n, label in enumerate(labels)} for labels in (dates, ids))

    def joined(cells_of: Callable[[Block], Floats | None]) -> Floats | None:
        if len(blocks) == 1 and (blocks[0].dates, blocks[0].ids) == (dates, ids):
            return cells_of(blocks[0])
        whole = None
        for block, kept, own in zip(blocks, priced, days, strict=True):
            if (cells := cells_of(block)) is not None:
                whole = np.full((len(dates), len(ids)), np.nan) if whole is None else whole
                whole[np.ix_([row[x] for x in own], [column[x] for x in block.ids])] = cells[kept]
        return whole

    return PricePanel(
        dates=tuple(dates),
        ids=tuple(ids),
        closes=cast(Floats, joined(attrgetter("closes"))),
        volumes=joined(attrgetter("volumes")),
        file_rows=joined(attrgetter("rows")),
        currencies={id: code for block in blocks for id, code in block.currencies.items()},
        files=files,
    )

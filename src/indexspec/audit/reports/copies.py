"""The passages of a user's copy, grouped into the blocks of a page."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

Numbered = tuple[int, Mapping[str, Any]]


class Block(NamedTuple):
    """A heading, paragraph, item, formula or table. Only a table has more than one line."""

    layout: str
    level: int
    lines: list[list[Numbered]]


def blocks(passages: Sequence[Mapping[str, Any]]) -> list[Block]:
    """Passages are numbered from 1. A sentence continues the line before it, a row the table."""
    found: list[Block] = []
    for numbered in enumerate(passages, 1):
        layout, level = numbered[1]["layout"], numbered[1]["level"]
        before = found[-1].layout if found else ""
        if layout == "sentence" and before in ("paragraph", "item", "row"):
            found[-1].lines[-1].append(numbered)
        elif layout == before == "row":
            found[-1].lines.append([numbered])
        else:
            found.append(
                Block("paragraph" if layout == "sentence" else layout, level, [[numbered]])
            )
    return found


def cells(line: Sequence[Numbered]) -> list[list[tuple[int, Mapping[str, Any], str, bool]]]:
    """A table's line as cells, each with its parts of passages and whether one begins there."""
    found: list[list[tuple[int, Mapping[str, Any], str, bool]]] = [[]]
    for number, passage in line:
        first, *others = passage["text"].split("\t")
        found[-1].append((number, passage, first, True))
        found += ([(number, passage, text, False)] for text in others)
    return found

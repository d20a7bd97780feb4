"""Batches from cells that are already in memory: a document's records or a table's columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._base.files import plain
from ..._base.labels import Labels
from ..._core import records
from ._fields import CONTEXT, FIELDS, KINDS, UNKNOWN, Batch, column, key


def parsed(field: str, cells: Sequence[Any]) -> Any:
    """The column that a field's cells make, or None if all are empty."""
    texts = [cell if type(cell) is str and cell.isascii() else _text(cell) for cell in cells]
    return column(records.read_cells(KINDS[field], texts)) if any(texts) else None


def unknown(headings: Sequence[str], rows: int) -> Labels | None:
    """The column that says which headings were not read."""
    return Labels(["\n".join(headings)], np.zeros(rows, np.uint32)) if headings else None


def batch_of(
    rows: Sequence[Mapping[str, Any]], lines: Sequence[int], skipped: list[tuple[int, str]]
) -> Batch:
    """The batch of some records, each of which has its cells by heading."""
    spellings: dict[str, list[str]] = {}
    for heading in {heading: None for row in rows for heading in row}:
        field = CONTEXT if heading == CONTEXT else FIELDS.get(key(heading), UNKNOWN)
        known = spellings.setdefault(field, [])
        known.insert(0 if key(heading) == field.lower() else len(known), heading)
    columns = {UNKNOWN: unknown(spellings.pop(UNKNOWN, []), len(rows))}
    for field, (first, *others) in spellings.items():
        cells = [row.get(first) for row in rows]
        for other in others[:8]:
            cells = [row.get(other) if c is None else c for row, c in zip(rows, cells, strict=True)]
        columns[field] = parsed("remarks" if field == CONTEXT else field, cells)
    return Batch(np.array(lines, dtype=np.int64), columns, skipped)


def _text(cell: Any) -> str:
    if cell is None or cell is np.ma.masked:
        return ""
    return plain(cell.decode("utf-8", "surrogateescape") if isinstance(cell, bytes) else str(cell))

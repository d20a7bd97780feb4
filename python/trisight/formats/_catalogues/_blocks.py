"""A table a block at a time: its usual rows as columns, and any other by the reader of one row.

That reader is the judge of what a row means. A row is usual only if it is sure to agree.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.files import line_blocks
from ..._base.labels import Labels, blank
from ..._core import records
from ...errors import InputError
from ...orbit import Catalogue
from ...orbit._columns import SPARSE, Columns, columns_of, joined
from ...twobody import from_elements
from .._orbits._cells import Table
from .._orbits._entries import Entry, Reading

_BATCH = 4096
_LONGEST_BLOCK = 2**22


class Block:
    """The rows of `text`, which is JSON if it has no `delimiter`. They are numbered from `first`.

    `kinds` has the kind of each column that is read, by its heading.
    """

    def __init__(
        self, text: str, first: int, delimiter: str | None, header: list[str], kinds: dict[str, str]
    ) -> None:
        found = records.table_rows(text, delimiter, list(map(kinds.get, header)))
        self.header, self.first, self._word = header, first, "line" if delimiter else "record"
        self._bytes, self._bounds = text.encode(), found["bounds"]
        self._cells = {key: own for key, own in zip(header, found["columns"], strict=True) if own}
        self.is_whole = found["is_whole"]
        self.is_usual = self.is_whole & (sum(map(kinds.__contains__, header)) == len(kinds))
        for column in self._cells.values():
            self.is_usual[[row for row, _ in column.get("odd", ())]] = False

    def __len__(self) -> int:
        return len(self.is_whole)

    def place(self, row: int) -> str:
        return f"{self._word} {self.first + row}"

    def text(self, row: int) -> str:
        return self._bytes[self._bounds[row] : self._bounds[row + 1]].decode().removesuffix("\n")

    def after(self, count: int) -> str:
        """The text that follows so many rows."""
        return self._bytes[self._bounds[count] :].decode()

    def unusual(self) -> list[int]:
        return list(map(int, np.flatnonzero(~self.is_usual)))

    def need(self, test: Any) -> None:
        """Leave the rows that fail `test` to the reader of one row."""
        self.is_usual &= test

    def numbers(self, heading: str | None, part: str = "values") -> Floats:
        """A column's values, or the "steps" of their last digits; NaN for an empty cell."""
        column = self._cells.get(heading or "")
        return column[part] if column else np.full(len(self), np.nan)

    def texts(self, heading: str | None) -> Labels:
        """A column of text."""
        column = self._cells.get(heading or "")
        labels = Labels(column["names"], column["codes"]) if column else blank(len(self))
        # Readers differ over a stray quotation mark.
        if '"' in "".join(labels.names):
            self.need(labels.where(lambda text: '"' not in text))
        return labels

    def states(self, elements: Mapping[str, Floats], epoch: Any, rows: Any = True) -> Floats:
        """Those of `rows`, and NaN for the others and for elements that may be refused."""
        e, i = elements["e"], elements["i_deg"]
        q = elements["q_au"] if "q_au" in elements else elements["a_au"] * (1 - e)
        rows = rows & self.is_usual & (e >= 0) & (q > 0) & (i >= 0) & (i <= 180)
        rows &= (e != 1) | ("tp_jd_tdb" in elements)
        rows &= (np.abs([*elements.values()]) < 1e9).all(axis=0)
        states = np.full((len(self), 6), np.nan)
        chosen = {key: column[rows] for key, column in elements.items()}
        states[rows] = from_elements(chosen, np.broadcast_to(epoch, len(self))[rows], threads=1)
        return states

    def merged(self, usual: Columns, others: Iterable[tuple[int, Entry]]) -> Columns:
        """The `usual` rows of these columns and the `others`, in the order of their rows."""
        columns: Columns = {"covariance": None, **usual, **{key: {} for key in SPARSE}}
        if self.is_usual.all():
            return columns
        entries = dict(others)
        parts = Catalogue(columns)[self.is_usual]._columns, _columns_of(list(entries.values()))
        order = np.argsort([*np.flatnonzero(self.is_usual).tolist(), *entries])
        return Catalogue(joined(parts))[order]._columns


def parts_of_table(
    pieces: Iterable[str],
    table: Table,
    kinds_in: Callable[[list[str]], dict[str, str]],
    usual: Callable[[Block, Reading], Columns],
    entries_of: Callable[[dict[str, str], str, Reading], Iterator[Entry]],
) -> Iterator[Columns]:
    """The orbits of a table of text, by the columns that its header has `kinds_in` it."""
    reading, first, heading = table.reading, 1, ""
    for text in _with_closed_quotes(line_blocks(pieces, reading.name)):
        while text:
            block = Block(text, first, table.delimiter, table.header, kinds_in(table.header))
            # What follows a new header must be split again.
            count = len(block)
            for row in block.unusual():
                if (line := block.text(row)) != heading and table.is_header(line):
                    count, heading = row + 1, line
                    break
            block.is_usual[count:] = False
            columns, others = usual(block, reading), []
            for number, cells in _rows(block, count, table):
                entries = entries_of(cells, f"line {number}", reading)
                others += [(number - first, entry) for entry in entries]
            yield block.merged(columns, others)
            text, first = block.after(count), first + count
    table.conclude()


def _with_closed_quotes(blocks: Iterable[str]) -> Iterator[str]:
    """The same text, in blocks that do not end within a quoted cell."""
    held = ""
    for block in blocks:
        held += block
        if '"' not in held or held.count('"') % 2 == 0 or len(held) > _LONGEST_BLOCK:
            yield held
            held = ""
    yield held


def _rows(block: Block, count: int, table: Table) -> Iterator[tuple[int, dict[str, str]]]:
    """The cells of the unusual rows. A quotation mark that is not closed costs only its line."""
    lines = {row: block.text(row) for row in block.unusual() if row < count}
    for row in list(lines):
        end = row + 1
        if row in lines and lines[row].count('"') % 2:
            while end in lines and not block.is_whole[end] and not lines[end].count('"') % 2:
                end += 1
            if end in lines and lines[end].count('"') % 2:
                with suppress(InputError):
                    spanned = range(row, end + 1)
                    yield from table.rows((block.first + k, lines[k]) for k in spanned)
                    for k in spanned:
                        del lines[k]
        if row in lines:
            yield from table.rows(iter([(block.first + row, lines[row])]))


def in_batches(entries: Iterator[Entry]) -> Iterator[Columns]:
    """The columns of a few thousand entries at a time."""
    while batch := list(islice(entries, _BATCH)):
        yield _columns_of(batch)


def _columns_of(entries: list[Entry]) -> Columns:
    lasts = [
        one.listed_jd_utc if math.isinf(one.last_jd_utc) else one.last_jd_utc for one in entries
    ]
    return columns_of([one.orbit for one in entries]) | {
        "uncertainty_u": np.array([one.uncertainty_u for one in entries], float),
        "last_jd_utc": np.array(lasts, float),
    }

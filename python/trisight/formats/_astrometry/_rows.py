"""A batch's rows on their way to being observations: the numbers in them, and their faults."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable

import numpy as np

from ..._base.arrays import Floats
from ..._base.labels import Flags, Labels
from ..._core import records
from ...errors import InputError, TrisightWarning
from ._fields import KINDS, Batch, Numbers
from ._spellings import clean_text, is_absent, plain_number

LONGEST_NAME = 64


class Ambiguity(InputError):
    """Rows can be read in two ways. Other rows of the file might settle it."""


class Reading:
    """What has been learnt of one source, over all of its batches."""

    def __init__(self, name: str) -> None:
        self.name = name
        #: The start of a file's text.
        self.head = ""
        #: For "day first" and "month first", a place in the file that needs that order.
        self.date_orders: dict[str, str] = {}
        #: Whether each RA so far could be hours; None until there is one of no stated unit.
        self.ra_below_24: bool | None = None
        self._doubts: dict[str, tuple[int, int]] = {}

    def doubt(self, what: str, line: int, count: int = 1) -> None:
        """Note something that deserves a warning."""
        first, earlier = self._doubts.get(what, (line, 0))
        self._doubts[what] = first, earlier + count

    def warn(self) -> None:
        """Give the warnings, once the whole source has been read."""
        messages = [
            f"{self.name}, line {line}{f' and {count - 1:,} more' * (count > 1)}: {what}"
            for what, (line, count) in self._doubts.items()
        ]
        if self.ra_below_24:
            messages.append(
                f"{self.name}: every ra is below 24, so it could be in hours or in degrees; it was "
                "read as degrees, as in ADES. To say which, name the column ra_hours or ra_deg"
            )
        for message in messages:
            warnings.warn(message, TrisightWarning, stacklevel=4)


class Rows:
    """A batch being read. The first reason that a row is refused for is the one reported."""

    def __init__(self, batch: Batch, reading: Reading) -> None:
        self.batch, self.reading = batch, reading
        self.count = len(batch.lines)
        self.refused: dict[int, str] = {}

    def has(self, field: str) -> bool:
        """Whether any row fills `field`."""
        return self.batch.columns.get(field) is not None

    def place(self, row: int) -> str:
        """The file and line of a row, for a message."""
        return f"{self.reading.name}, line {self.batch.lines[row]}"

    def refuse(self, rows: Flags | Iterable[int], reason: str) -> None:
        """Leave these rows out."""
        for row in np.flatnonzero(rows).tolist() if isinstance(rows, np.ndarray) else rows:
            self.refused.setdefault(row, reason)

    def kept(self) -> Flags:
        """The rows that have not been refused."""
        kept = np.ones(self.count, dtype=bool)
        kept[list(self.refused)] = False
        return kept

    def skipped(self) -> list[tuple[int, str]]:
        """The line and the reason of each record of the batch that is left out."""
        refused = [(int(self.batch.lines[row]), reason) for row, reason in self.refused.items()]
        return sorted(self.batch.skipped + refused)

    def text(self, field: str, spell: Callable[[str], str] = str) -> Labels:
        """A short text of each row, in its standard spelling."""
        column = self.batch.text(field).renamed(lambda text: spell(clean_text(text)))
        return self.short(column, field)

    def short(self, column: Labels, field: str) -> Labels:
        """`column`, refusing the rows where it is too long to be a name or a code."""
        if max(map(len, column.names)) <= LONGEST_NAME:
            return column
        too_long = column.where(lambda text: len(text) > LONGEST_NAME)
        self.refuse(too_long, f"{field} is longer than the limit of {LONGEST_NAME} characters")
        return column.renamed(lambda text: text if len(text) <= LONGEST_NAME else "")

    def parsed(self, field: str) -> Numbers:
        """A numeric column whose odd cells are only those that hold something besides a number."""
        column: Numbers | None = self.batch.columns.get(field)
        if column is None:
            values, steps = np.full((2, self.count), np.nan)
            return Numbers(values, steps, np.empty(0), [])
        odd = [(row, text) for row, text in column.odd if not is_absent(text)]
        # Blanks between digits are left for the reader of sexagesimal angles.
        again = [(r, t) for r, t in odd if KINDS[field] == "number" or " " not in t.lstrip("+- ")]
        if again:
            rows = np.array([row for row, _ in again])
            cells = records.read_cells("rounded", [plain_number(t) for _, t in again])
            column.values[rows] = cells["values"]
            if len(column.steps):
                column.steps[rows] = cells["steps"]
        return column._replace(odd=[cell for cell in odd if np.isnan(column.values[cell[0]])])

    def numbers(self, field: str, needed: bool = False) -> Floats:
        """A field's numbers. A cell that holds none is NaN, and costs the row if it is `needed`."""
        if not self.has(field):
            return np.full(self.count, np.nan)
        column = self.parsed(field)
        if needed:
            for row, text in column.odd:
                self.refuse([row], f"{field} is {text[:40]!r}, which is not a number")
        elif column.odd:
            line = int(self.batch.lines[column.odd[0][0]])
            self.reading.doubt(f"{field} is not a number, and is left out", line, len(column.odd))
        return column.values

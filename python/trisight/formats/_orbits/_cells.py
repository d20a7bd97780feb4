"""A table of orbits as spreadsheets and people save it: its rows, and the numbers in them."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from ..._base.constants import MJD_ZERO
from ..._base.files import numbered_lines
from ...errors import InputError
from ._entries import Reading

# Thousands are taken for such only where there are two groups of them, as in a Julian date, or
# where another mark follows.
_GROUPED = re.compile(
    r"[0-9]{1,3}([ ,.'])[0-9]{3}(?:(?:\1[0-9]{3})+(?:(?!\1)[.,][0-9]*)?|(?!\1)[.,][0-9]*)"
)
# Julian dates from 4100 BC to AD 7600. Below lie the MJDs, and above the sums of two dates.
_EARLIEST, _LATEST = 2e5, 4.5e6
is_summary = re.compile(
    r"(?i)(?:grand |sub-?)?(?:totals?|totale|totaal|sum|summe|somme|suma|gesamt|ergebnis|average"
    r"|avg|mean|median|mittelwert|moyenne|min|max|minimum|maximum|count|std|stdev)\W*"
).fullmatch


class Table:
    """Rows under the latest header.

    A header matches `sign`, and `header_of` its cells gives their keys, or none if it lacks the
    column that is `needed`.
    """

    def __init__(
        self, reading: Reading, sign: str, header_of: Callable[[list[str]], list[str]], needed: str
    ) -> None:
        self.reading, self._header_of, self._needed = reading, header_of, needed
        self.is_header = re.compile(sign).search
        self.header: list[str] = []
        self.delimiter = ","

    def read(self, pieces: Iterable[str]) -> Iterator[tuple[int, dict[str, str]]]:
        """The `rows` of a whole file."""
        yield from self.rows(numbered_lines(pieces, self.reading.name))
        self.conclude()

    def rows(self, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, dict[str, str]]]:
        """Each row's line number and its cells that are not empty."""
        reading = self.reading
        for number, text in lines:
            if heads := self.is_header(text):
                most = max(",;\t|", key=text.count)
                self.delimiter = most if most in text else " "
            elif not self.header:
                continue
            header, is_spaced = self.header, self.delimiter == " "
            # A quoted cell may go on in the next lines, but not in a title or a comment.
            more = () if heads or text.startswith("#") else (f"\n{one}" for _, one in lines)
            text = text.strip() if is_spaced else text
            rows = csv.reader(chain([text], more), delimiter=self.delimiter, skipinitialspace=True)
            try:
                cells = [cell.strip() for cell in next(rows)]
                # A spreadsheet may have held the whole line in one cell.
                if len(cells) == 1 == rows.line_num and text.startswith('"'):
                    cells = [cell.strip() for cell in next(csv.reader(cells, rows.dialect))]
            except csv.Error as error:
                raise InputError(f"{reading.name}: line {number}: {error}") from None
            whole = len(cells) >= len(header) and not any(cells[len(header) :])
            if rows.line_num > 1 and not whole:
                raise InputError(f"{reading.name}: line {number}: a quotation mark is not closed")
            if heads and (keys := self._header_of(cells[is_spaced and cells[0] in ("#", "!!") :])):
                self.header = keys
            # A name may begin with #, so a whole row is never taken for a comment.
            elif header and whole and any(cells[1:]):
                yield number, {key: cell for key, cell in zip(header, cells, strict=False) if cell}
            elif header and any(cells) and not text.startswith(("#", "```")):
                reading.pass_over(f"line {number}", f"it is no row of {len(header)} cells")

    def conclude(self) -> None:
        """Refuse a file in which no header came."""
        if not self.header:
            raise InputError(
                f"{self.reading.name} has no column {self._needed}, which a table of orbits needs"
            )


def plain_keys(headings: list[str]) -> list[str]:
    """Headings as our own columns are spelled."""
    return [re.sub(r"[ -]", "_", heading.lower()) for heading in headings]


def number_in(cells: Mapping[str, str], key: str) -> float:
    """The number in a cell."""
    try:
        return float(cells[key].replace(",", "."))
    except KeyError:
        raise InputError(f"{key} is missing") from None
    except ValueError:
        if grouped := _GROUPED.fullmatch(cells[key]):
            return float(cells[key].replace(grouped[1], "").replace(",", "."))
        raise InputError(f"{key} is {cells[key][:40]!r}, which is not a number") from None


def is_date(jd: Any) -> Any:
    """Whether a number, or each of an array, can be the Julian date of an orbit."""
    return (jd >= _EARLIEST) & (jd <= _LATEST)


def check_date(value: float, key: str, is_mjd: bool = False) -> None:
    """Refuse a number that cannot be the kind of date that its column is for."""
    if math.isfinite(value) and not is_date(value + MJD_ZERO * is_mjd):
        cure = ""
        if is_mjd and is_date(value):
            cure = f"; if it is a Julian date, subtract {MJD_ZERO}"
        elif abs(value) < _EARLIEST:
            cure = f"; if it is an MJD, add {MJD_ZERO}"
        kind = "MJD" if is_mjd else "Julian date"
        raise InputError(f"{key} is {value:.12g}, which is not the {kind} of an orbit{cure}")


def check_name(name: str) -> None:
    """Refuse a row that a spreadsheet worked out from the others."""
    if is_summary(name):
        raise InputError(f"a row called {name!r} sums up the others; rename it if it is an orbit")

"""Where a text changes from one format of observations to another."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import chain

from ..._base.files import count_lines
from ..._core import records
from ._jpl_radar import jpl_table_at
from ._lines import has_records, is_header

_LONG_LINE = 2**17
_XML = r"(?i)<(?:\?xml |!DOCTYPE ades|(?:\w{1,20}:)?(?:ades|obsBlock|optical|radar)[\s>])"
_RECORD = (
    r"\n.{10,19}[0-9]{4} [0-9]{2} [0-9]{2}\.[0-9][0-9 ]{5}(?:[0-9]{2} [0-9]{2}|(?<=[RrQq].{17}))"
)
_HEADING = r'[|,;\t][ "]{0,40}(?:[Dd][Ee][Cc]|trx)'
# The lines that belong with a format's first record or header, when they stand right above it.
_ABOVE = {
    "obs80": r"[> ]*(?:COD|CON|OBS|MEA|TEL|NET|BND|COM|NUM|ACK|AC2) ",
    "table": r"[#!]",
    "rwo": r"\w+ *=",
    "xml": r"(?!)",
    "jpl": r"(?!)",
}


class Sections:
    """A text that may change its format. `format` is that of what is left, or "" at the end."""

    def __init__(self, pieces: Iterator[str], format: str) -> None:
        self._pieces, self.format = _ending_in_lines(pieces), format
        #: The first of the text that is left, and how many lines lie before it.
        self.ahead, self.lines = next(self._pieces, ""), 0
        self._has_changed = False

    def section(self) -> Iterator[str]:
        """The text up to where another format begins."""
        own, self.format = self.format, ""
        for piece in chain([self.ahead], self._pieces):
            search = _next_after_change if self._has_changed else next_format
            found = search(piece, own)
            self._has_changed = bool(found)
            if found:
                end, self.format = found
                piece, self.ahead = piece[:end], piece[end:]
            self.lines += count_lines(piece)
            yield piece
            if found:
                return

    def markup(self) -> Iterator[str]:
        """All the text. The reader of XML knows where its documents end."""
        self.format = ""
        return chain([self.ahead], self._pieces)

    def leave_markup(self, between: str, rest: str, lines: int) -> bool:
        """Take `rest` back if its start, which lies `between` documents, is in another format."""
        if found := next_format(between, "xml"):
            self.format, self.ahead, self.lines = found[1], rest, lines
            self._has_changed = True
        return bool(found)


def _ending_in_lines(pieces: Iterator[str]) -> Iterator[str]:
    """The same text in pieces that end with a line, or in a very long one with a tag."""
    rest = ""
    for piece in pieces:
        piece = rest + piece
        end = piece.rfind("\n") + 1
        if len(piece) - end > _LONG_LINE:
            end = piece.rfind(">", end) + 1 or len(piece)
        piece, rest = piece[:end], piece[end:]
        if piece:
            yield piece
    yield rest


def next_format(text: str, own: str) -> tuple[int, str] | None:
    """Where a format other than `own` first begins, and which."""
    found, (some, others) = None, records.kinds_of_line(text)
    for kind, finder in _FINDERS.items():
        is_possible = kind != own and (some if kind == "obs80" else others)
        if is_possible and (at := finder(text)) is not None:
            while at and re.match(
                _ABOVE[kind], text[(above := text.rfind("\n", 0, at - 1) + 1) : at]
            ):
                at = above
            found, text = (at, kind), text[:at]
    return found


def _next_after_change(text: str, own: str) -> tuple[int, str] | None:
    """The same, looking near before far. A line that two formats claim stays with the latest."""
    start, reach = text.find("\n") + 1 or len(text), 2**10
    while True:
        end = text.find("\n", start + reach) + 1 or len(text)
        if found := next_format(text[start:end], own):
            return start + found[0], found[1]
        if end == len(text):
            return None
        reach *= 8


def xml_at(text: str) -> int | None:
    if "<" not in text or "<html" in text[:1000]:
        return None
    for found in re.finditer(_XML, text):
        before = text[max(found.start() - 200, 0) : found.start()].rpartition("\n")[2]
        if not before.strip(" \t"):
            return found.start() - len(before)
    return None


def record_at(text: str) -> int | None:
    lines = (_line_at(text, found.start()) for found in re.finditer(_RECORD, f"\n{text}"))
    return next((at for at, line in lines if has_records(line)), None)


def _table_at(text: str) -> int | None:
    """Prose can look like a header, so one counts only above a row."""
    tried = -1
    for found in re.finditer(_HEADING, text):
        if found.start() > tried:
            at, line = _line_at(text, found.start())
            tried = at + len(line)
            _, row = _line_at(text, tried + 1)
            is_row = row.count(found[0][0]) > 1 and re.search("[0-9]{4}", row)
            if (is_row or tried + 1 == len(text)) and is_header(line) and not has_records(row):
                return at
    return None


def _rwo_at(text: str) -> int | None:
    found = (
        re.search(r"(?m)^[> ]*END_OF_HEADER\s*^[> ]*! Object", text)
        if "!" in text and "END_OF_" in text
        else None
    )
    return found.start() if found else None


def _line_at(text: str, place: int) -> tuple[int, str]:
    start, end = text.rfind("\n", 0, place) + 1, text.find("\n", place)
    return start, text[start : end if end >= 0 else None]


_FINDERS: dict[str, Callable[[str], int | None]] = {
    "xml": xml_at,
    "obs80": record_at,
    "table": _table_at,
    "rwo": _rwo_at,
    "jpl": jpl_table_at,
}

"""Telling a file's format from its content, and where another format begins."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import chain

from ..._base.files import Source, count_lines, text_pieces
from ..._core import records
from ._fields import Batch
from ._lines import has_records, is_header, is_table, read_lines
from ._rows import Reading

_HEAD = 2**17
_JSON = r'\s*(?:\[\s*)?\{\s*["}]|\s*\[\s*(?:"|\]\s*$)'
_JSON_BELOW_TEXT = r'(?m)^[ \t]*(?:\[\s{0,99})?\{\s{0,99}"'
_XML = r"(?i)<(?:\?xml |!DOCTYPE ades|(?:\w{1,20}:)?(?:ades|obsBlock|optical)[\s>])"
_RECORD = r"\n.{10,19}[0-9]{4} [0-9]{2} [0-9]{2}\.[0-9][0-9 ]{5}[0-9]{2} [0-9]{2}"
_DEC_HEADING = r'[|,;\t][ "]{0,40}[Dd][Ee][Cc]'
_RWO_RECORD = r"(?m)\.[0-9]+ +1\.0+E-[0-9]{2} [0-9]{2} [0-9]{2} [0-9]{2}\.[0-9]"
# The lines that belong with a format's first record or header, when they stand right above it.
_ABOVE = {
    "obs80": r"[> ]*(?:COD|CON|OBS|MEA|TEL|NET|BND|COM|NUM|ACK|AC2) ",
    "table": r"[#!]",
    "rwo": r"\w+ *=",
    "xml": r"(?!)",
}


def batches(source: Source, reading: Reading, in_parts: bool = False) -> Iterator[Batch]:
    """The rows of a file. With `in_parts`, a batch stands for only a few megabytes of text."""
    name, pieces = reading.name, text_pieces(source)
    start = ""
    while len(start) < _HEAD and (piece := next(pieces, None)) is not None:
        start += piece
    reading.head = head = start[:_HEAD]
    if _is_json(head):
        from ._json import read_json

        yield from read_json(chain([start], pieces), name)
        return
    text = _Sections(chain([start], pieces), _first_format(head))
    while kind := text.format:
        if kind == "xml":
            from ._xml import read_xml

            yield from read_xml(text.markup(), name, text.lines, text.leave_markup)
        elif kind == "rwo":
            from ._rwo import read_rwo

            yield from read_rwo(text.section(), name, text.lines)
        else:
            table = ("psv" if _says_ades(text.ahead) else "csv") if kind == "table" else None
            yield from read_lines(text.section(), name, table, in_parts, text.lines)


def holds_observations(head: str) -> bool:
    """Whether a text that begins so has a record of some format, or headings of RA and Dec."""
    angles = (
        rf'(?im)(?:^|[|,;\t"{{]) *{name}(?:[ _(]*deg\)?)? *(?:[|,;\t"]|$)' for name in ("ra", "dec")
    )
    is_marked = re.search(f'{_RWO_RECORD}|<obsTime>|"(?:OBS80|OBS_DF|ADES_DF)"', head)
    return (
        bool(is_marked)
        or _record_at(head) is not None
        or all(re.search(angle, head) for angle in angles)
    )


def _is_json(head: str) -> bool:
    if head.lstrip()[:1] in ("[", "{") and re.match(_JSON, head):
        return True
    is_below = "{" in head and re.search(_JSON_BELOW_TEXT, head)
    return bool(is_below and not is_table(head) and not has_records(head))


def _says_ades(text: str) -> bool:
    return bool(re.search("# ?version ?= ?20", text[:4096], re.IGNORECASE))


def _first_format(head: str) -> str:
    markup = _xml_at(head)
    if markup is not None and _next_format(head[:markup], "xml") is None:
        return "xml"
    if is_table(head[:markup]):
        return "table"
    return "rwo" if "E-" in head and re.search(_RWO_RECORD, head[:2000]) else "obs80"


class _Sections:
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
            search = _next_after_change if self._has_changed else _next_format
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
        if found := _next_format(between, "xml"):
            self.format, self.ahead, self.lines = found[1], rest, lines
            self._has_changed = True
        return bool(found)


def _ending_in_lines(pieces: Iterator[str]) -> Iterator[str]:
    """The same text in pieces that end with a line, or in a very long one with a tag."""
    rest = ""
    for piece in pieces:
        piece = rest + piece
        end = piece.rfind("\n") + 1
        if len(piece) - end > _HEAD:
            end = piece.rfind(">", end) + 1 or len(piece)
        piece, rest = piece[:end], piece[end:]
        if piece:
            yield piece
    yield rest


def _next_format(text: str, own: str) -> tuple[int, str] | None:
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
        if found := _next_format(text[start:end], own):
            return start + found[0], found[1]
        if end == len(text):
            return None
        reach *= 8


def _xml_at(text: str) -> int | None:
    if "<" not in text or "<html" in text[:1000]:
        return None
    for found in re.finditer(_XML, text):
        before = text[max(found.start() - 200, 0) : found.start()].rpartition("\n")[2]
        if not before.strip(" \t"):
            return found.start() - len(before)
    return None


def _record_at(text: str) -> int | None:
    lines = (_line_at(text, found.start()) for found in re.finditer(_RECORD, f"\n{text}"))
    return next((at for at, line in lines if has_records(line)), None)


def _table_at(text: str) -> int | None:
    """Prose can look like a header, so one counts only above a row."""
    tried = -1
    for found in re.finditer(_DEC_HEADING, text):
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
    "xml": _xml_at,
    "obs80": _record_at,
    "table": _table_at,
    "rwo": _rwo_at,
}

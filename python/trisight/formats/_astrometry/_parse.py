"""Telling a file's format from its content."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from ..._base.files import Source, text_pieces
from ._fields import Batch
from ._jpl_radar import jpl_table_at, read_jpl_table
from ._lines import has_records, is_table, read_lines
from ._rows import Reading
from ._sections import Sections, next_format, record_at, xml_at

_HEAD = 2**17
_JSON = r'\s*(?:\[\s*)?\{\s*["}]|\s*\[\s*(?:"|\]\s*$)'
_JSON_BELOW_TEXT = r'(?m)^[ \t]*(?:\[\s{0,99})?\{\s{0,99}"'
_RWO_RECORD = r"(?m)\.[0-9]+ +1\.0+E-[0-9]{2} [0-9]{2} [0-9]{2} [0-9]{2}\.[0-9]"
_RWO_RADAR = r" [RV] [cs] +[0-9]{4} [0-9]{2} [0-9]{2} [0-9]{2}:"
_RADAR_HEADING = r'\brms(?:Delay|Doppler)\b|"fields"\s*:\s*\[[^]]{0,999}"rcvr"'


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
    text = Sections(chain([start], pieces), _first_format(head))
    while kind := text.format:
        if kind == "xml":
            from ._xml import read_xml

            yield from read_xml(text.markup(), name, text.lines, text.leave_markup)
        elif kind == "rwo":
            from ._rwo import read_rwo

            yield from read_rwo(text.section(), name, text.lines)
        elif kind == "jpl":
            yield read_jpl_table(text.section(), name, text.lines)
        else:
            table = ("psv" if _says_ades(text.ahead) else "csv") if kind == "table" else None
            yield from read_lines(text.section(), name, table, in_parts, text.lines)


def holds_observations(head: str) -> bool:
    """Whether a text that begins so has a record of some format, or headings of RA and Dec."""
    angles = (
        rf'(?im)(?:^|[|,;\t"{{]) *{name}(?:[ _(]*deg\)?)? *(?:[|,;\t"]|$)' for name in ("ra", "dec")
    )
    marks = (_RWO_RECORD, _RWO_RADAR, _RADAR_HEADING, '<obsTime>|"(?:OBS80|OBS_DF|ADES_DF)"')
    return (
        any(re.search(mark, head) for mark in marks)
        or jpl_table_at(head) is not None
        or record_at(head) is not None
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
    markup = xml_at(head)
    if markup is not None and next_format(head[:markup], "xml") is None:
        return "xml"
    if is_table(head[:markup]):
        return "table"
    return "rwo" if re.search(f"{_RWO_RECORD}|{_RWO_RADAR}", head[:2000]) else "obs80"

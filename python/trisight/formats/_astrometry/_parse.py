"""Telling a file's format from its content."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from ..._base.files import Source, name_of, text_pieces
from ._fields import Batch
from ._lines import dialect, has_records, read_lines

_HEAD = 2**17
_JSON = r'\s*(?:\[\s*)?\{\s*["}]|\s*\[\s*(?:"|\]\s*$)'
_JSON_BELOW_TEXT = r'(?m)^[ \t]*(?:\[\s{0,99})?\{\s{0,99}"'
_XML = r"(?im)^[ \t]*<(?:\?xml |!DOCTYPE ades|(?:\w{1,20}:)?(?:ades|obsBlock|optical)[\s>])"


def batches(source: Source, in_parts: bool = False) -> Iterator[Batch]:
    """The rows of a file. With `in_parts`, a batch stands for only a few megabytes of text."""
    name, pieces = name_of(source), text_pieces(source)
    start = ""
    while len(start) < _HEAD and (piece := next(pieces, None)) is not None:
        start += piece
    head, text = start[:_HEAD], chain([start], pieces)
    if _is_json(head):
        from ._json import read_json

        return read_json(text, name)
    if "<" in head and re.search(_XML, head) and "<html" not in head[:1000]:
        from ._xml import read_xml

        return read_xml(text, name)
    return read_lines(text, name, dialect(head), in_parts)


def _is_json(head: str) -> bool:
    if head.lstrip()[:1] in ("[", "{") and re.match(_JSON, head):
        return True
    is_below = "{" in head and re.search(_JSON_BELOW_TEXT, head)
    return bool(is_below and not dialect(head) and not has_records(head))

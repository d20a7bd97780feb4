"""The Minor Planet Center's and JPL's JSON replies, and lists of ADES records."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from ..._base.files import plain, whole_text
from ..._core import records
from ...errors import InputError
from ._cells import batch_of
from ._fields import FIELDS, Batch, key
from ._jpl_radar import is_jpl_heading, jpl_batch, jpl_reply
from ._lines import check_skipped, read_lines
from ._tables import table_batch
from ._time_headings import HEADINGS
from ._xml import read_xml

# The forms that a reply may hold the same observations in, the fullest first.
_FORMS = ("xml", "adesdf", "obs80", "obsdf")
_RECORD_KEYS = ("obs80", "originalrecord")
_TELLING_KEYS = {
    "fields",
    *_FORMS,
    *_RECORD_KEYS,
    *(known for known in FIELDS if FIELDS[known] in HEADINGS),
}
_SHOWN = 100
_FILLED = re.compile(r"\S")
_PROSE = re.compile(r'(?:[^][{}",]|\[[A-Za-z]).*')


def read_json(text: Iterable[str], name: str) -> Iterator[Batch]:
    """The rows of a document. A row's line is its place in its list, or in the embedded text."""
    documents, around = _documents(whole_text(text, name), name)
    if around:
        yield batch_of([], [], [(line, records.NOT_A_RECORD) for line in around])
    items = [item for part in documents for item in (part if isinstance(part, list) else [part])]
    forms = [_form(item) for item in items]
    if not any(forms):
        yield from _read_list(items, name)
        return
    for number, found in enumerate(forms, 1):
        if found is None:
            yield batch_of([], [], [(number, records.NOT_A_RECORD)])
        elif found[0] == "jpl":
            yield jpl_reply(found[1])
        elif isinstance(found[1], list):
            yield from _read_list(found[1], name)
        elif found[0] == "xml":
            yield from read_xml([plain(found[1])], name)
        else:
            yield from read_lines([plain(found[1]).replace("\r\n", "\n")], name, None, False)


def _documents(text: str, name: str) -> tuple[list[Any], list[int]]:
    """The documents, and the numbers of the lines of other text around them."""
    # Numbers stay text, so that their last digit is known.
    decoder = json.JSONDecoder(
        object_hook=_Sieve(name), parse_float=str, parse_int=str, parse_constant=str, strict=False
    )
    documents: list[Any] = []
    around: list[int] = []
    position, counted, line = 0, 0, 1
    while start := _FILLED.search(text, position):
        begins_line = position == 0 or "\n" in text[position : start.start()]
        if begins_line and (prose := _PROSE.match(text, start.start())):
            line += text.count("\n", counted, prose.end())
            position = counted = prose.end()
            around.append(line)
            check_skipped(len(around), name)
            continue
        try:
            document, position = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise InputError(
                f"{name}, line {error.lineno}, column {error.colno}: the JSON is damaged or cut "
                f"short ({error.msg})"
            ) from None
        except RecursionError:
            raise InputError(f"{name}: the JSON is nested too deeply to be observations") from None
        documents.append(document)
    return documents, around


class _Sieve:
    """Drops what cannot be an observation as soon as it is parsed, and counts it to the limit."""

    def __init__(self, name: str) -> None:
        self._name, self._dropped, self._kept = name, 0, 0
        self._is_telling = lru_cache(4096)(lambda heading: key(heading) in _TELLING_KEYS)

    def __call__(self, item: dict[str, Any]) -> Any:
        if any(map(self._is_telling, item)):
            self._kept += 1
            return item
        self._dropped += 1
        # A sound record may have another inside it.
        check_skipped(self._dropped - self._kept, self._name)
        # The first few show which headings were not recognised.
        return item if self._dropped <= _SHOWN else None


def _form(item: Any) -> tuple[str, Any] | None:
    """The fullest form in an item of a get-obs reply, or all of a reply of JPL's radar service."""
    if not isinstance(item, dict) or len(item) > 2 * len(_FORMS):
        return None
    given = {key(heading): value for heading, value in item.items()}
    if isinstance(given.get("fields"), list) and is_jpl_heading(given["fields"]):
        return "jpl", given
    for form in _FORMS:
        value = given.get(form)
        is_text = isinstance(value, str) and (form == "xml" or "\n" in value.strip())
        if value and (is_text or (isinstance(value, list) and form.endswith("df"))):
            return form, value
    return None


def _read_list(items: list[Any], name: str) -> Iterator[Batch]:
    rows = {n: item for n, item in enumerate(items, 1) if isinstance(item, dict)}
    headings = {key(heading): heading for heading in {h for row in rows.values() for h in row}}
    record = next((headings[known] for known in _RECORD_KEYS if known in headings), "")
    if "obstime" not in headings and (record or not rows):
        lines = (item.get(record) if isinstance(item, dict) else item for item in items)
        yield from read_lines(map(_one_line, lines), name, None, False)
    elif len(items) == 1 and any(
        isinstance(rows[1][heading], list) for k, heading in headings.items() if k in FIELDS
    ):
        yield table_batch(rows[1])
    else:
        skipped = [(n, records.NOT_A_RECORD) for n in range(1, len(items) + 1) if n not in rows]
        if is_jpl_heading(headings):
            yield jpl_batch(rows, skipped)
        else:
            yield batch_of(list(rows.values()), list(rows), skipped)._replace(standard=False)


def _one_line(record: Any) -> str:
    """A record's one or two lines as one, so that line numbers count the list's items."""
    text = plain(record) if isinstance(record, str) and record.strip() else "?"
    return text.replace("\r", "").replace("\n", "") + "\n"

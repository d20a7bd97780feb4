"""JPL's small-body radar astrometry: the replies of its service, and the table of its web page."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from ..._base.files import numbered_lines
from ..._core import records
from ...observations._designations import permanent, provisional
from ._cells import batch_of
from ._codes import BOUNCES
from ._fields import Batch, key
from ._lines import check_skipped

#: The columns in JPL's order, in which the receiver comes first, and the headings of each.
_COLUMNS = {
    "des": "des fullname object name designation",
    "obsTime": "epoch epochutc epochut time date utc obstime",
    "value": "value measurement",
    "sigma": "sigma uncertainty",
    "units": "units unit",
    "frq": "freq freqmhz frequency frequencymhz",
    "rcv": "rcvr receiver rcv",
    "trx": "xmit transmitter trx",
    "bp": "bp bounce bouncepoint",
}
_COLUMN_OF = {word: column for column, words in _COLUMNS.items() for word in words.split()}
#: The fields of a measurement and of its sigma, by their units.
_FIELDS = {
    **dict.fromkeys(("us", "µs", "μs"), ("delay_us", "rmsDelay")),
    "hz": ("doppler", "rmsDoppler"),
}
_UNITS = ("us", "Hz", "µs", "μs")
_TIME = r"(?<!\S)([0-9]{4}-\w{2,3}-[0-9]{2}[ T] ?[0-9]{1,2}:[0-9:.]+Z?)"
_LONGEST = 1000
# A table of another kind may have the word "us" in every row.
_TRIES = 10


def is_jpl_heading(headings: Iterable[Any]) -> bool:
    """Whether these are the headings of JPL's columns."""
    return {_COLUMN_OF.get(key(str(heading))) for heading in headings} >= {"value", "units", "rcv"}


def jpl_table_at(text: str) -> int | None:
    """Where JPL's table begins. Every piece of a survey is asked, so most are let go quickly."""
    starts = (_first_row(text, unit) for unit in _UNITS if all(letter in text for letter in unit))
    return min((start for start in starts if start is not None), default=None)


def _first_row(text: str, unit: str) -> int | None:
    """Where the rows begin among which this unit first stands, or the heading above them."""
    for found in islice(re.finditer(rf'{unit}(?<![^\t ,;|"\n]..)(?![^\t ,;|"\n])', text), _TRIES):
        at = text.rfind("\n", 0, found.start()) + 1
        start = at if _is_row(_cells(text[at : at + _LONGEST].partition("\n")[0])) else None
        for line in reversed(text[max(at - _LONGEST, 0) : at].splitlines(True)):
            at, cells = at - len(line), _cells(line)
            if is_jpl_heading(cells):
                return at
            start = at if start == at + len(line) and _is_row(cells) else start
        if start is not None:
            return start
    return None


def _is_row(cells: list[str]) -> bool:
    return len(cells) > 8 and ":" in cells[1] and cells[4][:1].isalpha() and cells[8] in BOUNCES


def read_jpl_table(text: Iterable[str], name: str, lines_before: int) -> Batch:
    """The rows of a table, in JPL's order of columns unless a heading gives another."""
    headings, rows, skipped = list(_COLUMNS), {}, []
    for number, line in numbered_lines(text, name, lines_before):
        cells = _cells(line)
        if is_jpl_heading(cells):
            headings = cells
        elif len(cells) > 3 and not line.startswith("#"):
            rows[number] = dict(zip(headings, cells, strict=False))
        elif cells:
            skipped.append((number, "commented out" if len(cells) > 3 else records.NOT_A_RECORD))
            check_skipped(len(skipped), name)
    return jpl_batch(rows, skipped)


def _cells(line: str) -> list[str]:
    """A line's cells, without the empty ones at its end."""
    import csv

    line = line[:_LONGEST].lstrip("> ").rstrip("\r\n")
    if line.count('"') == 2 and re.fullmatch(r'".*"[,;]*', line):
        line = line.rstrip(",;")[1:-1]
    if mark := next((mark for mark in "\t|;," if line.count(mark) > 4), ""):
        [cells] = csv.reader([line], delimiter=mark, skipinitialspace=True)
    elif len(parts := re.split(_TIME, line, maxsplit=1)) > 1:
        cells = [*parts[:2], *parts[2].split()]
    else:
        cells = re.sub(r"\([^()]*\)", "", line).split()
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def jpl_reply(reply: Mapping[str, Any]) -> Batch:
    """The rows of a reply's `data`, under its `fields`. A row's line is its place in the list."""
    fields, data = reply["fields"], reply.get("data")
    rows, skipped = {}, []
    for number, cells in enumerate(data if isinstance(data, list) else [], 1):
        if isinstance(cells, list) and len(cells) == len(fields):
            rows[number] = dict(zip(map(str, fields), cells, strict=True))
        else:
            skipped.append((number, f"the row is not a list of {len(fields)} cells, one a field"))
    return jpl_batch(rows, skipped)


def jpl_batch(rows: Mapping[int, Mapping[str, Any]], skipped: list[tuple[int, str]]) -> Batch:
    """The batch of some rows by their lines, each of which has its cells by heading."""
    found = {}
    for number, given in rows.items():
        cells = {
            _COLUMN_OF.get(key(h), h): str(c).strip() for h, c in given.items() if c is not None
        }
        units, bounce = cells.pop("units", ""), cells.pop("bp", "").upper()
        if fields := _FIELDS.get(units.lower()):
            cells |= zip(fields, (cells.pop("value", ""), cells.pop("sigma", "")), strict=True)
            names = _names(cells.pop("des", ""))
            found[number] = cells | names | {"com": BOUNCES.get(bounce, bounce)}
        elif any(re.search("[0-9]:[0-9]{2}", cell) for cell in cells.values()):
            skipped.append((number, f"the units are {units[:40]!r}, and neither us nor Hz"))
        else:
            skipped.append((number, records.NOT_A_RECORD))
    radar = batch_of(list(found.values()), list(found), [])
    return batch_of([], [], skipped)._replace(radar=radar)


def _names(name: str) -> dict[str, str]:
    """The designations in a full name: 101955 Bennu (1999 RQ36), (2016 YC8) or 103P/Hartley 2."""
    head, _, aside = " ".join(name.split()).removesuffix(")").partition("(")
    designation = provisional(aside)
    if not designation and provisional(head):
        return {"provID": provisional(head)}
    found = re.fullmatch(r"([0-9]+)(?: .*)?|([0-9]+[PDI])/.*?(-[A-Z]{1,2})?", head.strip())
    number = "".join(found.groups("")) if found else permanent(head)
    return {"permID": number, "provID": designation} if number or designation else {"object": name}

"""Lists of orbits in JSON: the MPC's extended files and its comets, and a query of JPL's SBDB."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ...errors import InputError
from . import _tables
from ._cells import number_in
from ._columns import midnight
from ._entries import Entry, Reading, refusing
from ._json import values

_COMET_KEYS = {"Perihelion_dist": "q", "Designation_and_name": "full_name", "H": "M1"}


def decode(pieces: Iterable[str], reading: Reading, first: int = 1) -> Iterator[Entry]:
    """The records that hold an orbit. They are numbered from `first`."""
    for count, (record, model) in enumerate(_records(pieces, reading.name), first):
        yield from entries_of(record, f"record {count}", reading, model)


def entries_of(record: dict[str, Any], place: str, reading: Reading, model: str) -> Iterator[Entry]:
    """The record's orbit, if it is wanted and has one."""
    cells = {key: str(value).strip() for key, value in record.items() if value is not None}
    cells = {key: text for key, text in cells.items() if text}
    try:
        if "Year_of_perihelion" in cells:
            cells, model = _of_comet(cells), model if "Epoch_year" in cells else "two-body"
    except InputError as error:
        reading.pass_over(place, str(error))
    else:
        yield from _tables.entries_of(cells, place, reading, model)


def _records(pieces: Iterable[str], name: str) -> Iterator[tuple[dict[str, Any], str]]:
    """Each record, with the forces that its source has in mind."""
    for count, member in enumerate(values(pieces, name), 1):
        with refusing(f"{name}: entry {count}"):
            is_query, fields = "fields" in member, list(map(str, member.get("fields", ())))
            rows = [dict(zip(fields, row, strict=False)) for row in member.get("data") or ()]
        yield from ((row, "full") for row in rows) if is_query else [(member, "planets")]


def _of_comet(cells: dict[str, str]) -> dict[str, str]:
    tp = _date(cells, "{}_of_perihelion", ("Year", "Month", "Day"))
    epoch = _date(cells, "Epoch_{}", ("year", "month", "day")) if "Epoch_year" in cells else tp
    slope = {"K1": 2.5 * number_in(cells, "G")} if "G" in cells else {}
    dates = {key: repr(value) for key, value in {"tp": tp, "epoch": epoch, **slope}.items()}
    return {_COMET_KEYS.get(key, key): text for key, text in cells.items()} | dates


def _date(cells: dict[str, str], form: str, parts: tuple[str, ...]) -> float:
    year, month, day = (number_in(cells, form.format(part)) for part in parts)
    if not (abs(year) < 1e4 and 1 <= month <= 12 and 0 <= day < 33):
        raise InputError(f"there is no date {year:g}-{month:g}-{day:g}")
    return midnight(int(year), int(month), day)

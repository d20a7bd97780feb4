"""Which object each row belongs to."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.labels import Labels, blank, chosen, labels
from ...observations._designations import permanent, provisional, unpack, unpack_provisional
from ._fields import Batch
from ._spellings import clean_text, ungrouped, whole_code
from ._standard import PERMANENT

#: The provisional designations that shared a line with a number, as (designation, number).
Links = set[tuple[str, str]]

# How firmly a text names an object.
_NOTHING, _TRACK, _NAME, _PROVISIONAL, _NUMBER = range(5)
_RANKS = {"permID": _NUMBER, "provID": _PROVISIONAL, "trkSub": _TRACK}
_USUAL_DESIGNATION = re.compile("(?:19[3-9]|20[0-9])[0-9] [A-HJ-Y][A-HJ-Z](?:[1-9][0-9]{0,5})?")


def objects(batch: Batch) -> tuple[Labels, Links]:
    """Each row's firmest name, and the links between names that its rows make."""
    _take_record_columns(batch)
    given = [
        _ranked(batch.columns[field], field, batch.sorted_names)
        for field in ("permID", "provID", "object", "artSat", "trkSub")
        if batch.columns.get(field)
    ]
    if not given:
        return blank(len(batch.lines)), set()
    best, best_rank = given[0]
    for names, rank in given[1:]:
        best, best_rank = chosen(best_rank >= rank, best, names), np.maximum(best_rank, rank)
    links: Links = set()
    for names, rank in given if len(given) > 1 else ():
        rows = (rank == _PROVISIONAL) & (best_rank == _NUMBER)
        pairs = names.codes[rows].astype(np.int64) * len(best.names) + best.codes[rows]
        for pair in set(pairs.tolist()):
            designation, number = divmod(pair, len(best.names))
            links.add((_stem(names.names[designation]), best.names[number]))
    return best, links


def _take_record_columns(batch: Batch) -> None:
    """Make ADES names of `number`, `desig` and `comettype`. A lone `number` may count the rows."""
    columns = batch.columns
    if columns.keys().isdisjoint(("number", "desig")):
        return
    has_others = any(map(columns.get, ("permID", "provID", "object", "artSat", "trkSub")))
    numbers = batch.text("number")
    if "desig" not in columns and (has_others or 2 * len(numbers.names) > len(numbers.codes) + 2):
        return
    kinds = batch.text("comettype").renamed(clean_text).tolist()
    for field, source in (("permID", "number"), ("provID", "desig")):
        if columns.get(source) and not columns.get(field):
            names = columns[source].renamed(lambda text: whole_code(ungrouped(clean_text(text)), 1))
            if any(kinds):
                pairs = zip(names.tolist(), kinds, strict=True)
                names = labels(np.array([_with_type(*pair) for pair in pairs]))
            columns[field] = names


def _with_type(name: str, kind: str) -> str:
    """A comet's number or designation, with its type."""
    if name.isdigit():
        return name + kind
    return f"{kind}/{name}" if kind and name and "/" not in name else name


def numbers_of(links: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The number of each designation that is linked to just one."""
    numbers: dict[str, str] = {}
    for designation, number in links:
        numbers[designation] = number if numbers.get(designation, number) == number else ""
    return numbers


def linked(name: str, numbers: dict[str, str]) -> str:
    """`name`, or the number that it shared a line with."""
    return (numbers and numbers.get(_stem(name))) or name


def _stem(designation: str) -> str:
    """Without a comet's type, which can change: C/2019 Q4 became 2I."""
    return designation[2:] if designation[1:2] == "/" else designation


def _ranked(column: Labels, field: str, is_sorted: bool) -> tuple[Labels, NDArray[Any]]:
    if is_sorted:
        return column, column.where(bool) * np.int8(_RANKS[field])
    names, ranks = zip(*(_rank(clean_text(text), field) for text in column.names), strict=True)
    return Labels(list(names), column.codes), column.each(ranks, np.int8)


def _rank(text: str, field: str) -> tuple[str, int]:
    if not text:
        return "", _NOTHING
    # An observer's own name for a track may look like anything, and is not unique.
    if field == "trkSub":
        return unpack_provisional(text) or text, _TRACK
    if field == "artSat":
        return text, _NAME
    if text.isascii() and text.isdigit() and text[0] != "0":
        return text, _NUMBER
    if _USUAL_DESIGNATION.fullmatch(text):
        return text, _PROVISIONAL
    for spelling in _spellings(text, field):
        if number := permanent(spelling):
            return number, _NUMBER
        if designation := provisional(spelling):
            return designation, _PROVISIONAL
    return text, _NUMBER if field == "permID" and re.fullmatch(PERMANENT, text) else _NAME


def _spellings(text: str, field: str) -> Iterable[str]:
    yield text
    yield unpack(text) if field == "permID" else unpack_provisional(text)

"""The formats with a row to a line: 80-column records, and rows under a header."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ..._base.files import count_lines, line_blocks
from ..._core import records
from ...errors import InputError
from ._fields import FIELDS, KINDS, RADAR, Batch, column
from ._obs80 import as_batch
from ._obs80_radar import RadarLines
from ._rows import Ambiguity

MOST_SKIPPED = 1_000_000

# For how many blocks a record's line may hold back a part while it waits for its other line.
_PATIENCE = 4
_KINDS_BY_KEY = {key: KINDS[field] for key, field in FIELDS.items()}


def is_table(head: str) -> bool:
    """Whether a text begins with rows under a header."""
    # Prose above 80-column records can look like a header.
    return not has_records(head) and is_header(*head.split("\n", 2000)[:2000])


def is_header(*lines: str) -> bool:
    """Whether one of these lines is a table's header."""
    return records.has_header(list(lines), _KINDS_BY_KEY)


def has_records(head: str) -> bool:
    """Whether an 80-column record is among the first lines."""
    trial = records.Reader(None, 0)
    trial.read("".join(f"{line[:200]}\n" for line in head.split("\n", 200)[:200]))
    found = trial.take(True)
    return bool(found and (len(found["lines"]) or any(why == RADAR for _, why in found["skipped"])))


def read_lines(
    text: Iterable[str], name: str, kind: str | None, in_parts: bool, lines_before: int = 0
) -> Iterator[Batch]:
    """The rows of "psv", of "csv" or else of 80 columns: in one batch, or `in_parts`."""
    reader = records.Reader(_KINDS_BY_KEY if kind else None, lines_before)
    skipped, waited, has_given_up = 0, 0, False
    radar, lines = RadarLines(), lines_before
    for block in line_blocks(text, name, lines_before):
        skipped_before = reader.skipped
        try:
            reader.read(block)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if kind is None:
            if reader.skipped > skipped_before:
                radar.hold(block, lines)
            lines += count_lines(block)
        check_skipped(skipped + reader.skipped, name)
        if has_given_up and reader.has_late_partner:
            raise Ambiguity(f"{name} has the two lines of a record far apart")
        waited += 1
        has_given_up |= in_parts and waited > _PATIENCE
        if in_parts and (batch := _take(reader, kind, give_up=waited > _PATIENCE)):
            skipped, waited = skipped + len(batch.skipped), 0
            yield radar.picked_up(batch, is_last=False)
    if batch := _take(reader, kind, give_up=True):
        yield radar.picked_up(batch, is_last=True)


def check_skipped(count: int, name: str) -> None:
    """Give up on a file that is mostly something else."""
    if count > MOST_SKIPPED:
        raise InputError(
            f"{name} is over the limit of {MOST_SKIPPED:,} unreadable lines; is it the right file?"
        )


def _take(reader: records.Reader, kind: str | None, give_up: bool) -> Batch | None:
    taken = reader.take(give_up)
    if taken is None:
        return None
    lines, cells, skipped = taken["lines"], taken["columns"], taken["skipped"]
    if kind is None:
        return as_batch(lines, cells, skipped)
    columns: dict[str, Any] = {}
    for key, value in cells.items():
        field = FIELDS.get(key, key)
        if columns.get(field) is None or (key == field.lower() and value):
            columns[field] = column(value)
    return Batch(lines, columns, skipped, standard=kind == "psv")

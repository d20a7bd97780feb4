"""Observations from whatever holds them."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..._base.files import name_of
from ..._base.labels import labels
from ..._core import records
from ...errors import InputError, TrisightWarning
from ...observations import Observations, Radar
from ...observations._table import with_radar
from .._kinds import neither, orbit_kind
from ._fields import Batch
from ._interpret import Part, interpret
from ._lines import check_skipped
from ._names import linked, numbers_of
from ._parse import batches, holds_observations
from ._rows import Reading


class NoRecords(InputError):
    """A file holds nothing that is like an observation."""


def read_observations(source: Any, *more: Any) -> Observations:
    """The observations in files or tables, in the order given.

    A source is a path, "-" for standard input, an open file, a dict of arrays, a pandas DataFrame,
    an astropy Table, an Observations, a Radar, or a list of any of these. A file's format is told
    from its content: 80-column records, ADES PSV or XML, CSV with ADES names, OrbFit's .rwo, the
    MPC's JSON, or JPL's radar JSON or table, gzipped or not. Delays and Doppler shifts are in
    `radar`. A record that cannot be read is listed in `skipped`; a file with none is an InputError.
    """
    sources = listed([source, *more])
    if len(sources) == 1 and isinstance(sources[0], Observations):
        return sources[0]
    found = list(parts_of(sources))
    numbers = numbers_of(link for part in found for link in part.links)
    tables = [with_numbers(part, numbers) for part in found]
    return tables[0] if len(tables) == 1 else Observations.concatenate(tables)


def listed(sources: Any) -> list[Any]:
    """`sources` as a flat list."""
    if isinstance(sources, bytes):
        raise InputError("bytes are not a source; to read a file's content, wrap it in io.BytesIO")
    if isinstance(sources, Radar):
        return [with_radar(Observations.concatenate([]), sources)]
    if not isinstance(sources, Iterable) or isinstance(sources, Observations):
        return [sources]
    if is_file(sources) or _is_table(sources):
        return [sources]
    items = list(sources)
    if not items:
        raise InputError("no file was given: the list is empty")
    if all(isinstance(item, Mapping) and _is_row(item) for item in items):
        return [{key: [row.get(key) for row in items] for key in {k: 0 for r in items for k in r}}]
    return [source for item in items for source in listed(item)]


def is_file(source: Any) -> bool:
    """Whether `source` is a path or an open file."""
    return isinstance(source, str | os.PathLike) or (
        hasattr(source, "read") and not _is_table(source)
    )


def parts_of(sources: list[Any], in_parts: bool = False, quiet: bool = False) -> Iterator[Part]:
    """Each source's observations: whole, or `in_parts`. An empty file among others is let pass."""
    empty = []
    for source in sources:
        try:
            for part in _parts(source, in_parts, quiet):
                found = part.observations
                if len(sources) > 1 and not isinstance(source, Observations):
                    found.skipped = [(n, f"{why} (in {found.source})") for n, why in found.skipped]
                yield part
        except NoRecords as error:
            empty.append(error)
    if len(empty) == len(sources):
        raise InputError(str(empty[0]))
    for fault in () if quiet else empty:
        warnings.warn(str(fault), TrisightWarning, stacklevel=3)


def with_numbers(part: Part, numbers: dict[str, str]) -> Observations:
    """The part's observations, each under its object's number if that is known."""
    if numbers:
        names = part.names.renamed(lambda name: linked(name, numbers))
        if names.names != part.names.names:
            part.observations.object = names.texts()
        part.observations.radar = radar_with_numbers(part.observations.radar, numbers)
    return part.observations


def radar_with_numbers(radar: Radar, numbers: dict[str, str]) -> Radar:
    """The same for radar rows."""
    if not (radar and numbers):
        return radar
    return radar.replace(object=[linked(name, numbers) for name in radar.object.tolist()])


def _parts(source: Any, in_parts: bool, quiet: bool) -> Iterator[Part]:
    if isinstance(source, Observations):
        yield Part(source.replace(), labels(source.object), set())
        return
    if is_file(source):
        reading = Reading(name_of(source))
        found = batches(source, reading, in_parts)
    else:
        from ._tables import table_batch

        reading, found = Reading("the table"), iter([table_batch(source)])
    try:
        yield from _interpreted(found, reading, is_file(source))
    except InputError:
        if not _holds_only_orbits(reading.head):
            raise
        raise NoRecords(
            f"{reading.name} holds orbits, not observations: give it to trisight ephem or convert, "
            "or to read_orbits"
        ) from None
    if not quiet:
        reading.warn()


def _interpreted(found: Iterator[Batch], reading: Reading, is_limited: bool) -> Iterator[Part]:
    has_text, has_records, skipped, rows = False, False, 0, 0
    for batch in found:
        has_text = has_text or bool(batch.skipped)
        rows += len(batch.lines) + (len(batch.radar.lines) if batch.radar else 0)
        has_records = has_records or rows > 0
        has_records = has_records or any(why != records.NOT_A_RECORD for _, why in batch.skipped)
        part = interpret(batch, reading)
        skipped += len(part.observations.skipped)
        if is_limited:
            check_skipped(skipped, reading.name)
        yield part
    if not has_records or (not rows and _holds_only_orbits(reading.head)):
        empty = f"{reading.name} is empty: it holds no observations"
        raise NoRecords(neither(reading.name, "observations") if has_text else empty)


def _holds_only_orbits(head: str) -> bool:
    return bool(orbit_kind(head)) and not holds_observations(head)


def _is_table(source: Any) -> bool:
    named = getattr(getattr(source, "dtype", None), "names", None)
    return isinstance(source, Mapping) or hasattr(source, "columns") or bool(named)


def _is_row(item: Mapping[Any, Any]) -> bool:
    return all(isinstance(value, str) or not hasattr(value, "__len__") for value in item.values())

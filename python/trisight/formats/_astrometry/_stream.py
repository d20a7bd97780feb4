"""Whole objects, a batch at a time, from files that are too large to hold.

A first pass finds the last part of the input in which each object appears. The second holds rows
only until their object and all earlier ones are complete: a few parts if objects come in blocks,
and at worst everything. Radar rows are few, and are all kept from the first pass.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._base.labels import Indices, Labels, labels
from ...errors import InputError
from ...observations import Observations, Radar
from ...observations._radar import NO_RADAR
from ...observations._table import with_radar
from ._interpret import Part
from ._names import Links, linked, numbers_of
from ._read import listed, parts_of, radar_with_numbers, with_numbers
from ._rows import Ambiguity

#: Input with no more rows than this is kept from the first pass.
_KEPT_ROWS = 200_000


def object_batches(sources: Any, rows: int = 20_000) -> ObjectBatches:
    """What `read_observations(sources)` holds, in batches of whole objects of about `rows` rows.

    Objects come in order of first appearance, but those with radar alone come last. Each batch's
    rows are in file order, and the first batch carries all of `skipped`. Unusable input raises
    here, before there is any batch.
    """
    return ObjectBatches(listed(sources), max(rows, 1))


class ObjectBatches:
    """An iterable of Observations."""

    #: Every object, in order of first appearance.
    names: list[str]
    skipped: list[tuple[int, str]]
    source: str

    def __init__(self, sources: list[Any], rows: int) -> None:
        self._sources, self._rows = sources, rows
        try:
            self._survey(in_parts=all(map(_can_be_reread, sources)))
        except Ambiguity:
            if not all(map(_can_be_reread, sources)):
                raise
            self._survey(in_parts=False)

    @property
    def total(self) -> int:
        """The number of objects."""
        return len(self.names)

    def name_of(self, designation: str) -> str:
        """The number that the input links `designation` to, else `designation`."""
        return linked(designation, self._numbers)

    def __iter__(self) -> Iterator[Observations]:
        for number, batch in enumerate(self._whole_objects()):
            batch.source = self.source
            batch.skipped = [] if number else list(self.skipped)
            yield batch

    def _whole_objects(self) -> Iterator[Observations]:
        """The batches of optical rows with their objects' radar, then the radar that is left."""
        left = self._radar
        for ready, ranks in self._complete():
            for batch in _batches(ready, ranks, self._rows):
                if left:
                    own = labels(left.object).where(set(labels(batch.object).names).__contains__)
                    batch.radar, left = left[own], left[~own]
                yield batch
        if left:
            yield with_radar(Observations.concatenate([]), left)

    def _survey(self, in_parts: bool) -> None:
        self._kept: list[Part] | None = []
        self._lengths: list[int] = []
        self.skipped = []
        last_part: dict[str, int] = {}
        links: Links = set()
        sources: dict[str, None] = {}
        count, radar = 0, []
        for number, part in enumerate(parts_of(self._sources, in_parts)):
            last_part |= dict.fromkeys(_in_order(part.names), number)
            links |= part.links
            radar.append(part.observations.radar)
            self.skipped += part.observations.skipped
            sources[part.observations.source] = None
            self._lengths.append(len(part.observations))
            count += len(part.observations)
            if in_parts and count > _KEPT_ROWS:
                self._kept = None
            elif self._kept is not None:
                self._kept.append(part)
        self.source = ", ".join(filter(None, sources))
        self._numbers = numbers_of(links)
        ends: dict[str, int] = {}
        for name, number in last_part.items():
            name = linked(name, self._numbers)
            ends[name] = max(ends.get(name, 0), number)
        self._radar = radar_with_numbers(Radar.concatenate(radar), self._numbers)
        self.names = list(ends | dict.fromkeys(labels(self._radar.object).names, 0))
        # The part after which an object, and every one before it, is complete.
        self._due = np.maximum.accumulate(np.array(list(ends.values()), dtype=np.intp))

    def _complete(self) -> Iterator[tuple[Observations, Indices]]:
        """The optical rows of runs of complete objects, with each row's place in `names`."""
        rank_of = {name: rank for rank, name in enumerate(self.names)}
        held: list[tuple[Observations, Indices]] = []
        done, lengths = 0, iter(self._lengths)
        for number, part in enumerate(self._kept or parts_of(self._sources, True, quiet=True)):
            known = [rank_of.get(linked(name, self._numbers), -1) for name in part.names.names]
            ranks = part.names.each(known, np.intp)
            if len(ranks) != next(lengths, None) or (ranks < done).any():
                raise self._changed()
            held.append((with_radar(with_numbers(part, self._numbers), NO_RADAR), ranks))
            due = int(np.searchsorted(self._due, number, side="right"))
            if due > done:
                tables, ranks = [table for table, _ in held], np.concatenate([r for _, r in held])
                rows = tables[0] if len(held) == 1 else Observations.concatenate(tables)
                del tables
                done, is_due = due, ranks < due
                held = [(rows[~is_due], ranks[~is_due])]
                yield (rows, ranks) if is_due.all() else (rows[is_due], ranks[is_due])
        if done < len(self._due) or any(len(ranks) for _, ranks in held):
            raise self._changed()

    def _changed(self) -> InputError:
        return InputError(f"{self.source} changed while it was being read; run again")


def _can_be_reread(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and source != "-" and os.path.isfile(source)


def _in_order(names: Labels) -> list[str]:
    """The names that rows have, in order of first appearance."""
    codes, first = np.unique(names.codes, return_index=True)
    return [names.names[code] for code in codes[np.argsort(first)].tolist()]


def _batches(rows: Observations, ranks: Indices, size: int) -> Iterator[Observations]:
    ranks = ranks - ranks.min()
    counts = np.bincount(ranks)
    batch_of = ((counts.cumsum() - counts) // size)[ranks]
    if not batch_of.any():
        yield rows[:]
        return
    order = np.argsort(batch_of, kind="stable")
    for indices in np.split(order, np.flatnonzero(np.diff(batch_of[order])) + 1):
        yield rows[indices]

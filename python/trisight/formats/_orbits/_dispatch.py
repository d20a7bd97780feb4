"""Files of orbits: telling the format, reading any, and writing an entry at a time."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from ..._base.files import Source, name_of, replacing, text_pieces
from ..._base.text import printable
from ...errors import InputError, TrisightWarning
from ...orbit import Catalogue, Orbit
from ...orbit._fit import Fit
from ._summary import protect

if TYPE_CHECKING:
    from ._entries import Entry

_SNIFFED = 2**16
_BATCH = 256
_SIGNS = {
    "_json": r'"(?:format_version|epoch_jd_tdb)"\s*:',
    "_mpc_orb_json": r'"coefficient_values"\s*:',
    "_csv": r"(?i)epoch[ _-]jd[ _-]tdb",
    # An angle, then the inclination and eccentricity of MPCORB, or a comet's date, q and e.
    "_lines": r" [A-L]\d\d[1-9A-C][1-9A-V](?:[ \t]+\d+\.\d+){7}"
    r"|\d{3} +\d\d? +\d\d?\.\d+(?:[ \t]+\d+\.\d{3,}){5}",
}
_WRITERS = {"json": "_json", "csv": "_csv", "mpc": "_lines"}
_SUFFIXES = {".json": "json", ".csv": "csv", ".dat": "mpc", ".txt": "mpc", ".mpc": "mpc"}


class Encoder(NamedTuple):
    """A format in parts: ``head + separator.join(entries) + tail`` is a whole file.

    An entry is one line, whichever batch it was made in. In CSV and MPC lines it includes its
    newline, and `separator` is empty. Only MPC lines cannot hold everything: a failed fit's entry
    is "", and so, with a `TrisightWarning`, is that of an orbit beyond the columns' range.
    """

    head: str
    separator: str
    tail: str
    #: One entry for each item. A batch costs much less for each than `entry` does.
    entries: Callable[[Sequence[Fit | Orbit]], list[str]]

    def entry(self, item: Fit | Orbit) -> str:
        """The text for one fit or orbit."""
        return self.entries([item])[0]


def encoder(format: str) -> Encoder:
    """The encoder for "json", "csv" or "mpc"."""
    if not isinstance(format, str) or format not in _WRITERS:
        raise InputError(f"orbits are written as {', '.join(_WRITERS)}, not as {format!r}")
    module = _module(_WRITERS[format])
    head, separator, tail = module.FRAME
    return Encoder(head, separator, tail, module.encode)


def records(items: Sequence[Fit | Orbit]) -> list[dict[str, Any]]:
    """The CSV's rows, all with the same keys. What is not known is NaN or the empty text."""
    from ._csv import rows

    return rows(items)


def record(item: Fit | Orbit) -> dict[str, Any]:
    """The CSV's row for one fit or orbit."""
    return records([item])[0]


def write_orbits(
    orbits: Fit | Orbit | Catalogue | Iterable[Fit | Orbit],
    target: Source | None,
    format: str | None = None,
) -> None:
    """Write fits, orbits or a Catalogue as "json", which restores them whole, "csv" or "mpc".

    The format defaults to that of the name's suffix, and else to JSON. `target` is a path, an open
    file, or "-" for standard output. A file is replaced only once the new one is complete, and
    never if the fits' observations came from it.
    """
    parts = encoder(_format_of(target) if format is None else format)
    if isinstance(orbits, str | os.PathLike) or not isinstance(orbits, Fit | Orbit | Iterable):
        raise InputError("write_orbits takes the fits or orbits first, and then the file")
    if isinstance(orbits, Catalogue) and (lost := orbits.epoch != orbits.epoch).any():
        notice = f"no entry for a lost orbit: {_some(orbits.object[lost].tolist())}"
        warnings.warn(notice, TrisightWarning, 2)
        orbits = orbits[~lost]
    items = map(_checked, [orbits] if isinstance(orbits, Fit | Orbit) else orbits)
    before, failed = "", []
    with replacing(target) as file:
        file.write(parts.head)
        while batch := list(islice(items, _BATCH)):
            protect(batch, target)
            for item, text in zip(batch, parts.entries(batch), strict=True):
                file.write(before + text)
                before = parts.separator
                if not text and isinstance(item, Fit) and item.orbit is None:
                    failed.append(item.object)
        file.write(parts.tail)
    if failed:
        warnings.warn(f"no line for a failed fit: {_some(failed)}", TrisightWarning, 2)


def read_orbits(
    source: Source, object: str | int | None = None, *, alternatives: bool = False
) -> list[Orbit]:
    """The orbits in trisight's JSON or CSV, MPCORB.DAT, CometEls.txt or the MPC's mpc_orb JSON.

    `object` keeps one object, by any spelling that the file allows: 433, "00433", "Eros".
    With `alternatives`, an ambiguous fit's other orbits follow its best. Failed fits and
    unreadable lines are passed over with a warning.
    """
    orbits = []
    for entry in read_entries(source, object):
        orbits.append(entry.orbit)
        if alternatives:
            orbits += entry.alternatives
    return orbits


def read_entries(source: Source, object: str | int | None = None) -> Iterator[Entry]:
    """Like `read_orbits`, with each fit's status, message and alternatives beside its orbit."""
    from ._entries import Reading

    reading = Reading(name_of(source), object)
    start, pieces = _peeked(source)
    kind = _kind(start)
    if not start.strip():
        raise InputError(f"{reading.name} is empty")
    if kind is None and "".join(start.split()) != "[]":
        raise InputError(
            f"{reading.name} holds no orbits: they are read from trisight's JSON or CSV, "
            "MPCORB.DAT, CometEls.txt and mpc_orb JSON. To get one from observations, fit them"
        )
    found = False
    for entry in _module(kind or "_json").decode(pieces, reading):
        found = True
        yield entry
    reading.conclude(found)


def sniff(source: Source) -> tuple[bool, Source]:
    """Whether `source` holds orbits, and a stand-in to give to either reader in its place.

    The input is read only once, so it may be standard input or a pipe.
    """
    start, pieces = _peeked(source)
    return _kind(start) is not None, _Replay(name_of(source), pieces)  # type: ignore[return-value]


class _Replay:
    """Text that has been looked at, as an open file."""

    def __init__(self, name: str, pieces: Iterator[str]) -> None:
        self.name, self._pieces = name, filter(None, pieces)

    def read(self, size: int = -1) -> str:
        return next(self._pieces, "") if size >= 0 else "".join(self._pieces)


def _peeked(source: Source) -> tuple[str, Iterator[str]]:
    """The start of the text, and all of it."""
    pieces, start = text_pieces(source), ""
    for piece in pieces:
        start += piece
        if len(start) >= _SNIFFED:
            break
    return start[:_SNIFFED], chain([start], pieces)


def _kind(start: str) -> str | None:
    return next((kind for kind, sign in _SIGNS.items() if re.search(sign, start)), None)


def _module(name: str) -> Any:
    return import_module(f".{name}", __package__)


def _format_of(target: Source | None) -> str:
    name = "" if target is None else name_of(target).lower().removesuffix(".gz")
    return _SUFFIXES.get(os.path.splitext(name)[1], "json")


def _checked(item: Any) -> Fit | Orbit:
    if not isinstance(item, Fit | Orbit):
        raise InputError(f"only a Fit or an Orbit can be written, not {type(item).__name__}")
    return item


def _some(names: list[str]) -> str:
    return printable(", ".join(names[:3])) + f" and {len(names) - 3:,} more" * (len(names) > 3)

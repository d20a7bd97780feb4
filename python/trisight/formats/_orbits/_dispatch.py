"""Files of orbits: reading any, and the text of each entry in a format that is written."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext, suppress
from importlib import import_module
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from ..._base.endings import PATHS
from ..._base.files import PARQUET, Source, name_of, text_pieces
from ...errors import InputError
from .._kinds import BESIDE_OBSERVATIONS, neither, orbit_kind

if TYPE_CHECKING:
    from ...observations import Choices
    from ...orbit import Orbit
    from ...orbit._fit import Fit
    from ._entries import Entry, Reading

_SNIFFED = 2**16
_WRITERS = {
    **{"json": "_json", "csv": "_csv", "mpc": "_lines"},
    **{"xephem": "_xephem", "horizons": "_horizons", "sorcha": "_tables"},
}
FORMATS = (*_WRITERS, *dict.fromkeys(PATHS.values()))
ENDINGS = {".json": "json", ".csv": "csv", ".dat": "mpc", ".mpc": "mpc", ".edb": "xephem", **PATHS}
#: Parquet cannot be written an entry at a time, as a running fit's output is.
ALL_ENDINGS = ENDINGS | {".parquet": "parquet"}


class Encoder(NamedTuple):
    """A format in parts: ``head + separator.join(entries) + tail`` is a whole file.

    An entry is the same whichever batch it was made in. Except in JSON it includes its newline,
    and `separator` is empty. In other programs' formats a failed fit's entry is "", and so, with a
    `TrisightWarning`, is that of an orbit that they cannot hold.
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
    """The encoder of a format that holds elements."""
    if not isinstance(format, str) or format not in _WRITERS:
        raise InputError(f"orbits are written as {', '.join(_WRITERS)}, not as {format!r}")
    module = module_of(_WRITERS[format])
    head, separator, tail = module.FRAME
    return Encoder(head, separator, tail, module.encode)


def records(items: Sequence[Fit | Orbit]) -> list[dict[str, Any]]:
    """The CSV's rows, all with the same keys. What is not known is NaN or the empty text."""
    from ._csv import rows

    return rows(items)


def record(item: Fit | Orbit) -> dict[str, Any]:
    """The CSV's row for one fit or orbit."""
    return records([item])[0]


def read_orbits(
    source: Source, object: str | int | None = None, *, alternatives: bool = False
) -> list[Orbit]:
    """The orbits in a file of trisight, the MPC, JPL's SBDB or Horizons, OrbFit, Sorcha or XEphem.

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
    kind, content = opened(source, reading)
    found = False
    for entry in module_of(kind).decode(content, reading):
        found = True
        yield entry
    reading.conclude(found)


def read_choices(source: Source, object: str) -> Choices:
    """Those saved in our JSON with the orbit of `object`, or with its only orbit."""
    entries = list(read_entries(source))
    own = [one for one in entries if one.orbit.object == object or len(entries) == 1]
    if not own or not own[0].choices:
        raise InputError(
            f"{name_of(source)} holds no choices for {object!r}: give the JSON of an overruled fit"
        )
    return own[0].choices


def opened(source: Source, reading: Reading) -> tuple[str, Any]:
    """The name of the module that reads `source`, and what that takes: mostly, pieces of text."""
    if _is_parquet(source):
        content = module_of("_parquet").opened(source, reading.name)
        if not isinstance(content, Iterator):
            return "_parquet", content
        source = _Replay(reading.name, content)  # type: ignore[assignment]
    start, pieces = _peeked(source)
    # A circular's elements follow its observations, however many those are.
    kind = orbit_kind(start) or ("_mpec" if "M.P.E.C." in start else None)
    if not start.strip():
        raise InputError(f"{reading.name} is empty")
    if kind is None and "".join(start.split()) != "[]":
        if not _holds_observations(start):
            raise InputError(neither(reading.name, "orbits"))
        raise InputError(f"{reading.name} holds no orbits, but observations; to get one, fit them")
    return kind or "_json", pieces


def sniff(source: Source, prefer: str = "") -> tuple[bool, Source]:
    """Whether `source` holds orbits, and a stand-in to give to either reader in its place.

    The input is read only once, so it may be standard input or a pipe. A file that holds both is
    taken for what one would `prefer`, "orbits" or "observations", or else for what it is made for.
    """
    if _is_parquet(source):
        return True, source
    start, pieces = _peeked(source)
    kind = orbit_kind(start)
    if kind and (prefer == "observations" or (not prefer and kind in BESIDE_OBSERVATIONS)):
        kind = None if _holds_observations(start) else kind
    return bool(kind), _Replay(name_of(source), pieces)  # type: ignore[return-value]


class _Replay:
    """Text that has been looked at, as an open file."""

    def __init__(self, name: str, pieces: Iterator[str]) -> None:
        self.name, self._pieces = name, filter(None, pieces)

    def read(self, size: int = -1) -> str:
        return next(self._pieces, "") if size >= 0 else "".join(self._pieces)


def _is_parquet(source: Any) -> bool:
    """It is read from its end, so only a file that can seek is looked at."""
    with suppress(OSError, ValueError, AttributeError):
        is_path = isinstance(source, str | os.PathLike)
        if source != "-" and os.path.isfile(source) if is_path else _is_at_start(source):
            with open(source, "rb") if is_path else nullcontext(source) as file:
                start = file.read(len(PARQUET))
                file.seek(0)
            return bool(start == PARQUET)
    return False


def _is_at_start(file: Any) -> bool:
    return (
        isinstance(file, io.BufferedIOBase | io.RawIOBase) and file.seekable() and not file.tell()
    )


def _peeked(source: Source) -> tuple[str, Iterator[str]]:
    """The start of the text, and all of it."""
    pieces, start = text_pieces(source), ""
    for piece in pieces:
        start += piece
        if len(start) >= _SNIFFED:
            break
    return start[:_SNIFFED], chain([start], pieces)


def _holds_observations(start: str) -> bool:
    from .._astrometry._parse import holds_observations

    return holds_observations(start)


def module_of(name: str) -> Any:
    """A format's module, imported on use."""
    return import_module(f".{name}", __package__)

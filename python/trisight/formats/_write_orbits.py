"""Writing orbits: their elements an entry at a time, or their paths."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any

import numpy as np

from .._base.endings import PATHS, format_for
from .._base.files import Source, check_output, replacing
from .._base.text import first_few, printable
from ..errors import InputError, TrisightWarning
from ..orbit import Catalogue, Orbit
from ..orbit._columns import Columns, columns_of, parts_of
from ..orbit._fit import Fit
from ._orbits._dispatch import ALL_ENDINGS, FORMATS, encoder
from ._orbits._summary import orbits_of, protect

_BATCH = 256
_FORMATS = (*FORMATS, "parquet")
_ENDINGS = ALL_ENDINGS | {".txt": "mpc"}


def write_orbits(
    orbits: Fit | Orbit | Catalogue | Iterable[Fit | Orbit],
    target: Source | None,
    format: str | None = None,
    *,
    epoch: Any = None,
    start: Any = None,
    stop: Any = None,
    tolerance_m: float = 1.0,
) -> None:
    """Write fits, orbits or a Catalogue to a path, an open file or "-" for standard output.

    "json" restores them whole, and "parquet" their best orbits. "csv", "mpc", "xephem", "horizons"
    and "sorcha" hold elements. All these are first carried to `epoch` if it is given. "spk" and
    "oem" hold the paths from `start` to `stop`, within `tolerance_m`. Dates are in TDB: Julian
    dates, or text. The format defaults to that of the name's ending, and else to JSON.

    A file is replaced only once the new one is complete, and never if the fits' observations came
    from it.
    """
    if isinstance(orbits, str | os.PathLike) or not isinstance(orbits, Fit | Orbit | Iterable):
        raise InputError("write_orbits takes the fits or orbits first, and then the file")
    if format is not None and (not isinstance(format, str) or format not in _FORMATS):
        raise InputError(f"orbits are written as {', '.join(_FORMATS)}, not as {format!r}")
    format = format_for(target, format, _ENDINGS, "json")
    check_output(target)
    is_path = format in PATHS.values()
    if not is_path and (start is not None or stop is not None):
        raise InputError(f"a span is for .bsp and .oem files, and {format} holds one epoch")
    if isinstance(orbits, Catalogue) and epoch is not None and not is_path:
        from ._trajectories._span import date_of

        orbits = orbits.at(date_of(epoch), on_impact="raise")
    if isinstance(orbits, Catalogue) and (lost := orbits.epoch != orbits.epoch).any():
        notice = f"no entry for a lost orbit: {_some(orbits.object[lost].tolist())}"
        warnings.warn(notice, TrisightWarning, 2)
        orbits = orbits[~lost]
    items = map(_checked, [orbits] if isinstance(orbits, Fit | Orbit) else orbits)
    if is_path:
        from ._trajectories._span import span_of

        failed = _write_paths(items, target, format, span_of(start, stop, tolerance_m))
    elif isinstance(orbits, Catalogue):
        return _write_catalogue(orbits, target, format)
    else:
        write = _write_parquet if format == "parquet" else partial(_write_entries, format=format)
        failed = write(items if epoch is None else _carried(items, epoch), target)
    if failed:
        kind = "path" if is_path else "row" if format == "parquet" else "line"
        warnings.warn(f"no {kind} for a failed fit: {_some(failed)}", TrisightWarning, 2)


def _write_catalogue(catalogue: Catalogue, target: Source | None, format: str) -> None:
    if format == "parquet":
        from ._orbits import _parquet

        return _parquet.write(parts_of(catalogue._columns, _parquet.ROWS_A_GROUP), target)
    from ._catalogues._write import entries

    parts, before = encoder(format), ""
    with replacing(target) as file:
        file.write(parts.head)
        for text in entries(catalogue, format):
            file.write(before + text)
            before = parts.separator
        file.write(parts.tail)


def _write_parquet(items: Iterator[Fit | Orbit], target: Source | None) -> list[str]:
    from ._orbits import _parquet

    failed: list[str] = []

    def parts() -> Iterator[Columns]:
        while batch := list(islice(items, 16 * _BATCH)):
            protect(batch, target)
            pairs = list(zip(batch, orbits_of(batch), strict=True))
            failed.extend(item.object for item, orbit in pairs if orbit is None)
            yield columns_of([orbit for _, orbit in pairs if orbit]) | {
                "uncertainty_u": np.array([own.uncertainty_u for _, own in pairs if own], float),
                "last_jd_utc": np.array([_last(item) for item, own in pairs if own], float),
            }

    _parquet.write(parts(), target)
    return failed


def _last(item: Fit | Orbit) -> float:
    return max(item._dates_used().tolist() if isinstance(item, Fit) else (), default=np.nan)


def _write_entries(items: Iterator[Fit | Orbit], target: Source | None, format: str) -> list[str]:
    parts, before, failed = encoder(format), "", []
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
    return failed


def _write_paths(
    items: Iterator[Fit | Orbit], target: Source | None, format: str, span: Any
) -> list[str]:
    given = list(items)
    protect(given, target)
    orbits = orbits_of(given)
    failed = [item.object for item, orbit in zip(given, orbits, strict=True) if orbit is None]
    if len(failed) == len(given):
        raise InputError("there is no orbit to write" + f": {_some(failed)} failed" * bool(failed))
    doubtful = [
        item.object
        for item, orbit in zip(given, orbits, strict=True)
        if orbit and (orbit.samples is not None or getattr(item, "alternatives", None))
    ]
    writer = import_module(f"._trajectories._{format}", __package__)
    content = writer.encode(Catalogue.from_orbits(filter(None, orbits)), span)
    with replacing(target, binary=format == "spk") as file:
        try:
            file.write(content)
        except TypeError:
            raise InputError("an SPK file is not text: open it in binary mode") from None
    if doubtful:
        notice = f"several orbits fit {_some(doubtful)}, and the file holds the path of only one"
        warnings.warn(notice, TrisightWarning, 3)
    return failed


def _carried(items: Iterator[Fit | Orbit], epoch: Any) -> Iterator[Fit | Orbit]:
    from ._trajectories._span import date_of

    jd = date_of(epoch)
    for item in items:
        if isinstance(item, Orbit):
            yield item.at(jd)
        else:
            best, others = item.orbit and item.orbit.at(jd), [o.at(jd) for o in item.alternatives]
            yield replace(item, orbit=best, alternatives=others, _epoch_was_chosen=True)


def _checked(item: Any) -> Fit | Orbit:
    if not isinstance(item, Fit | Orbit):
        raise InputError(f"only a Fit or an Orbit can be written, not {type(item).__name__}")
    return item


def _some(names: list[str]) -> str:
    return printable(first_few(names, len(names), 3))

"""Orbits as named columns, which is how the extension takes and gives them.

`covariance` is None if no orbit has one, else NaN for those without. Those in SPARSE map
the rows that have them to their fields. What is None in an Orbit is NaN in a column.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import starmap
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.data import almanac
from .._core import dynamics
from ..propagation._paths import Failure, Hit, report, sorted_ends
from ._parts import NonGravity, NuclearMagnitude, Samples

Columns = dict[str, Any]

_TEXTS = ("object", "name", "model")
_NUMBERS = ("epoch", "h_mag", "g_slope", "comet_slope")
SPARSE = {
    "nongrav": NonGravity,
    "samples": Samples,
    "considered": NonGravity,
    "nuclear": NuclearMagnitude,
}
#: What changes with the epoch.
MOTION = ("epoch", "state", "covariance", *SPARSE)
_ROWS_AT_ONCE = 4096
_CARRIED_AT_ONCE = 2**16
_NO_COVARIANCE = np.full((6, 6), np.nan)


def columns_of(orbits: Sequence[Any]) -> Columns:
    """The columns of Orbits."""
    columns: Columns = {
        **{key: np.array([getattr(one, key) for one in orbits], float) for key in _NUMBERS},
        **{key: np.array([getattr(one, key) for one in orbits], str) for key in _TEXTS},
        "state": np.array([one.state for one in orbits]).reshape(-1, 6),
        "covariance": None,
    }
    if any(one.covariance is not None for one in orbits):
        given = (one.covariance for one in orbits)
        columns["covariance"] = np.array([_NO_COVARIANCE if c is None else c for c in given])
    for key in SPARSE:
        parts = enumerate(getattr(one, key) for one in orbits)
        columns[key] = {row: vars(part) for row, part in parts if part is not None}
    return columns


def fields_of(columns: Columns, rows: range) -> Iterator[dict[str, Any]]:
    """The arguments of each row's Orbit."""
    covariances = columns["covariance"]
    sparse = [(key, kind, columns[key]) for key, kind in SPARSE.items() if columns[key]]
    for first in rows[::_ROWS_AT_ONCE]:
        part = slice(first, min(first + _ROWS_AT_ONCE, rows.stop))
        plain = (columns[key][part].tolist() for key in (*_TEXTS, *_NUMBERS))
        for row, (designation, name, model, epoch, h, g, slope) in enumerate(
            zip(*plain, strict=True), first
        ):
            known = covariances is not None and covariances[row, 0, 0] >= 0
            yield {
                "epoch": epoch,
                "state": columns["state"][row],
                "covariance": covariances[row] if known else None,
                "model": model,
                "object": designation,
                "name": name,
                **{key: kind(**own[row]) if row in own else None for key, kind, own in sparse},
                "h_mag": h if h == h else None,
                "g_slope": g if g == g else None,
                "comet_slope": slope if slope == slope else None,
            }


def parts_of(columns: Columns, rows: int) -> Iterator[Columns]:
    """Views of so many rows at a time. There is one at least."""
    for first in range(0, len(columns["epoch"]) or 1, rows):
        part = dict(columns)
        for key, column in columns.items():
            if key in SPARSE:
                own = column.keys() & range(first, first + rows) if column else ()
                part[key] = {row - first: column[row] for row in own}
            elif column is not None:
                part[key] = column[first : first + rows]
        yield part


def joined(parts: Iterable[Columns], expected: int = 0) -> Columns:
    """The rows of `parts`, one after another. The arrays grow in place, so no row is held twice.

    Room for the `expected` rows is set aside at once, and costs no memory until it is filled.
    """
    whole: Columns = {"covariance": None, **{key: {} for key in SPARSE}}
    count = 0
    for part in parts:
        end = count + len(part["epoch"])
        for key, column in part.items():
            if key in SPARSE:
                whole[key].update((count + row, own) for row, own in column.items())
            elif column is not None or whole[key] is not None:
                given = _NO_COVARIANCE[None] if column is None else column
                whole[key] = _with_room(whole.get(key), given, count, max(end, expected))
                whole[key][count:end] = given
        count = end
    for column in whole.values():
        if isinstance(column, np.ndarray):
            column.resize((count, *column.shape[1:]), refcheck=False)
    return whole


def _with_room(held: Any, like: Any, count: int, end: int) -> Any:
    """The `count` rows `held`, in an array that can take rows `like` these up to `end`."""
    if held is None or like.itemsize > held.itemsize:
        earlier = np.nan if held is None else held[:count]
        held = np.empty((end, *like.shape[1:]), like.dtype)
        held[:count] = earlier
    if len(held) < end:
        held.resize((end + count // 8, *like.shape[1:]), refcheck=False)
    return held


def carried(columns: Columns, jd_tdb: float, threads: int | None, on_impact: str) -> Columns:
    """The orbits at another epoch, with their errors. One that does not get there is NaN."""
    names = columns["object"]
    ended: list[dict[str, Any]] = []

    def moved(index: int, part: Columns) -> Columns:
        found = dynamics.carry(almanac(), part, jd_tdb, threads)
        first = index * _CARRIED_AT_ONCE
        ended.extend(end | {"orbit": first + end["orbit"]} for end in found["ended"])
        return {key: found[key] for key in MOTION}

    if len(names) <= _CARRIED_AT_ONCE:
        motion = moved(0, columns)
    else:
        motion = joined(starmap(moved, enumerate(parts_of(columns, _CARRIED_AT_ONCE))))
    report(*sorted_ends(ended), names, len(names), on_impact)
    return columns | motion


def states_of(
    columns: Columns, days: Floats, threads: int | None
) -> tuple[Floats, list[Hit], list[Failure]]:
    """The states (orbits, dates, 6) so many days from J2000, and the paths that ended early."""
    found = dynamics.states(almanac(), columns, np.ascontiguousarray(days), threads)
    return found["state"].reshape(len(columns["epoch"]), len(days), 6), *sorted_ends(found["ended"])

"""A file that says where an observer in space is."""

from __future__ import annotations

import os

import numpy as np

from .._base.files import Source, name_of, numbered_lines, text_pieces
from ..errors import InputError
from ..sky import Spacecraft, tdb_to_utc
from ..sky._spacecraft import observer
from ._orbits._cells import Table, number_in, plain_keys
from ._orbits._dispatch import read_orbits, sniff
from ._orbits._entries import Reading

_POSITION, _VELOCITY = ("x_km", "y_km", "z_km"), ("vx_km_s", "vy_km_s", "vz_km_s")


def read_spacecraft(source: Source) -> Spacecraft:
    """From a file with one orbit, or from a CSV of geocentric ICRF vectors."""
    name, (is_orbit, source) = name_of(source), sniff(source)
    if is_orbit:
        if len(orbits := read_orbits(source)) != 1:
            raise InputError(f"{name} holds {len(orbits)} orbits, and a spacecraft has one")
        return observer(orbits[0])  # type: ignore[return-value]
    reading = Reading(name, None)
    faults: list[tuple[int, str]] = []
    reading.skipped = faults
    cells = Table(reading, r"(?i)jd[ _-](utc|tdb)", plain_keys, "")
    rows = list(cells.rows(numbered_lines(text_pieces(source), name)))
    is_utc, moves = "jd_utc" in cells.header, any(key in cells.header for key in _VELOCITY)
    wanted = ["jd_utc" if is_utc else "jd_tdb", *_POSITION, *_VELOCITY * moves]
    if not set(wanted) <= set(cells.header):
        raise InputError(
            f"{name} holds neither an orbit nor a spacecraft's geocentric vectors: those are a CSV "
            f"with the columns jd_utc or jd_tdb, {', '.join(_POSITION + _VELOCITY)}"
        )
    table = np.empty((len(rows), len(wanted)))
    for own, (number, row) in zip(table, rows, strict=True):
        with reading.trying(f"line {number}"):
            own[:] = [number_in(row, key) for key in wanted]
    if faults:
        raise InputError("{}, line {}: {}".format(name, *min(faults)))
    dates = table[:, 0] if is_utc else tdb_to_utc(table[:, 0])
    return Spacecraft(dates, table[:, 1:4], table[:, 4:] if moves else None, os.path.basename(name))
